"""The look that all charts share.

Figures are plain dictionaries in Plotly's schema, since its graph objects take longer to build than a study takes
to run. The tests pass each figure through Plotly's validator.
"""

import html
import math
from collections.abc import Sequence
from typing import Any

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from analysis.rounding import percent
from analysis.stats.estimate import Estimate, finite

Figure = dict[str, Any]
Trace = dict[str, Any]
Numbers = Sequence[float | None]

# Okabe and Ito's palette, which stays distinct under colour blindness.
BLUE, ORANGE, GREEN, RED, SKY, PURPLE = "#0072b2", "#e69f00", "#009e73", "#d55e00", "#56b4e9", "#cc79a7"
INK, GREY, GRID = "#1c2530", "#66717e", "#e6e9ed"
MOST_MONTH_LABELS = 8


def as_text(text: str) -> str:
    """Plotly reads a few HTML tags in every label; this keeps a user's text from being read so."""
    return html.escape(text, quote=False).replace("%{", "%&#123;")


def short_text(text: str, most: int = 24) -> str:
    """A user's name for something, cut so that it leaves room for the plot."""
    return as_text(text if len(text) <= most else f"{text[: most - 1]}…")


def axis(title: str, **options: Any) -> dict[str, Any]:
    look = {"gridcolor": GRID, "linecolor": GREY, "zeroline": False, "automargin": True}
    numbers = {"exponentformat": "none", "separatethousands": True, "hoverformat": ",.4~r"}
    return {"title": {"text": as_text(title), "standoff": 8, "font": {"size": 12}}, **look, **numbers, **options}


def named_axis(names: list[str]) -> dict[str, Any]:
    """Return an axis for bars at 0, 1, 2, …, whose names may repeat once cut. They slant left to stay in view."""
    places = {"tickvals": list(range(len(names))), "ticktext": names, "range": [-0.6, len(names) - 0.4]}
    return axis("", **places, showgrid=False, autotickangles=[0, -40, -90], ticklabeloverflow="allow")


def month_axis(title: str, months: list[str], **options: Any) -> dict[str, Any]:
    """Return an axis with labels in mid-month. Plotly would put each at its month's start, between two marks."""
    step = next((step for step in (1, 3, 6) if len(months) <= MOST_MONTH_LABELS * step), 0)
    step = step or 12 * math.ceil(len(months) / MOST_MONTH_LABELS / 12)
    labelled = [day for day in months if (12 * int(day[:4]) + int(day[5:7]) - 1) % step == 0]
    return axis(title, type="date", tickformat="%m.%Y", hoverformat="%m.%Y", tickvals=labelled, **options)


def figure(traces: list[Trace], x: dict[str, Any], y: dict[str, Any], **layout: Any) -> Figure:
    look = {
        "font": {"family": "system-ui, sans-serif", "size": 12, "color": INK},
        "margin": {"l": 10, "r": 20, "t": 30, "b": 10},
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "traceorder": "normal"},
        "modebar": {"color": GREY, "activecolor": INK, "bgcolor": "rgba(0,0,0,0)"},
        "hovermode": "closest",
        "separators": ",\u00a0" if get_language() == "uk" else ".,",
    }
    return {"data": traces, "layout": {"xaxis": x, "yaxis": y, **look, **layout}}


def parts(estimates: Sequence[Estimate | None], part: str = "value", factor: float = 1) -> list[float | None]:
    numbers = (getattr(each, part, None) for each in estimates)
    return [None if number is None else finite(number * factor) for number in numbers]


def line(name: str, x: Sequence[Any], y: Numbers, colour: str, **style: Any) -> Trace:
    return {"type": "scatter", "mode": "lines", "name": name, "x": x, "y": y, "line": {"color": colour, **style}}


def dots(name: str, x: Sequence[Any], y: Numbers, colour: str, **style: Any) -> Trace:
    marker = {"color": colour, "size": 6, **style}
    return {"type": "scatter", "mode": "markers", "name": name, "x": x, "y": y, "marker": marker}


def band(
    x: Sequence[Any], lower: Numbers, upper: Numbers, colour: str, name: str, shape: str = "linear"
) -> list[Trace]:
    known = [point for point in zip(x, lower, upper, strict=True) if None not in point]
    if not known:
        return []
    x, lower, upper = (list(column) for column in zip(*known, strict=True))
    low, high = (line(name, x, y, colour, width=0, shape=shape) | {"legendgroup": name} for y in (lower, upper))
    return [low | {"showlegend": False}, high | {"fill": "tonexty", "fillcolor": faint(colour), "legendrank": 2000}]


def estimate_band(
    x: Sequence[Any], estimates: Sequence[Estimate | None], confidence: float, shape: str = "linear", factor: float = 1
) -> list[Trace]:
    bounds = (parts(estimates, side, factor) for side in ("lower", "upper"))
    return band(x, next(bounds), next(bounds), BLUE, interval_name(confidence), shape)


def bar_width(count: int) -> float:
    """One bar or two would otherwise fill the plot."""
    return min(0.7, 0.15 * count)


def error_bars(estimates: Sequence[Estimate | None], factor: float) -> dict[str, Any]:
    def distances(side: str) -> list[float | None]:
        pairs = zip(parts(estimates, "value", factor), parts(estimates, side, factor), strict=True)
        return [None if value is None or bound is None else abs(bound - value) for value, bound in pairs]

    return {"array": distances("upper"), "arrayminus": distances("lower"), "color": INK, "thickness": 1, "width": 3}


def interval_name(confidence: float) -> str:
    return _("%(percent)s interval") % {"percent": percent(confidence)}


def faint(colour: str) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},0.16)"
