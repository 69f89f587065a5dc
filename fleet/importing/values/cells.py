"""A table's cells as values. Each distinct cell of a column is read once, in the format settled for the column."""

from collections.abc import Callable, Collection, Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _

from fleet import clock, names
from fleet.batch import Batch, Fault
from fleet.importing.files.sheet import Cell, text_of
from fleet.importing.progress import Progress
from fleet.importing.references import References
from fleet.importing.report import Options, Report, RowError
from fleet.importing.tables.layout import Layout
from fleet.importing.tables.meanings import TIMES, fields_of
from fleet.importing.values import choices
from fleet.importing.values.date_columns import Month
from fleet.importing.values.explaining import offer_values
from fleet.importing.values.formats import Formats
from fleet.importing.values.texts import blanks_of, refuse_non_value, text_reader
from fleet.kinds import Field, Kind
from fleet.notation.blanks import NO_VALUE
from fleet.notation.listing import LONGEST_SHOWN
from fleet.notation.values import NUMERIC, value_text

Reader = Callable[[Any], Any]


def read_cells(
    layout: Layout, options: Options, references: References, report: Report, progress: Progress
) -> tuple[Batch, list[Fault], list[RowError]]:
    """The table's values, None where a cell is blank or faulty; their faults; and the doubts about whole columns."""
    table, kind, indexes = layout.table, layout.kind, layout.indexes
    # A format is settled for the whole of a journal, so that its parts cannot be read in different ways.
    distinct: dict[str, Collection[Cell]] = {
        column: dict.fromkeys(layout.cells_at(at, whole=True)) for column, at in indexes.items()
    }
    formats = Formats(layout, distinct, options, report)
    batch, faults = Batch(kind, len(table.rows), {}), []
    times = {TIMES[column]: at for column, at in indexes.items() if column in TIMES}
    for done, (column, index) in enumerate(indexes.items()):
        if column in TIMES:
            continue
        progress.tell("values", done, len(indexes))
        field = fields_of(kind)[column]
        # A card keeps the office's own code for its current repair, not the word by which the user explained it.
        cells: Sequence[Any] = layout.cells_at(index, unless=choices.CURRENT)
        own: Collection[Any] = distinct.pop(column)
        if table is not layout.whole or layout.values[index]:
            own = dict.fromkeys(cells)
        reader: Any = _reader(layout, column, own, formats, references)
        blanks: Collection[Any] = formats.blank_dates(column, own)
        blanks = {*blanks, *_blanks(field, references.kind_named_in(column), references)}
        if reader and column in times:
            cells, reader = list(zip(cells, layout.cells_at(times[column]), strict=True)), reader.with_time
            own = dict.fromkeys(cells)
            blanks = {pair for pair in own if pair[0] in blanks}
        values, messages = _read_each(own, field, reader, blanks, _is_required(layout, column)) if reader else ({}, {})
        batch.columns[field.name] = list(map(values.get, cells))
        if messages:
            faults += [Fault(at, field.name, messages[cell]) for at, cell in enumerate(cells) if cell in messages]
        report.columns[index].read_as = [
            "?" if cells[at] in messages or not reader else shown_value(field, values.get(cells[at]))
            for at in table.sampled(index)
        ]
        if column != kind.wagon_column and not report.is_part:
            offer_values(layout, column, messages, options, report)
    return batch, faults, formats.doubts


def _is_required(layout: Layout, column: str) -> bool:
    """Return whether no row may leave this column blank, since the table has no other that could stand in for it."""
    for required in layout.kind.required:
        if column in (group := {required, *layout.kind.alternatives.get(required, ())}):
            return len(group & layout.indexes.keys()) == 1
    return False


def _blanks(field: Field, named: Kind | None, references: References) -> frozenset[Cell]:
    if named and named.added_by_name:
        return frozenset(text for text in NO_VALUE if not references.knows(named, text))
    return blanks_of(field)


def _reader(
    layout: Layout, column: str, cells: Collection[Cell], formats: Formats, references: References
) -> Reader | None:
    field = fields_of(layout.kind)[column]
    if isinstance(field, NUMERIC):
        return formats.number_reader(column)
    if isinstance(field, models.DateField):
        return formats.date_reader(column)
    read: Callable[[str], Any]
    if named := references.kind_named_in(column):
        read = references.reader(column, named, [text_of(cell) for cell in cells])
    elif field.choices:
        read = choices.choice_reader(field)
    elif isinstance(field, models.BooleanField):
        read = choices.read_answer
    elif column in (layout.kind.wagon_column, "former_number"):
        read = names.wagon_number
    else:
        read = text_reader(field, map(text_of, cells))
    return lambda cell: read(text_of(cell))


def _read_each(
    cells: Collection[Any], field: Field, reader: Reader, blanks: Collection[Any], required: bool
) -> tuple[dict[Any, Any], dict[Any, str]]:
    """The values of distinct cells, and the messages for cells that have none."""
    values, messages = {}, {}
    validators = [] if field.is_relation else field.validators
    for cell in cells:
        if cell in blanks:
            if required:
                messages[cell] = _("This cell must not be blank.")
            continue
        try:
            if isinstance(cell, str):
                refuse_non_value(cell)
            value = reader(cell)
            for validate in validators:
                validate(value)
            values[cell] = value
        except ValidationError as error:
            messages[cell] = error.messages[0][:400]
    return values, messages


def shown_value(field: Field, value: Any) -> str:
    if isinstance(value, Month):
        return clock.month_text(value.first_day)
    related: Any = field.related_model
    return value_text(field, related.objects.get(pk=value) if related and value else value)[:LONGEST_SHOWN]
