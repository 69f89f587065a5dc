"""The mean life with Student's interval, from the size, mean and standard deviation of a complete sample."""

from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.calculators.mechanism.calculator import Calculator
from analysis.calculators.mechanism.fields import Whole
from analysis.calculators.mechanism.inputs import CalculatorInputs
from analysis.calculators.mechanism.presentation import Asked, Presentation, Row, Step, counts_around, said, titled
from analysis.charts.curves import count_axis, curves, marked
from analysis.charts.figure import axis
from analysis.rounding import estimate_texts, percent
from analysis.stats.estimate import Estimate, student_quantile
from analysis.stats.lives.student import mean_margin
from analysis.studies import notes
from analysis.studies.inputs import Number, confidence_field
from analysis.studies.notes import Note
from analysis.studies.result import Noted

notes.declare(
    warnings={
        "mean_not_bounded": _(
            "The interval reaches below 0, so lives this scattered are far from normal and it cannot be trusted. "
            "Test more units, or fit a law to the lives themselves."
        )
    }
)


class MeanLifeInputs(CalculatorInputs):
    n = Whole(2, label=_("Units, all run to failure"))
    mean = Number(label=_("Mean of their lives"))
    sd = Number(0, label=_("Standard deviation"))
    confidence = confidence_field()


@dataclass(frozen=True)
class MeanLife(Noted):
    mean: Estimate
    margin: float
    relative_error: float
    cv: float


def mean_life(n: int, mean: float, sd: float, confidence: float) -> MeanLife:
    margin = mean_margin(sd, n, confidence)
    found = [Note("mean_not_bounded")] if margin > mean else []
    return MeanLife(found, Estimate(mean, mean - margin, mean + margin), margin, margin / mean, sd / mean)


def present(result: MeanLife, asked: Asked) -> Presentation:
    n, mean, sd, confidence = asked["n"], asked["mean"], asked["sd"], asked["confidence"]
    _value, lower, upper = estimate_texts(result.mean)
    sizes = counts_around(n, least=2)
    margins = np.array([mean_margin(sd, size, confidence) for size in sizes])
    chart = curves(
        sizes,
        {gettext("Upper bound"): mean + margins, gettext("Lower bound"): mean - margins},
        count_axis(gettext("Units tested"), sizes[-1]),
        axis(titled(gettext("Mean life"), asked.unit)),
        marked([n, n], [result.mean.lower, result.mean.upper]),
    )
    return Presentation(
        answer=said(
            gettext("With %(confidence)s confidence the mean life is <b>from %(lower)s to %(upper)s %(unit)s</b>."),
            confidence=percent(confidence),
            lower=lower,
            upper=upper,
            unit=asked.unit,
        ),
        charts={gettext("The interval against the number of units, at this mean and deviation"): chart},
        figures=[
            Row(gettext("Mean life"), result.mean, asked.unit),
            Row(gettext("Relative error"), result.relative_error),
            Row(gettext("Coefficient of variation"), result.cv),
        ],
        steps=[
            Step(
                gettext(
                    "Student's interval. It needs every unit to have failed: leaving out those that still run "
                    "understates the life."
                ),
                said(
                    "T ± t · σ / √n = %(mean)s ± %(t)s · %(sd)s / √%(n)s = %(mean)s ± %(margin)s",
                    mean=mean,
                    t=student_quantile(confidence, n - 1),
                    sd=sd,
                    n=n,
                    margin=result.margin,
                ),
            )
        ],
    )


CALCULATOR = Calculator(
    "mean-life",
    _("Mean life"),
    _("The interval of a mean life, from a test report's mean and deviation."),
    MeanLifeInputs,
    mean_life,
    present,
    example={"n": 25, "mean": 3100, "sd": 300, "unit": "h"},
)
