"""Availability in time, from Kolmogorov's equations for a unit that is either working or failed."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.calculators.mechanism.calculator import Calculator
from analysis.calculators.mechanism.fields import times_field
from analysis.calculators.mechanism.inputs import CalculatorInputs
from analysis.calculators.mechanism.presentation import (
    DRAWN_POINTS,
    Asked,
    Grid,
    Presentation,
    Row,
    Step,
    said,
    shown,
    titled,
)
from analysis.calculators.mechanism.records import Records
from analysis.charts.curves import PROBABILITY, curves
from analysis.charts.figure import axis
from analysis.rounding import in_full
from analysis.stats.uptime.two_states import TwoStates
from analysis.studies.inputs import Number
from analysis.studies.reliability.indicators import IndicatorsInputs, indicators
from analysis.studies.result import Noted

SETTLED = 6  # times 1/(λ + μ)


class AvailabilityInputs(CalculatorInputs):
    mtbf = Number(label=_("Mean time between failures"))
    mttr = Number(label=_("Mean restoration time"))
    mission = Number(0, label=_("Time to work without failure"), default=None)
    at = times_field(_("Times for the table"))


@dataclass(frozen=True)
class StatePoint:
    time: float
    from_working: float
    from_failed: float
    restored: float  # the chance that one restoration is over by then


@dataclass(frozen=True)
class Availability(Noted):
    k_g: float
    k_og: float | None
    failure_rate: float
    restoration_rate: float
    curve: list[StatePoint]


def availability(mtbf: float, mttr: float, mission: float | None = None, at: list[float] | None = None) -> Availability:
    states = TwoStates(mtbf, mttr)
    times = np.array(at) if at else np.linspace(0, SETTLED / states.settling_rate, DRAWN_POINTS)
    columns = (times, states.from_working(times), states.from_failed(times), states.restored(times))
    k_og = None if mission is None else states.availability * math.exp(-mission / mtbf)
    curve = list(map(StatePoint, *(column.tolist() for column in columns)))
    return Availability([], states.availability, k_og, 1 / mtbf, 1 / mttr, curve)


def present(result: Availability, asked: Asked) -> Presentation:
    mtbf, mttr, mission, unit = asked["mtbf"], asked["mttr"], asked["mission"], asked.unit
    answer = said(
        gettext("In the long run the unit is fit for work with a chance of <b>K_G = %(k)s</b>."), k=shown(result.k_g)
    )
    decay = {"k": result.k_g, "rate": result.failure_rate + result.restoration_rate}
    figures, k_g = [Row(gettext("Availability K_G"), result.k_g)], gettext("K_G")
    steps = [
        Step(
            gettext("Failures and restorations come at constant rates: λ = 1/MTBF and μ = 1/MTTR."),
            said(k_g + " = μ / (λ + μ) = %(mtbf)s / (%(mtbf)s + %(mttr)s) = %(k)s", mtbf=mtbf, mttr=mttr, k=result.k_g),
        ),
        Step(gettext("Working at the start"), said("K(t) = %(k)s + (1 − %(k)s) · e<sup>−%(rate)s·t</sup>", **decay)),
        Step(gettext("Failed at the start"), said("K(t) = %(k)s − %(k)s · e<sup>−%(rate)s·t</sup>", **decay)),
        Step(gettext("Restored by then"), said("1 − e<sup>−μt</sup> = 1 − e<sup>−t/%(mttr)s</sup>", mttr=mttr)),
    ]
    if mission is not None:
        more = gettext("The chance that it also works the next %(time)s %(unit)s without failure is %(k)s.")
        answer += said(f" {more}", time=mission, unit=unit, k=shown(result.k_og))
        figures.append(Row(gettext("Operational availability K_OG"), result.k_og))
        formula = f"{gettext('K_OG')} = {k_g} · e<sup>−λt</sup> = %(k)s · e<sup>−%(time)s/%(mtbf)s</sup> = %(value)s"
        steps.append(Step(figures[-1].name, said(formula, k=result.k_g, time=mission, mtbf=mtbf, value=result.k_og)))
    per_unit = f"1/{unit}"
    figures += [
        Row(gettext("Failure rate λ"), result.failure_rate, per_unit),
        Row(gettext("Restoration rate μ"), result.restoration_rate, per_unit),
    ]
    smooth, time = availability(mtbf, mttr).curve, titled(gettext("Time"), unit)
    named = {
        gettext("Working at the start"): [point.from_working for point in smooth],
        gettext("Failed at the start"): [point.from_failed for point in smooth],
    }
    rows = [(in_full(each.time), each.from_working, each.from_failed, each.restored) for each in result.curve]
    caption = gettext("Chance of being fit for work")
    return Presentation(
        answer=answer,
        charts={caption: curves([point.time for point in smooth], named, axis(time), axis("K(t)", **PROBABILITY))},
        figures=figures,
        grids=[Grid(caption, [time, *named, gettext("Restored by then")], rows)] if asked["at"] else [],
        steps=steps,
    )


def fill(records: Records) -> dict[str, Any]:
    found = records.ask(IndicatorsInputs, indicators)
    mtbf, mttr = found.mtbf_hours, found.mttr_hours
    return {"mtbf": mtbf and mtbf.value, "mttr": mttr and mttr.value, "unit": "h"}


CALCULATOR = Calculator(
    "availability",
    _("Availability in time"),
    _("The chance that a unit is fit at a given moment, and that it then completes a task."),
    AvailabilityInputs,
    availability,
    present,
    example={"mtbf": 400, "mttr": 25, "mission": 48, "at": [10, 24, 100], "unit": "h"},
    fill=fill,
    fills_by_component=True,
)
