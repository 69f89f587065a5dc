"""The cheapest run between overhauls, from the law n(T) = A·T^B or from points of n(T)."""

import math
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from analysis.calculators.mechanism.calculator import Calculator
from analysis.calculators.mechanism.fields import ListOf
from analysis.calculators.mechanism.headings import AGE, Column
from analysis.calculators.mechanism.inputs import CalculatorInputs, refuse
from analysis.calculators.mechanism.pasting import PastedTable
from analysis.calculators.mechanism.presentation import (
    DRAWN_POINTS,
    Asked,
    Presentation,
    Row,
    Step,
    said,
    shown,
    titled,
)
from analysis.calculators.mechanism.records import Records
from analysis.charts.curves import FROM_ZERO, curves, marked
from analysis.charts.figure import Figure, axis
from analysis.charts.overhaul import SHOWN_COSTS
from analysis.rounding import percent
from analysis.stats.estimate import Estimate, from_log
from analysis.stats.flows.power_law import LeastSquaresFit, least_squares
from analysis.stats.policies.overhaul_interval import BAND, Band, Costs, cheap_band
from analysis.stats.thinning import thinned
from analysis.studies import notes
from analysis.studies.inputs import Number, choice
from analysis.studies.notes import Note
from analysis.studies.reliability.overhaul import OverhaulInputs, overhaul
from analysis.studies.reliability.overhaul_decision import missing_cost_notes
from analysis.studies.result import Noted

Verdict = Literal["no_wear", "no_costs", "extrapolated", "optimum"]
MOST_POINTS = 5000
LARGEST_LOG_AGE = 200  # so that the figures that follow from the optimum stay in the range of a float

notes.declare(
    warnings={
        "falling_points": _(
            "The mean number of failures falls between some of these points. It must count all failures since the "
            "overhaul, not those of each stretch."
        ),
        "wear_not_proven": _("The records do not prove that B is above 1. Do not set a norm from this law."),
        "optimum_past_records": _("The cheapest interval of this law lies past the ages in the records."),
    }
)


class OverhaulRunInputs(CalculatorInputs):
    given_as = choice(_("Failures are given by"), "law", points=_("points of n(T)"), law=_("the law n(T) = A · T^B"))
    points = ListOf(ListOf(Number(), 2, 2), 2, MOST_POINTS, default=None)
    a = Number(1e-200, label=_("Factor A"), default=None)
    b = Number(most=100, label=_("Exponent B"), default=None)
    overhaul_cost = Number(label=_("Cost of an overhaul"), default=None)
    failure_cost = Number(label=_("Cost of a failure"), default=None)
    running_cost = Number(0, label=_("Running cost per unit of age"), default=0.0)

    switch, cases = "given_as", {"law": ("a", "b"), "points": ("points",)}
    tables = (
        PastedTable(
            "points",
            _("Mean failures per unit since the overhaul, by age"),
            (
                Column("age", _("Age"), AGE, required=True),
                Column("failures", _("Failures"), r"mean failures( unit)?|n( t)?|відмов|отказы", required=True),
            ),
            each_row=lambda row: [row["age"], row["failures"]],
        ),
    )

    def case(self, data: dict[str, Any]) -> Any:
        return data.get("given_as", "points" if "points" in data else "law")


@dataclass(frozen=True)
class CheapestRun:
    age: Estimate
    unit_cost: float
    limiting_flow: float
    mtbf: float
    band: Band


@dataclass(frozen=True)
class OverhaulRun(Noted):
    a: float
    b: float
    least_squares: LeastSquaresFit | None
    verdict: Verdict
    optimum: CheapestRun | None


def overhaul_run(
    given_as: str,
    points: list[list[float]],
    a: float,
    b: float,
    overhaul_cost: float | None,
    failure_cost: float | None,
    running_cost: float,
) -> OverhaulRun:
    fit, largest, found = None, math.inf, []
    if given_as == "points":
        ages, failures = np.array(sorted(points)).T
        fit = least_squares(ages, failures) if ages[-1] > ages[0] * (1 + 1e-9) else None
        if fit is None or fit.a is None:
            refuse("points", gettext("These points give no law. They need ages that differ more."))
        # A straight line through 0 must not pass for wear by its last bit.
        a, b, largest = fit.a, round(fit.b, 12), ages[-1]
        found = [Note("falling_points")] if (np.diff(failures) < 0).any() else []
    if b <= 1:
        return OverhaulRun(found, a, b, fit, "no_wear", None)
    if not (overhaul_cost and failure_cost):
        found += missing_cost_notes(overhaul_cost, failure_cost)
        return OverhaulRun(found, a, b, fit, "no_costs", None)
    costs = Costs(overhaul_cost, failure_cost, running_cost)
    log_age, count = costs.log_optimum(math.log(a), b), costs.failures_at_optimum(b)
    if abs(log_age) > LARGEST_LOG_AGE:
        return OverhaulRun([*found, Note("out_of_range")], a, b, fit, "extrapolated", None)
    age = math.exp(log_age)
    unit_cost = float(costs.per_unit(np.array(age), np.array(count)))
    optimum = CheapestRun(Estimate(age), unit_cost, b * count / age, age / count, cheap_band(log_age, b))
    return OverhaulRun(found, a, b, fit, "extrapolated" if age > largest else "optimum", optimum)


