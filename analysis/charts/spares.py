from django.utils.translation import gettext as _

from analysis.charts.figure import INK, RED, SKY, Figure, as_text, axis, dots, figure, parts
from analysis.studies.plans.spares import Spares

MOST_COMPONENTS = 12


def spares_charts(result: Spares, currency: str) -> dict[str, Figure]:
    shown = [each for each in result.components if each.demand][:MOST_COMPONENTS]
    if not shown:
        return {}
    places, demand = list(range(len(shown))), parts([each.demand for each in shown])
    traces = [
        {"type": "bar", "orientation": "h", "name": _("Expected"), "x": demand, "y": places, "marker": {"color": SKY}},
        dots(_("Stock"), [each.stock for each in shown], places, RED, size=10, symbol="diamond"),
    ]
    if shown[0].recent_parts is not None:
        recent = [each.recent_parts for each in shown]
        traces.append(dots(_("Used in as long a time before"), recent, places, INK, size=8, symbol="circle-open"))
    y = axis("", autorange="reversed", tickvals=places, ticktext=[as_text(each.label) for each in shown])
    return {
        "demand": figure([each | {"hoverinfo": "x+name"} for each in traces], axis(_("Parts"), rangemode="tozero"), y)
    }
