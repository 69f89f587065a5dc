from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from analysis.charts.figure import BLUE, GREY, Figure, axis, figure
from analysis.studies.plans.overhaul_plan import OverhaulPlan

Series = tuple[str, list[int], str]  # a name, the count in each month, and a colour


def overhaul_plan_charts(result: OverhaulPlan, currency: str) -> dict[str, Figure]:
    if not any(month.overhauls or month.norm_overhauls for month in result.months):
        return {}
    series: list[Series] = [(_("This plan"), [each.overhauls for each in result.months], BLUE)]
    if result.norm and result.departs_from_norm:
        series.append((_("Present norm"), [each.norm_overhauls or 0 for each in result.months], GREY))
    return {"months": monthly_bars([each.month for each in result.months], series, _("Overhauls"))}


def monthly_bars(months: list[date], series: list[Series], counted: str, **layout: Any) -> Figure:
    x = [f"{each:%m.%Y}" for each in months]
    traces = [{"type": "bar", "name": name, "x": x, "y": y, "marker": {"color": colour}} for name, y, colour in series]
    most = max(max(counts) for _name, counts, _colour in series)
    y = axis(counted, rangemode="tozero", **({"dtick": 1} if most < 8 else {}))
    return figure(traces, axis("", type="category", dtick=3, tickangle=0, showgrid=False), y, **layout)
