"""What a calculator's page says of a result, in the order that it says it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from django.utils.html import conditional_escape
from django.utils.safestring import SafeString, mark_safe

from analysis.charts.figure import Figure
from analysis.rounding import estimate_texts, in_full, to_digits
from analysis.stats.estimate import Estimate
from analysis.units import Units, pasted_units
from fleet.templatetags.notation import MISSING, symbols

FORMULA_DIGITS = 6
DRAWN_POINTS = 201


@dataclass(frozen=True)
class Asked:
    """The checked inputs, by name, and the words for their units."""

    inputs: dict[str, Any]
    unit: str
    currency: str
    unit_name: str = ""  # as addresses have it

    def __getitem__(self, name: str) -> Any:
        return self.inputs[name]

    @property
    def units(self) -> Units:
        return pasted_units(self.unit, self.currency)


@dataclass(frozen=True)
class Row:
    name: str
    value: Estimate | float | None
    unit: str = ""
    meaning: str = ""

    @property
    def text(self) -> str:
        return shown(estimate_texts(self.value)[0] if isinstance(self.value, Estimate) else self.value, 4)


@dataclass(frozen=True)
class Grid:
    caption: str
    heads: Sequence[str]
    rows: Sequence[Sequence[str | float | None]]
    marked: Sequence[int] = ()  # the places of the rows that the answer is about

    @property
    def lines(self) -> list[tuple[bool, list[str]]]:
        return [(place in self.marked, [shown(cell, 4) for cell in row]) for place, row in enumerate(self.rows)]


@dataclass(frozen=True)
class Step:
    text: str
    formula: str = ""


@dataclass(frozen=True)
class Presentation:
    answer: str = ""
    charts: Mapping[str, Figure] = field(default_factory=dict)  # by caption
    figures: Sequence[Row] = ()
    grids: Sequence[Grid] = ()
    steps: Sequence[Step] = ()
    # Templates for what the above cannot say, by their place: "answer", "results" or "method" (items of a list).
    # They get `result`, `asked` and the `context`.
    partials: dict[str, str] = field(default_factory=dict)
    context: dict[str, Any] = field(default_factory=dict)

    @property
    def has_intervals(self) -> bool:
        return any(isinstance(row.value, Estimate) for row in self.figures)

    @property
    def has_units(self) -> bool:
        return any(row.unit for row in self.figures)


def shown(value: str | float | None, digits: int = 3) -> str:
    """A computed figure to so many digits; a count in full."""
    if value is None or isinstance(value, str):
        return MISSING if value is None else value
    return in_full(value, 12) if isinstance(value, int) else to_digits(value, digits)


def said(markup: str, /, **parts: str | float | None) -> SafeString:
    """A sentence or a formula with its %(parts)s filled in. The markup is ours; the parts are escaped."""
    return mark_safe(
        symbols(mark_safe(markup)) % {name: conditional_escape(_part(part)) for name, part in parts.items()}
    )


def titled(name: str, unit: str) -> str:
    return f"{name}, {unit}" if unit else name


def counts_around(count: int, least: int) -> list[int]:
    """Whole numbers for a chart of what a smaller or a larger test would give."""
    return np.union1d(np.linspace(max(least, count // 4), 3 * count + 5, 100).astype(np.int64), [count]).tolist()


def _part(part: str | float | None) -> str:
    if not isinstance(part, float):
        return shown(part)
    return in_full(part, 12 if 0.9999 < abs(part) < 1.0001 else FORMULA_DIGITS)
