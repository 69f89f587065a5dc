"""The table in a sheet: its headings, which may take several rows under a title, and its cells by column."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, compress, count, islice

from fleet.importing import limits
from fleet.importing.files.sheet import Cell, Corner, Row, Sheet, column_letter, text_of
from fleet.importing.progress import Progress
from fleet.importing.tables.headings import Vocabulary, key_of
from fleet.importing.tables.words import ideas_in
from fleet.importing.values.units import UNIT_IDEAS

MOST_HEADING_ROWS = 3
ROWS_AT_ONCE = 20_000
SAMPLES = 3
LIKE_A_VALUE = re.compile(r"[\d\s.,:/+-]*\d[\d\s.,:/+-]*")
LIKE_A_WAGON = re.compile(r"(?:\d[ -]?){7,12}")
# Under a heading with one of these, a word such as "Date" or "Run" does not mean what it means alone.
QUALIFIERS = frozenset({"last", "since", "norm", "part", "thousand", "million", "miles", "minutes", "days", "months"})


@dataclass
class Table:
    sheet: Sheet
    title: str  # what stands above the headings
    heading_row: int  # the last of them
    heading_rows: list[list[str]]
    headings: list[str]
    cells: list[list[Cell]]  # by column
    rows: list[int] = field(default_factory=list)  # each row's number, as a spreadsheet shows it
    overflow: dict[int, list[Cell]] = field(default_factory=dict)  # by row number: cells beyond the headings
    short_rows: list[int] = field(default_factory=list)  # the first few with fewer cells than there are headings
    origins: list[str] = field(default_factory=list)  # of an unfolded table: the heading over each row's value

    @property
    def keys(self) -> list[str]:
        """What tells each column from the others: its heading, or its letter if that is blank or not the first such."""
        keys = [key_of(heading) for heading in self.headings]
        return [key if key and key not in keys[:at] else f"#{column_letter(at)}" for at, key in enumerate(keys)]

    def row(self, index: int) -> list[Cell]:
        return [column[index] for column in self.cells]

    def sampled(self, column: int) -> list[int]:
        """Where a column's first few different values are."""
        cells = self.cells[column]
        found: dict[Cell, int] = {}
        for index in islice(compress(count(), cells), 1000):
            found.setdefault(cells[index], index)
        return list(found.values())[:SAMPLES]

    def drop(self, indexes: set[int]) -> None:
        if indexes:
            kept = [index not in indexes for index in range(len(self.rows))]
            self.rows = list(compress(self.rows, kept))
            self.origins = list(compress(self.origins, kept))
            for column in self.cells:
                column[:] = compress(column, kept)

    def part(self, indexes: list[int]) -> "Table":
        """Return a table of these rows alone."""
        cells = [[column[index] for index in indexes] for column in self.cells]
        return replace(self, cells=cells, rows=[self.rows[index] for index in indexes])


def read_table(sheet: Sheet, vocabulary: Vocabulary, progress: Progress) -> Table | None:
    """None if the sheet is blank. If no heading is known, they are taken to be the first of the fullest rows."""
    blank, start = next(((at, row) for at, row in enumerate(sheet.rows) if any(map(sheet.clean, row))), (0, None))
    if start is None:
        return None
    top = [_bounded(row) for row in (start, *islice(sheet.rows, limits.MOST_TITLE_ROWS - 1))]
    texts = [[text_of(sheet.clean(cell)) for cell in row] for row in top]
    merged = [(corner, end) for corner, end in sheet.merged if blank <= corner[0] < blank + len(top)]
    first, last, headings = _find_headings(texts, blank, merged, vocabulary)
    title = " ".join(cell for row in texts[:first] for cell in row)[:1000]
    table = Table(sheet, title, blank + last + 1, texts[first : last + 1], headings, [[] for _heading in headings])
    _fill(table, chain(top[last + 1 :], sheet.rows), progress)
    return table


def _bounded(row: Row) -> Row:
    """Spreadsheets pad rows with blank cells as far as anything was ever formatted."""
    if any(row[limits.MOST_COLUMNS :]):
        limits.check_columns(len(row))
    return row[: limits.MOST_COLUMNS]


