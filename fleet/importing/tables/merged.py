"""Cells that stand for the one above: those merged down over several rows, and ditto marks."""

from bisect import bisect_left

from fleet.importing.tables.layout import Layout
from fleet.notation.blanks import DITTO_MARKS

# These would count twice if each row had them, and a card's number is one card's.
OF_THE_FIRST_ROW = frozenset({"cost", "labour_hours", "restoration_hours", "parts_count", "card_no"})


def fill_merged(layout: Layout) -> None:
    """A wagon, a date or a run merged down over several rows is that of each."""
    table = layout.table
    shared = {index for column, index in layout.indexes.items() if column not in OF_THE_FIRST_ROW}
    for (top, left), (bottom, _right) in table.sheet.merged:
        if left in shared and top >= table.heading_row:
            first, end = (bisect_left(table.rows, row) for row in (top + 1, bottom + 2))
            if first < end and table.rows[first] == top + 1:
                table.cells[left][first:end] = [table.cells[left][first]] * (end - first)


def fill_dittos(layout: Layout) -> None:
    """A mark with nothing above it stays, and is reported as a fault."""
    for index in layout.indexes.values():
        cells = layout.table.cells[index]
        for at in range(1, 0 if DITTO_MARKS.isdisjoint(cells) else len(cells)):
            if cells[at] in DITTO_MARKS and cells[at - 1]:
                cells[at] = cells[at - 1]
