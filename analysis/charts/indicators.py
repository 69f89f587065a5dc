from django.utils.translation import gettext as _

from analysis.charts.figure import BLUE, GREY, RED, Figure, axis, figure
from analysis.studies.reliability.indicators import Indicators


def indicators_charts(result: Indicators, currency: str) -> dict[str, Figure]:
    """Work is left out of the chart: beside it the other hours would be slivers."""
    hours = result.hours
    if not (hours.repair or hours.planned or hours.idle):
        return {}
    known = slice(1 if result.unknown_hours else 0, None)
    bars = {
        "type": "bar",
        "orientation": "h",
        "y": [_("Repair after failures"), _("Planned repairs"), _("Idle")][known],
        "x": [100 * each / hours.calendar for each in (hours.repair, hours.planned, hours.idle)][known],
        "marker": {"color": [RED, BLUE, GREY][known]},
        "texttemplate": "%{x:.2f} %",
        "textposition": "outside",
        "cliponaxis": False,
        "hoverinfo": "x+y",
    }
    x = axis(_("Share of the calendar time, percent"), rangemode="tozero", showgrid=False)
    y = axis("", autorange="reversed", showgrid=False)
    return {"downtime": figure([bars], x, y, margin={"l": 10, "r": 50, "t": 20, "b": 10})}
