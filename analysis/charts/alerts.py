from itertools import groupby

from django.utils.translation import gettext as _

from analysis.charts.figure import INK, ORANGE, RED, SKY, Figure, axis, figure, line, month_axis
from analysis.studies.causes.alerts import Alerts, WatchedMonth


def alerts_charts(result: Alerts, currency: str) -> dict[str, Figure]:
    """Return the control charts by their captions."""
    series = groupby(result.months, lambda month: f"{month.model}: {month.label}")
    return {caption: _control_chart(list(months)) for caption, months in series}


def _control_chart(months: list[WatchedMonth]) -> Figure:
    days = [f"{each.month}-15" for each in months]

    def bars(name: str, colour: str, signalled: bool) -> dict[str, object]:
        counts = [each.failures if each.signalled == signalled else None for each in months]
        look = {"marker": {"color": colour}, "showlegend": any(count is not None for count in counts)}
        return {"type": "bar", "name": name, "x": days, "y": counts, **look}

    traces = [
        bars(_("Failures"), SKY, signalled=False),
        bars(_("Alert"), RED, signalled=True),
        line(_("Expected"), days, [each.expected for each in months], INK, width=1.5, shape="hvh"),
        line(_("Limit for one month"), days, [each.limit for each in months], ORANGE, dash="dot", shape="hvh"),
    ]
    x = month_axis("", days, showgrid=False)
    return figure(traces, x, axis(_("Failures a month"), rangemode="tozero"), barmode="overlay")