def present(result: OverhaulRun, asked: Asked) -> Presentation:
    best, unit, law = result.optimum, asked.unit, {"a": result.a, "b": result.b}
    figures = [
        Row(gettext("Exponent B"), result.b, meaning=gettext("Above 1, failures come more often with age.")),
        Row(gettext("Factor A"), result.a),
    ]
    words = gettext(
        "The law is taken as exact. An overhaul makes a unit as good as new, and a failure's repair leaves it as old "
        "as it was."
    )
    steps = [Step(words, said("n(T) = A · T<sup>B</sup> = %(a)s · T<sup>%(b)s</sup>", **law))]
    if result.least_squares:
        steps.insert(0, Step(gettext("A and B come from the least-squares line of ln n on ln T.")))
    if best:
        figures[:0] = [
            Row(gettext("Cheapest interval T*"), best.age.value, unit),
            Row(gettext("Unit cost at T*"), best.unit_cost, asked.units.unit_cost),
            Row(
                gettext("Limiting flow ω(T*)"),
                best.limiting_flow * asked.units.flow_factor,
                asked.units.flow,
                gettext("Do not extend the service of a wagon past it."),
            ),
            Row(gettext("MTBF over T*"), best.mtbf, unit),
        ]
        formula = (
            "T* = [C_0 / (C_B · A · (B − 1))]<sup>1/B</sup> = "
            "[%(overhaul)s / (%(failure)s · %(a)s · (%(b)s − 1))]<sup>1/%(b)s</sup> = %(age)s"
        )
        costs = {"overhaul": asked["overhaul_cost"], "failure": asked["failure_cost"]}
        steps += [
            Step(
                gettext("The running cost adds to the unit cost, and does not move its least."),
                said("c(T) = (C_0 + k · T + C_B · n(T)) / T"),
            ),
            Step(gettext("Cheapest interval T*"), said(formula, **law, **costs, age=best.age.value)),
        ]
    return Presentation(_answer(result, unit), _charts(result, asked), figures, steps=steps)


def _answer(result: OverhaulRun, unit: str) -> str:
    if result.verdict == "no_wear":
        return said(gettext("There is <b>no wear</b> (B = %(b)s), so an overhaul by age does not pay."), b=result.b)
    if result.verdict == "no_costs":
        return said(gettext("<b>Give the costs</b> of an overhaul and of a failure to find the cheapest interval."))
    if not (best := result.optimum):
        return said(gettext("The cheapest interval is <b>out of any real range</b>."))
    words = gettext(
        "Overhaul at about <b>%(age)s %(unit)s</b>; anywhere from %(lower)s to %(upper)s costs within %(margin)s of "
        "the least."
    )
    if result.verdict == "extrapolated":
        words = gettext(
            "The law puts the cheapest interval near %(age)s %(unit)s, <b>past the last point</b>. Do not rely on a "
            "figure so far out: a longer interval can be tried only by steps."
        )
    band = {"lower": shown(best.band.lower, 2), "upper": shown(best.band.upper, 2)}
    return said(words, age=shown(best.age.value, 2), unit=unit, margin=percent(BAND), **band)


def _charts(result: OverhaulRun, asked: Asked) -> dict[str, Figure]:
    points, best = np.array(sorted(asked["points"] or [])).reshape(-1, 2), result.optimum
    end = max(2 * ((best and best.age.value) or 0), points[:, 0].max(initial=0))
    if not end:
        return {}
    ages, x, charts = np.linspace(0, end, DRAWN_POINTS)[1:], axis(titled(gettext("Age"), asked.unit), **FROM_ZERO), {}
    failures = [from_log(math.log(result.a) + result.b * math.log(age)) for age in ages]
    if best:
        running = asked["running_cost"]
        costs = Costs(asked["overhaul_cost"], asked["failure_cost"], running).per_unit(ages, np.array(failures, float))
        y = axis(
            titled(gettext("Unit cost"), asked.units.unit_cost),
            range=[running + times * (best.unit_cost - running) for times in SHOWN_COSTS],
        )
        optimum = marked([best.age.value], [best.unit_cost], gettext("Optimum"))
        charts[gettext("Unit cost against the interval between overhauls")] = curves(
            ages, {gettext("Power law"): costs}, x, y, optimum
        )
    dotted = points[thinned(len(points))]
    seen = [marked(dotted[:, 0], dotted[:, 1], gettext("Observed"))] if points.size else []
    charts[gettext("Failures accumulated by a wagon")] = curves(
        ages, {gettext("Power law"): failures}, x, axis("n(T)", **FROM_ZERO), *seen
    )
    return charts


def fill(records: Records) -> dict[str, Any]:
    found = records.ask(OverhaulInputs, overhaul)
    doubt = {"not_significant": "wear_not_proven", "extrapolated": "optimum_past_records"}.get(found.verdict)
    records.notes.extend([Note(doubt)] if doubt else [])
    law, costs = found.power_law, {"overhaul_cost": found.overhaul_cost, "failure_cost": found.failure_cost}
    return {"given_as": "law", "a": law and law.a, "b": law and law.b.value, **costs, "unit": "km"}


CALCULATOR = Calculator(
    "overhaul-run",
    _("Cheapest overhaul interval"),
    _("The cheapest run between overhauls, from the growth of failures and two costs."),
    OverhaulRunInputs,
    overhaul_run,
    present,
    example={
        "given_as": "points",
        "points": [(200_000, 1.1), (400_000, 4.0), (600_000, 8.9), (800_000, 15.2), (1_000_000, 23.6)],
        "a": 1e-10,
        "b": 1.9,
        "overhaul_cost": 180_000,
        "failure_cost": 20_000,
        "running_cost": 0.1,
        "unit": "km",
    },
    fill=fill,
)