def _find_headings(
    rows: list[list[str]], offset: int, merged: list[tuple[Corner, Corner]], vocabulary: Vocabulary
) -> tuple[int, int, list[str]]:
    best, best_score = (0, 0, rows[0]), (-1, 0)
    for first, row in enumerate(rows):
        filled = sum(map(bool, row))
        for last in range(first, min(first + MOST_HEADING_ROWS, len(rows)) if filled else first):
            if last > first and not _goes_on(rows[last - 1], rows[last]):
                break
            headings, used = _joined(rows[first : last + 1], _spans(merged, offset + first), vocabulary)
            known = vocabulary.known(headings)
            # Of equals, those that use more of their cells: "Run" over "thousand km". A lone title adds nothing.
            score = (known, 0 if filled == 1 else used if known else filled * (last == first))
            if score > best_score:
                best, best_score = (first, last, headings), score
        if best_score[0] > 1 and first > best[1] and any(map(LIKE_A_WAGON.fullmatch, row)):
            break  # the records have begun, and later headings are another table's
    return best


def _goes_on(upper: list[str], lower: list[str]) -> bool:
    """Whether `lower` can be more of the headings: it parts a merged or repeated one, or gives units."""
    if not any(lower) or any(map(LIKE_A_VALUE.fullmatch, upper + lower)):
        return False
    above = upper + [""] * (len(lower) - len(upper))
    parted = any(cell and (not over or above.count(over) > 1) for cell, over in zip(lower, above, strict=False))
    return parted or any(
        ideas_in(cell[:50]) & UNIT_IDEAS for cell in lower if len(cell) > 1 or not cell.isascii() or cell == "$"
    )


def _spans(merged: list[tuple[Corner, Corner]], first: int) -> dict[Corner, int]:
    """For each cell of a merged heading, from row `first` on, the column that holds its text."""
    return {
        (top - first, column): left
        for (top, left), (_bottom, right) in merged[:1000]  # a damaged file may have any number
        if first <= top < first + MOST_HEADING_ROWS
        for column in range(left, min(right + 1, limits.MOST_COLUMNS))
    }


def _joined(rows: list[list[str]], spans: dict[Corner, int], vocabulary: Vocabulary) -> tuple[list[str], int]:
    """One heading for each column, and how many cells went into those that are known."""
    width = max(map(len, rows))
    rows = [row + [""] * (width - len(row)) for row in rows]
    headings, used = [], 0
    for column in range(width):
        parts = [_above(rows, depth, column, spans) for depth in range(len(rows) - 1)] + [rows[-1][column]]
        parts = list(dict.fromkeys(filter(None, parts)))
        whole = parts
        # A group's heading, such as "About the wagon", may be dropped, unless it changes what those under it mean.
        while len(parts) > 1 and not vocabulary.known([" ".join(parts)]) and not ideas_in(parts[0]) & QUALIFIERS:
            parts = parts[1:]
        known = vocabulary.known([" ".join(parts)])
        headings.append(" ".join(" ".join(parts if known else whole).split()))
        used += len(parts) * known
    return headings, used


def _above(rows: list[list[str]], depth: int, column: int, spans: dict[Corner, int]) -> str:
    """The upper heading over a column. CSV does not say what was merged, so it is the nearest to the left."""
    row = rows[depth]
    if row[column] or spans:
        return row[column] or row[spans.get((depth, column), column)]
    for left in range(column, -1, -1):
        if not any(lower[left] for lower in rows[depth + 1 :]):
            break
        if row[left]:
            return row[left]
    return ""


def _fill(table: Table, rows: Iterator[Row], progress: Progress) -> None:
    width, number, lacking = len(table.headings), table.heading_row + 1, 0
    while some := list(islice(rows, ROWS_AT_ONCE)):
        numbers: Sequence[int] = range(number, number + len(some))
        number += len(some)
        if set(map(len, some)) != {width}:
            kept = [bool(row or above) for row, above in zip(some, [["first"], *some], strict=False)]
            some, numbers = (
                list(compress(some, kept)),
                list(compress(numbers, kept)),
            )  # one blank line of several will do
            lacking += sum(max(0, width - len(row)) for row in some)
            limits.check_lacking_cells(lacking, (len(table.rows) + len(some)) * width)
            some = [
                row if len(row) == width else _fitted(table, row, at) for at, row in zip(numbers, some, strict=True)
            ]
        table.rows += numbers
        limits.check_cells(len(table.rows) * width)
        for column, cells in zip(table.cells, zip(*some, strict=True), strict=True):
            column.extend(table.sheet.clean_all(cells))
        progress.tell("read", number, table.sheet.row_count)


def _fitted(table: Table, row: Row, number: int) -> Sequence[Cell]:
    width = len(table.headings)
    if any(beyond := [table.sheet.clean(cell) for cell in _bounded(row)[width:]]):
        table.overflow[number] = beyond
    if len(row) < width and any(row) and len(table.short_rows) < 100:
        table.short_rows.append(number)
    return [*row[:width], *[""] * (width - len(row))]
