from django.utils.translation import gettext as _

from analysis.charts.figure import BLUE, GREY, ORANGE, Figure, axis, figure, line
from analysis.studies.plans.backtest import TOP
from analysis.studies.plans.watch_list import WatchList


def watch_list_charts(result: WatchList, currency: str) -> dict[str, Figure]:
    if not result.backtest:
        return {}
    curve = result.backtest.curve
    wagons = [100 * point.share_of_wagons for point in curve]
    traces = [
        line(_("This list"), wagons, [100 * point.caught_share for point in curve], BLUE, width=2.5),
        line(_("Oldest first"), wagons, [100 * point.caught_by_age_share for point in curve], ORANGE),
        line(_("By lot"), [0, 100], [0, 100], GREY, width=1, dash="dash"),
    ]
    tenth = {"type": "line", "x0": 100 * TOP, "x1": 100 * TOP, "y0": 0, "y1": 100, "line": {"color": GREY, "width": 1}}
    x, y = axis(_("Wagons from the top, percent"), range=[0, 100]), axis(_("Failures caught, percent"), range=[0, 100])
    return {"capture": figure(traces, x, y, shapes=[tenth])}
