"""The demand for spares: expected replacements in one place, by ages given in mean lives."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.calculators.mechanism.calculator import Calculator
from analysis.calculators.mechanism.fields import times_field
from analysis.calculators.mechanism.inputs import CalculatorInputs
from analysis.calculators.mechanism.negative_lives import negative_life_notes
from analysis.calculators.mechanism.presentation import DRAWN_POINTS, Asked, Grid, Presentation, Row, Step, said, shown
from analysis.calculators.mechanism.records import Records
from analysis.charts.curves import FROM_ZERO, curves, marked
from analysis.charts.figure import axis
from analysis.rounding import in_full, percent
from analysis.stats.forecasts.renewal import normal_renewal_function, renewal_function
from analysis.stats.laws.families import Normal, Weibull
from analysis.studies.inputs import Number, choice, gamma_field
from analysis.studies.result import Noted
from fleet.notation.numbers import number_text

USUAL_LIVES, MOST_LIVES = 3.0, 1e6


class RenewalInputs(CalculatorInputs):
    law = choice(_("Law"), "normal", normal=_("normal"), weibull=_("Weibull"))
    cv = Number(0.001, 1, label=_("Coefficient of variation"), default=None)
    shape = Number(0.1, 100, label=_("Shape b"), default=None)
    gamma = gamma_field()
    at = times_field(_("Ages, in mean lives"), MOST_LIVES)

    switch, cases = "law", {"normal": ("cv",), "weibull": ("shape",)}


@dataclass(frozen=True)
class DemandPoint:
    age: float
    first: float
    demand: float


@dataclass(frozen=True)
class Renewal(Noted):
    gamma_life: float | None  # in mean lives
    curve: list[DemandPoint]


def renewal(law: str, cv: float, shape: float, gamma: float, at: list[float] | None) -> Renewal:
    ages = np.array(at) if at else np.linspace(0, USUAL_LIVES, DRAWN_POINTS)
    life = Normal(1, cv) if law == "normal" else _with_mean_of_one(shape)
    demand = normal_renewal_function(cv, ages) if law == "normal" else renewal_function(life, ages)
    curve = list(map(DemandPoint, ages.tolist(), life.failed(ages).tolist(), demand.tolist()))
    gamma_life = life.gamma_life(gamma)
    return Renewal(negative_life_notes(life), gamma_life if gamma_life > 0 else None, curve)


def _with_mean_of_one(shape: float) -> Weibull:
    return Weibull(shape, 1 / math.gamma(1 + 1 / shape))


def present(result: Renewal, asked: Asked) -> Presentation:
    last, listed = max(result.curve, key=lambda point: point.age), result.curve if asked["at"] else []
    ages = np.linspace(0, last.age or USUAL_LIVES, DRAWN_POINTS).tolist()
    smooth = renewal(**asked.inputs | {"at": ages}).curve
    heads = [
        gettext("Age, in mean lives"),
        gettext("First replacements"),
        gettext("Later replacements"),
        gettext("Demand K_z"),
    ]
    chart = curves(
        ages,
        {gettext("All replacements"): [each.demand for each in smooth], heads[1]: [each.first for each in smooth]},
        axis(heads[0]),
        axis(gettext("Replacements per place"), **FROM_ZERO),
        marked([each.age for each in listed or [last]], [each.demand for each in listed or [last]]),
    )
    if asked["law"] == "normal":
        step = Step(
            gettext(
                "The k-th replacement comes at a normal age with the mean k and the deviation v√k. Their chances add "
                "up."
            ),
            said(
                "K_z(%(age)s) = Σ Φ((%(age)s − k) / (%(cv)s · √k)) = %(demand)s",
                age=last.age,
                cv=asked["cv"],
                demand=last.demand,
            ),
        )
    else:
        step = Step(
            gettext("The renewal equation is solved numerically, for the Weibull law whose mean is 1."),
            said(
                "K_z = F + K_z ∗ F; F(t) = 1 − exp(−(t / %(scale)s)<sup>%(shape)s</sup>); K_z(%(age)s) = %(demand)s",
                scale=_with_mean_of_one(asked["shape"]).scale,
                shape=asked["shape"],
                age=last.age,
                demand=shown(last.demand, 4),
            ),
        )
    answer = gettext("By an age of %(age)s times the mean life, each place needs on average <b>%(demand)s</b> spares.")
    rows = [
        (
            in_full(each.age),
            *(number_text(part, 4) for part in (each.first, abs(each.demand - each.first), each.demand)),
        )
        for each in listed
    ]
    meaning = said(gettext("The age that %(share)s of parts survive."), share=percent(asked["gamma"] / 100))
    return Presentation(
        answer=said(answer, age=last.age, demand=shown(last.demand)),
        charts={gettext("Demand for spares against age"): chart},
        figures=[Row(gettext("γ-percent life"), result.gamma_life, gettext("of the mean life"), meaning)],
        grids=[Grid(gettext("Replacements per place"), heads, rows)],
        steps=[
            step,
            Step(
                gettext(
                    "Each place starts with a new part. Multiply by the number of places for the fleet's mean demand."
                )
            ),
        ],
    )


def fill(records: Records) -> dict[str, Any]:
    return {"law": "weibull", "shape": records.weibull()["shape"], "at": [0.5, 1, 2, 3]}


CALCULATOR = Calculator(
    "renewal",
    _("Demand for spares"),
    _("How many replacements one place needs by a given age, counting the spares that fail in their turn."),
    RenewalInputs,
    renewal,
    present,
    example={"law": "normal", "cv": 0.2, "shape": 2, "at": [0.7, 1, 1.9, 3]},
    fill=fill,
    fills_by_component=True,
)
