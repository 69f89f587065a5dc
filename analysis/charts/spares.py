from django.utils.translation import gettext as _

from analysis.charts.figure import INK, RED, SKY, Figure, axis, bar_width, dots, figure, parts, short_text
from analysis.studies.plans.spares import ComponentDemand, Spares

MOST_COMPONENTS = 12
APART = 0.1  # of the demand


def two_cases(result: Spares) -> list[ComponentDemand]:
    """The components whose demand turns on whether the law goes on past the records."""
    if "past_the_records" not in result.codes:
        return []
    return [
        each
        for each in result.components
        if each.demand and each.demand.value and abs((each.held_demand or 0) / each.demand.value - 1) > APART
    ]


def spares_charts(result: Spares, currency: str) -> dict[str, Figure]:
    shown = [each for each in result.components if each.demand][:MOST_COMPONENTS]
    if not shown:
        return {}
    places, demand = list(range(len(shown))), parts([each.demand for each in shown])
    look = {"type": "bar", "orientation": "h", "width": bar_width(len(shown)), "marker": {"color": SKY}}
    traces = [
        {"name": _("Expected"), "x": demand, "y": places, **look},
        dots(_("Stock"), [each.stock for each in shown], places, RED, size=10, symbol="diamond"),
    ]
    if shown[0].recent_parts is not None:
        recent = [each.recent_parts for each in shown]
        name = _("Used in the last %(months)s-month period") % {"months": result.months}
        traces.append(dots(name, recent, places, INK, size=8, symbol="circle-open"))
    if two_cases(result):
        held = [each.held_demand for each in shown]
        traces.append(dots(_("If the flow levels off"), held, places, INK, size=8, symbol="square"))
    if result.on_alert:
        alerted = [each.alert_demand for each in shown]
        traces.append(dots(_("At the rate of the alert"), alerted, places, RED, size=10, symbol="triangle-right"))
    y = axis("", range=[len(shown) - 0.5, -0.5], tickvals=places, ticktext=[short_text(each.label) for each in shown])
    return {
        "demand": figure([each | {"hoverinfo": "x+name"} for each in traces], axis(_("Parts"), rangemode="tozero"), y)
    }
