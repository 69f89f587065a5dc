"""The front page's charts of the last months."""

import math
from datetime import date, timedelta
from itertools import pairwise

import numpy as np
from django.utils.translation import gettext as _

from analysis.charts.figure import BLUE, SKY, Figure, axis, figure, line, month_axis
from analysis.stats.estimate import Floats, finite
from analysis.studies.recent_months import RecentMonths, month_starts
from analysis.units import PER_KM

MOST_LABELS = 3
SPARK_WIDTH, SPARK_HEIGHT = 96, 20


def month_charts(months: RecentMonths, first: date, last: date, currency: str) -> dict[str, Figure]:
    """Return the charts that have anything to show, by name. The bar of an unfinished month is paler."""
    starts = month_starts(last)
    shown = np.array([each > first for each in starts[1:]])
    days = [f"{each:%Y-%m}-15" for each, kept in zip(starts, shown, strict=False) if kept]
    colours = [BLUE] * (len(days) - 1) + [BLUE if last + timedelta(days=1) == starts[-1] else SKY]

    def chart(values: Floats, unit: str, as_bars: bool, **scale: str) -> Figure:
        y = [finite(each) for each in values[shown].tolist()]
        bars = {"type": "bar", "name": "", "x": days, "y": y, "marker": {"color": colours}}
        trace = bars if as_bars else line("", days, y, BLUE) | {"mode": "lines+markers", "marker": {"size": 4}}
        x = month_axis("", days, showgrid=False)
        x |= {"tickvals": days[:: -max(math.ceil(len(days) / MOST_LABELS), 1)][::-1], "tickangle": 0}
        return figure([trace], x, axis(unit, **scale), showlegend=False, margin={"l": 4, "r": 14, "t": 8, "b": 4})

    charts = {}
    if months.uncouplings.any():
        charts["uncouplings"] = chart(months.uncouplings, _("a month"), True)
    if np.nansum(months.flow_per_km):
        charts["flow"] = chart(months.flow_per_km * PER_KM, _("per 100,000 km"), False, rangemode="tozero")
    if months.repair_hours.any():
        charts["k_g"] = chart(months.k_g, "", False, hoverformat=".5f")
    if months.cost.any():
        charts["cost"] = chart(months.cost, currency or _("money units"), True)
    return charts


def sparkline(values: Floats, first: date, last: date) -> str:
    """Return the points of an SVG line through the period's whole months, on a scale from zero."""
    starts = month_starts(last)
    values = values[[start >= first and end <= last + timedelta(days=1) for start, end in pairwise(starts)]]
    if values.size < 2 or not values.any():
        return ""
    x, y = np.linspace(1, SPARK_WIDTH - 1, values.size), (SPARK_HEIGHT - 1) - (SPARK_HEIGHT - 2) * values / values.max()
    return " ".join(f"{across:.0f},{down:.0f}" for across, down in zip(x.tolist(), y.tolist(), strict=True))
