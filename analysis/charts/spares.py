from django.utils.translation import gettext as _

from analysis.charts.figure import INK, RED, SKY, Figure, axis, bar_width, dots, figure, parts, short_text
from analysis.studies.plans.spares import Spares

MOST_COMPONENTS = 12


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
    if "past_the_records" in result.codes:
        held = [each.held_demand for each in shown]
        traces.append(dots(_("If the flow levels off"), held, places, INK, size=8, symbol="square"))
    y = axis("", range=[len(shown) - 0.5, -0.5], tickvals=places, ticktext=[short_text(each.label) for each in shown])
    return {
        "demand": figure([each | {"hoverinfo": "x+name"} for each in traces], axis(_("Parts"), rangemode="tozero"), y)
    }
