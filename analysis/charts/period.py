from django.utils.translation import gettext as _

from analysis.charts.figure import BLUE, GREY, SKY, Figure, axis, figure, named_axis, short_text
from analysis.studies.period.report import PERIOD_LABELS, PeriodReport

MOST_BARS = 12
COLOURS = {"year_before": GREY, "previous": SKY, "current": BLUE}


def period_charts(result: PeriodReport, currency: str) -> dict[str, Figure]:
    rows = result.rows[:MOST_BARS]
    if len(rows) < 2:
        return {}
    traces = [
        {
            "type": "bar",
            "name": str(label.text),
            "x": list(range(len(rows))),
            "y": [getattr(row, which).failures for row in rows],
            "marker": {"color": COLOURS[which]},
            "text": [short_text(result.label(row), 60) for row in rows],
            "textposition": "none",
            "hovertemplate": "%{text}: %{y}",
        }
        for which, label in reversed(PERIOD_LABELS.items())
        if which in COLOURS and which in result.shown_periods
    ]
    names = [short_text(row.name if row.name and result.by == "fault_code" else result.label(row)) for row in rows]
    return {"rows": figure(traces, named_axis(names), axis(_("Cards"), rangemode="tozero"), barmode="group")}
