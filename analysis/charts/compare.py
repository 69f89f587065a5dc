import numpy as np
from django.utils.translation import gettext as _

from analysis.charts.figure import (
    BLUE,
    GREEN,
    GREY,
    RED,
    SKY,
    Figure,
    Trace,
    axis,
    bar_width,
    dots,
    error_bars,
    figure,
    line,
    named_axis,
    parts,
    short_text,
)
from analysis.stats.estimate import normal_quantile
from analysis.studies.causes.compare import Comparison
from analysis.studies.causes.standings import Group
from analysis.units import units_of

FUNNEL_POINTS = 60
WIDE_SPAN = 100  # between the groups' weights; on a linear axis most would then lie at zero
FEW_GROUPS = 4  # so few are all named
MOST_NAMED = {"worse": 6, "better": 1, "relative": 0, "alike": 0}  # more names than these would print over one another


def compare_charts(result: Comparison, currency: str) -> dict[str, Figure]:
    charts = {}
    tested = [group for group in result.groups if group.weight]
    if len(tested) > 2:
        charts["funnel"] = _funnel(result, tested)
    if sum(bool(group.flow) for group in result.groups) > 1:
        charts["flows"] = _flows(result, currency)
    return charts


def _flows(result: Comparison, currency: str) -> Figure:
    units, flows = units_of(result, currency), [group.flow for group in result.groups]
    places, names = list(range(len(flows))), [short_text(result.label(group)) for group in result.groups]
    bars = {
        "type": "bar",
        "x": places,
        "y": parts(flows, "value", units.flow_factor),
        "width": bar_width(len(flows)),
        "marker": {"color": SKY},
        "error_y": error_bars(flows, units.flow_factor),
        "hovertext": names,
        "hoverinfo": "y+text",
    }
    x = named_axis(names)
    return figure([bars], x, axis(f"ω, {units.flow}", rangemode="tozero"))


def _funnel(result: Comparison, tested: list[Group]) -> Figure:
    """A group's distance from 1, times the root of its weight, is its test's z: the picture and the test agree."""
    weights = [group.weight or 0 for group in tested]
    x = np.geomspace(min(weights) / 2, 1.25 * max(weights), FUNNEL_POINTS)
    traces = [line("", [x[0], x[-1]], [1, 1], GREY, width=1) | {"showlegend": False, "hoverinfo": "skip"}]
    for name, questions, dash in (
        (_("Limits for one group"), 1, "dot"),
        (_("Limits for all at once"), len(tested), "solid"),
    ):
        margin = normal_quantile(1 - result.false_alarm_rate / questions) / np.sqrt(x)
        y = [*(1 + margin).tolist(), None, *np.maximum(1 - margin, 0).tolist()]
        traces.append(line(name, [*x.tolist(), None, *x.tolist()], y, GREY, width=1, dash=dash) | {"hoverinfo": "skip"})
    looks = {
        "alike": (_("within chance"), BLUE, "circle"),
        "relative": (_("differs only from the best or worst"), BLUE, "circle-open"),
        "worse": (_("worse"), RED, "triangle-up"),
        "better": (_("better"), GREEN, "triangle-down"),
    }
    for standing, look in looks.items():
        if groups := [group for group in tested if group.standing == standing]:
            named = len(tested) <= FEW_GROUPS or len(groups) <= MOST_NAMED[standing]
            traces.append(_points(result, groups, *look, named=named))
    ratios, spread = sorted(group.relative for group in tested), 3 / np.sqrt(np.median(weights))
    room = 0.2 * max(ratios[-1] - ratios[0], spread)
    y_axis = axis(
        _("Observed / expected"),
        range=[max(min(ratios[0], 1 - spread) - room, -0.05), max(ratios[-1], 1 + spread) + room],
    )
    scale = {"type": "log", "dtick": 1} if max(weights) > WIDE_SPAN * min(weights) else {"rangemode": "tozero"}
    return figure(traces, axis(_("Weight of evidence"), **scale), y_axis)


def _points(result: Comparison, groups: list[Group], name: str, colour: str, symbol: str, named: bool) -> Trace:
    points = dots(
        name, [each.weight for each in groups], [each.relative for each in groups], colour, size=10, symbol=symbol
    )
    sides = ["top center" if each.relative >= 1 else "bottom center" for each in groups]  # away from the limits
    names = {"text": [short_text(result.label(each)) for each in groups], "textposition": sides}
    return points | names | {"mode": "markers+text" if named else "markers", "hoverinfo": "y+text"}
