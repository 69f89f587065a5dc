"""The chances of m failures: among n units (binomial), or in a flow with a known mean (Poisson)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.calculators.mechanism.calculator import Calculator
from analysis.calculators.mechanism.fields import MOST_UNITS, Whole
from analysis.calculators.mechanism.inputs import CalculatorInputs, refuse
from analysis.calculators.mechanism.presentation import Asked, Presentation, Row, Step, said, shown
from analysis.charts.curves import bars, count_axis
from analysis.charts.figure import axis
from analysis.rounding import percent
from analysis.stats.trials.count_laws import LARGEST_MEAN, Binomial, CountLaw, Poisson
from analysis.studies.inputs import Number, choice, confidence_field
from analysis.studies.result import Noted

MOST_BARS, DRAWN_TAIL = 120, 1e-4


class CountsInputs(CalculatorInputs):
    law = choice(
        _("Law"), "binomial", binomial=_("binomial: each unit fails or not"), poisson=_("Poisson: a flow of failures")
    )
    n = Whole(label=_("Number of units"), default=None)
    chance = Number(0, 1, label=_("Chance that one fails"), default=None)
    mean = Number(
        0, LARGEST_MEAN, label=_("Expected failures"), default=None, help_text=_("The flow times the run or time.")
    )
    m = Whole(0, 2 * MOST_UNITS, label=_("Failures, m"))
    confidence = confidence_field()

    switch, cases = "law", {"binomial": ("n", "chance"), "poisson": ("mean",)}

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs["n"] and attrs["m"] > attrs["n"]:
            refuse("m", gettext("There cannot be more failures than units."))
        return attrs


@dataclass(frozen=True)
class CountPoint:
    failures: int
    chance: float


@dataclass(frozen=True)
class Counts(Noted):
    exactly: float
    at_most: float
    at_least: float
    mean: float
    sd: float
    not_exceeded: int  # the least count that is not exceeded with the confidence
    curve: list[CountPoint]


def counts(law: str, n: int, chance: float, mean: float, m: int, confidence: float) -> Counts:
    count: CountLaw = Binomial(n, chance) if law == "binomial" else Poisson(mean)
    first, last = count.quantile(DRAWN_TAIL), count.quantile(1 - DRAWN_TAIL)
    drawn = range(first, last + 1, int(np.ceil((last - first + 1) / MOST_BARS)))
    curve = [CountPoint(each, count.exactly(each)) for each in drawn]
    return Counts(
        [],
        count.exactly(m),
        count.at_most(m),
        count.at_least(m),
        count.mean,
        count.sd,
        count.quantile(confidence),
        curve,
    )


def present(result: Counts, asked: Asked) -> Presentation:
    m, numbers = asked["m"], [point.failures for point in result.curve]
    if asked["law"] == "binomial":
        words = gettext("Units fail independently, each at most once and with the same chance.")
        formula = (
            "P(%(m)s) = C(%(n)s; %(m)s) · %(chance)s<sup>%(m)s</sup> · "
            "(1 − %(chance)s)<sup>%(n)s − %(m)s</sup> = %(value)s"
        )
    else:
        words = gettext("Failures come singly and independently, and their expected number is known exactly.")
        formula = "P(%(m)s) = %(mean)s<sup>%(m)s</sup> · e<sup>−%(mean)s</sup> / %(m)s! = %(value)s"
    answer = gettext(
        "The chance that the number of failures is %(m)s is <b>%(exactly)s</b>, and that it is no more, "
        "<b>%(most)s</b>."
    )
    x = count_axis(gettext("Failures"), numbers[-1] - numbers[0])
    chart = bars(
        numbers, [point.chance for point in result.curve], [each > m for each in numbers], x, axis(gettext("Chance"))
    )
    return Presentation(
        answer=said(answer, m=m, exactly=shown(result.exactly), most=shown(result.at_most)),
        charts={gettext("The chance of each number; those above m are orange"): chart},
        figures=[
            Row(gettext("Chance of exactly m"), result.exactly),
            Row(gettext("Chance of m or fewer"), result.at_most),
            Row(gettext("Chance of m or more"), result.at_least),
            Row(gettext("Expected failures"), result.mean),
            Row(gettext("Standard deviation"), result.sd),
            Row(
                said(gettext("Number not exceeded with a chance of %(chance)s"), chance=percent(asked["confidence"])),
                result.not_exceeded,
                meaning=gettext("The stock of spares that suffices."),
            ),
        ],
        steps=[Step(words, said(formula, **asked.inputs, value=result.exactly))],
    )


CALCULATOR = Calculator(
    "counts",
    _("Number of failures"),
    _("The chance of so many failures in a batch or over a period."),
    CountsInputs,
    counts,
    present,
    example={"law": "binomial", "n": 60, "chance": 0.05, "mean": 3, "m": 4},
)
