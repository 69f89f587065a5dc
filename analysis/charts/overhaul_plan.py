from django.utils.translation import gettext as _

from analysis.charts.figure import BLUE, GREY, Figure, Numbers, Trace, axis, figure
from analysis.studies.plans.overhaul_plan import OverhaulPlan


def overhaul_plan_charts(result: OverhaulPlan, currency: str) -> dict[str, Figure]:
    if not any(month.overhauls or month.norm_overhauls for month in result.months):
        return {}
    months = [f"{each.month:%m.%Y}" for each in result.months]

    def bars(name: str, counts: Numbers, colour: str) -> Trace:
        return {"type": "bar", "name": name, "x": months, "y": counts, "marker": {"color": colour}}

    traces = [bars(_("This plan"), [each.overhauls for each in result.months], BLUE)]
    if result.norm and result.departs_from_norm:
        traces.append(bars(_("Present norm"), [each.norm_overhauls for each in result.months], GREY))
    most = max(count for trace in traces for count in trace["y"])
    y = axis(_("Overhauls"), rangemode="tozero", **({"dtick": 1} if most < 8 else {}))
    return {"months": figure(traces, axis("", type="category", dtick=3, tickangle=0, showgrid=False), y)}
