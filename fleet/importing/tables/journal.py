"""A journal of repairs, split into the kinds of record that its rows are.

Offices keep current repairs, planned repairs, storage and write-offs in one table. A column says which each row is.
"""

from collections import defaultdict
from dataclasses import replace
from functools import cache

from django.utils.translation import gettext as _

from fleet import kinds
from fleet.importing.files.sheet import Cell, text_of
from fleet.importing.report import Report
from fleet.importing.tables.headings import Vocabulary
from fleet.importing.tables.layout import Layout
from fleet.importing.tables.meanings import fields_of
from fleet.importing.values import choices
from fleet.kinds import Kind
from fleet.models import RepairKind
from fleet.notation.listing import listing
from fleet.notation.numbers import number_text

KIND_OF_ENTRY = {
    choices.CURRENT: kinds.CARDS,
    **dict.fromkeys(RepairKind.values, kinds.REPAIRS),
    choices.STORAGE: kinds.IDLE,
    choices.WRITE_OFF: kinds.WAGONS,
}
# Columns of different kinds that hold the same thing. Others are shared if they have the same name.
COUNTERPARTS = (
    ("detected_at", "started_at", "retired_on"),
    ("detected_month", "started_at", "retired_on"),
    ("detected_time", "started_time"),
    ("restored_at", "finished_at"),
    ("restored_time", "finished_time"),
    ("restoration_hours", "duration_hours"),
    ("repair_type", "kind", "reason"),
    ("repaired_by", "enterprise"),
)


def split_journal(layout: Layout, vocabulary: Vocabulary, report: Report) -> list[Layout]:
    """Take the rows of other kinds out of `layout`, and return a layout for each of those kinds."""
    fields = fields_of(layout.kind)
    column = next((column for column in layout.indexes if fields[column] in choices.JOURNAL_FIELDS), None)
    if column is None:
        return []
    index = layout.indexes[column]
    find, cells = choices.choice_finder(choices.JOURNAL_ENTRIES), layout.cells_at(index)

    @cache
    def kind_of(cell: Cell) -> Kind | None:
        return KIND_OF_ENTRY.get(find(text_of(cell)) or "")

    rows: dict[Kind, list[int]] = defaultdict(list)
    for at, cell in enumerate(cells):
        rows[kind_of(cell) or layout.kind].append(at)
    unknown = [text_of(cell) for cell in dict.fromkeys(cells) if text_of(cell).strip("-–—") and not kind_of(cell)]
    if unknown and not fields[column].choices:
        message = _(
            "These types of repair in “%(heading)s” are not known, so their rows are stored as failure cards: "
            "%(values)s. If one is a planned repair, say what the column's values mean (values)."
        )
        report.note(
            "repair_types_unknown", message % {"heading": layout.table.headings[index], "values": listing(unknown)}
        )
    own = rows.pop(layout.kind, [])
    parts = [_part(layout, kind, indexes, vocabulary) for kind, indexes in rows.items()]
    if parts:
        layout.table = layout.table.part(own)
        counts = [f"{part.kind.title.lower()}: {number_text(len(part.table.rows))}" for part in parts]
        message = _("By “%(heading)s”, some rows are records of other kinds, and are stored as such (%(counts)s).")
        report.note("journal_split", message % {"heading": layout.table.headings[index], "counts": ", ".join(counts)})
    return parts


def _part(source: Layout, kind: Kind, indexes: list[int], vocabulary: Vocabulary) -> Layout:
    """Read these rows as `kind`. A column keeps the meaning that it has in `source`, where `kind` has such a one."""
    part = Layout(source.table, kind, vocabulary)
    part.table, part.values, part.doubts = source.table.part(indexes), source.values, []
    inherited = {
        index: replace(meaning, column=column)
        for index, meaning in enumerate(source.meanings)
        if meaning and not part.given[index] and (column := _counterpart(meaning.column, kind))
    }
    told = {meaning.column for meaning, given in zip(part.meanings, part.given, strict=True) if meaning and given}
    taken = told | {meaning.column for meaning in inherited.values()}
    for index, meaning in enumerate(part.meanings):
        if index in inherited and inherited[index].column not in told:
            part.meanings[index] = inherited[index]
        elif meaning and not part.given[index] and (meaning.column in taken or source.given[index]):
            part.meanings[index] = None
    part.keep_most_exact()
    return part


def _counterpart(column: str, kind: Kind) -> str | None:
    names = next((group for group in COUNTERPARTS if column in group), (column,))
    return next((name for name in names if name in fields_of(kind)), None)
