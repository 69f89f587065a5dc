from itertools import groupby

from django.utils.translation import gettext as _

from analysis.charts.figure import INK, ORANGE, RED, SKY, Figure, axis, figure, line
from analysis.studies.causes.alerts import Alerts, WatchedMonth


def alerts_charts(result: Alerts, currency: str) -> dict[str, Figure]:
    """By caption."""
    series = groupby(result.months, lambda month: f"{month.model}: {month.label}")
    return {caption: _control_chart(list(months)) for caption, months in series}


def _control_chart(months: list[WatchedMonth]) -> Figure:
    days = [f"{each.month}-15" for each in months]

    def bars(name: str, colour: str, signalled: bool) -> dict[str, object]:
        counts = [each.failures if each.signalled == signalled else None for each in months]
        return {"type": "bar", "name": name, "x": days, "y": counts, "marker": {"color": colour}}

    traces = [
        bars(_("Cards"), SKY, signalled=False),
        bars(_("Alert"), RED, signalled=True),
        line(_("Expected"), days, [each.expected for each in months], INK, width=1.5, shape="hvh"),
        line(_("Limit for one month"), days, [each.limit for each in months], ORANGE, dash="dot", shape="hvh"),
    ]
    x = axis("", type="date", tickformat="%m.%Y", hoverformat="%m.%Y", showgrid=False)
    return figure(traces, x, axis(_("Cards a month"), rangemode="tozero"), barmode="overlay")
