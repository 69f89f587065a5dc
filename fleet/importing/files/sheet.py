"""Rows of cells, whatever file they came from."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from fleet.exporting.guard import unguarded

# A workbook's fractions stay numbers, since as text they would raise the question of the decimal mark.
Cell = str | float
Row = Sequence[Cell]
Corner = tuple[int, int]  # a row and a column, from 0
NEEDS_CLEANING = re.compile(r"\|[ =']| \|")
INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u2060\ufeff\x00\x1a]")


@dataclass
class Sheet:
    name: str  # blank for a text file
    rows: Iterator[Row]  # from the first that a spreadsheet shows
    row_count: int  # roughly
    separator: str = ""  # of a text file
    epoch: str | None = None  # the year from which a workbook counts its days
    merged: list[tuple[Corner, Corner]] = field(default_factory=list)
    hidden: bool = False

    def clean(self, cell: Cell) -> Cell:
        if not isinstance(cell, str):
            return cell
        return _unwrapped(tidy(cell)) if self.separator else tidy(cell)

    def clean_all(self, cells: Sequence[Any]) -> Iterator[Cell]:
        """Equal cells come out as one string, which saves most of a big file's memory."""
        distinct = set(cells)
        if self.separator and (all_ := f"|{'|'.join(distinct)}|").isprintable() and not NEEDS_CLEANING.search(all_):
            return map(dict(zip(distinct, distinct, strict=True)).__getitem__, cells)
        return map({cell: self.clean(cell) for cell in distinct}.__getitem__, cells)


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def tidy(text: str) -> str:
    if text.isprintable():  # which a no-break space and the invisible characters are not
        return text.strip()
    return INVISIBLE.sub("", text).replace("\u00a0", " ").replace("\r\n", "\n").strip()


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def _unwrapped(text: str) -> str:
    if text[:1] not in "='":
        return text
    # ="00123" is how exports keep a spreadsheet from dropping leading zeros.
    return text[2:-1] if text.startswith('="') and text.endswith('"') and text.count('"') == 2 else unguarded(text)
