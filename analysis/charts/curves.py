"""The charts of calculators: curves of a formula, with the user's own case marked."""

from collections.abc import Iterable, Mapping
from itertools import cycle
from typing import Any

from django.utils.translation import gettext as _

from analysis.charts.figure import BLUE, GREEN, INK, ORANGE, PURPLE, Figure, Trace, axis, dots, figure, line
from analysis.stats.estimate import finite

Values = Iterable[float | None]
LOOKS = ((BLUE, "solid"), (ORANGE, "dash"), (GREEN, "dot"), (PURPLE, "dashdot"))
PROBABILITY = {"range": [0, 1.02]}
FROM_ZERO = {"rangemode": "tozero"}


def curves(
    x: Values, named: Mapping[str, Values], x_axis: dict[str, Any], y_axis: dict[str, Any], *more: Trace
) -> Figure:
    along = drawn(x)
    traces = [
        line(name, along, drawn(values), colour, dash=dash)
        for (name, values), (colour, dash) in zip(named.items(), cycle(LOOKS), strict=False)
    ]
    return figure([*traces, *more], x_axis, y_axis)


def marked(x: Values, y: Values, name: str = "") -> Trace:
    return dots(name or _("Your case"), drawn(x), drawn(y), INK, size=9) | {"cliponaxis": False}


def bars(x: list[Any], y: Values, stressed: Iterable[bool], x_axis: dict[str, Any], y_axis: dict[str, Any]) -> Figure:
    colours = [ORANGE if each else BLUE for each in stressed]
    return figure([{"type": "bar", "name": "", "x": x, "y": drawn(y), "marker": {"color": colours}}], x_axis, y_axis)


def count_axis(title: str, span: float) -> dict[str, Any]:
    """Return an axis with no ticks between whole numbers."""
    return axis(title, hoverformat=",d", **({"dtick": 1} if span <= 12 else {}))


def drawn(values: Values) -> list[float | None]:
    return [None if value is None else finite(value) for value in values]
