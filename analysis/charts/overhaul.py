from django.utils.translation import gettext as _

from analysis.charts.figure import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    Figure,
    Trace,
    axis,
    dots,
    estimate_band,
    faint,
    figure,
    line,
    parts,
)
from analysis.studies.reliability.overhaul import Overhaul
from analysis.studies.reliability.overhaul_decision import Optimum, OverhaulDecision
from analysis.units import Units, units_of

SHOWN_COSTS = (0.7, 1.8)  # times the least: the curve is flat near it, and rises without bound towards age 0
VISIBLY_PAST = 1.02  # times the largest observed age


def overhaul_charts(result: Overhaul, currency: str) -> dict[str, Figure]:
    return decision_charts(result, units_of(result, currency))


def decision_charts(result: OverhaulDecision, units: Units) -> dict[str, Figure]:
    charts = {}
    if any(point.unit_cost for point in result.curve):
        charts["cost"] = _cost(result, units)
    if result.curve:
        charts["accumulated"] = _accumulated(result, units)
    return charts


def _cost(result: OverhaulDecision, units: Units) -> Figure:
    curve, largest = result.curve, result.largest_age or 0
    seen, beyond = [p for p in curve if p.age <= largest], [p for p in curve if p.age >= largest]
    costs, end = _shown_costs(result), max(point.age for point in curve)
    traces = [
        line(_("Power law"), [p.age for p in seen], [p.unit_cost for p in seen], ORANGE, width=2.5),
        line(_("Observed"), [p.age for p in seen], [p.observed_unit_cost for p in seen], BLUE, width=1),
    ]
    if len(beyond) > 1 and end > VISIBLY_PAST * largest:
        traces.append(
            line(_("Past the records"), [p.age for p in beyond], [p.unit_cost for p in beyond], ORANGE, dash="dot")
        )
    if result.norm:
        traces.append(line(_("Present norm"), [result.norm.age] * 2, costs, GREY, width=1.5, dash="dash"))
    shapes = []
    # An optimum that the data do not support is not drawn as if they did, and one off the chart is not in its legend.
    if result.optimum and result.verdict != "not_significant" and (result.optimum.age.value or 0) <= end:
        traces.append(_optimum(result.optimum))
        edges = {"x0": result.optimum.band.lower or 0, "x1": result.optimum.band.upper or curve[-1].age}
        look = {"fillcolor": faint(GREEN), "line": {"width": 0}, "layer": "below", "showlegend": True}
        shapes.append(
            {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "name": _("Near the least cost"), **edges, **look}
        )
    x = axis(units.age_axis, range=[0, end])
    return figure(traces, x, axis(", ".join([_("Unit cost"), units.unit_cost]), range=costs), shapes=shapes)


def _shown_costs(result: OverhaulDecision) -> list[float]:
    """The range of the axis. Where the least cost lies far past the records, it still takes in their last stretch."""
    known = [(point.age, point.unit_cost) for point in result.curve if point.unit_cost]
    least = min(cost for _age, cost in known)
    least_seen = min((cost for age, cost in known if age <= (result.largest_age or 0)), default=least)
    return [SHOWN_COSTS[0] * least, SHOWN_COSTS[1] * least_seen]


def _optimum(optimum: Optimum) -> Trace:
    age = optimum.age_robust or optimum.age
    trace = dots(_("Optimum"), [age.value], [optimum.unit_cost], GREEN, size=11)
    if age.value and age.lower and age.upper:
        trace["error_x"] = {"array": [age.upper - age.value], "arrayminus": [age.value - age.lower], "color": GREEN}
    return trace


def _accumulated(result: OverhaulDecision, units: Units) -> Figure:
    seen = [point for point in result.curve if point.observed_mean_failures]
    ages, observed = [point.age for point in seen], [point.observed_mean_failures for point in seen]
    traces = [
        *estimate_band(ages, observed, result.confidence),
        line(_("Observed"), ages, parts(observed), BLUE),
        line(_("Power law"), ages, [point.mean_failures for point in seen], ORANGE),
    ]
    return figure(traces, axis(units.age_axis), axis(_("Failures per wagon, n(T)"), rangemode="tozero"))
