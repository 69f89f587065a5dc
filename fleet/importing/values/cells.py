"""A table's cells as values. Each distinct cell of a column is read once, in the format settled for the column."""

import re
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
from fleet.importing.tables.clues import CODE_COLUMNS
from fleet.importing.tables.layout import Layout
from fleet.importing.tables.meanings import TIMES, fields_of
from fleet.importing.values import choices
from fleet.importing.values.code_columns import code_reader
from fleet.importing.values.date_columns import Month
from fleet.importing.values.explaining import offer_values
from fleet.importing.values.formats import Formats
from fleet.kinds import Field, Kind
from fleet.notation.blanks import DASHES, DITTO_MARKS, NO_NUMBER, NO_VALUE
from fleet.notation.codes import read_codes, without_fraction
from fleet.notation.listing import LONGEST_SHOWN
from fleet.notation.values import NUMERIC, value_text

Reader = Callable[[Any], Any]

DOCUMENT_NUMBERS = ("card_no", "document_no", "return_document_no")
ZEROS = frozenset({"0", "0.0", "0,0"})
FORMULA_ERROR = re.compile(r"#(?:[A-ZА-ЯІ/0]{3,10}[!?]|N/A|Н/Д)")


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
        blanks: Collection[Any] = _blanks(field, references.kind_named_in(column), references) | formats.blank_dates(
            column, own
        )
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
    if field.name in DOCUMENT_NUMBERS:
        return NO_NUMBER
    if named and named.added_by_name:
        return frozenset(text for text in NO_VALUE if not references.knows(named, text))
    if field.name in CODE_COLUMNS:
        return NO_VALUE
    if field.name == "former_number" or str(field.name).endswith("norm_km"):
        return NO_VALUE | ZEROS
    return DASHES if isinstance(field, models.CharField) and not field.choices else NO_VALUE


def _reader(
    layout: Layout, column: str, cells: Collection[Cell], formats: Formats, references: References
) -> Reader | None:
    field = fields_of(layout.kind)[column]
    if isinstance(field, NUMERIC):
        return formats.number_reader(column)
    if isinstance(field, models.DateField):
        return formats.date_reader(column)
    read: Callable[[str], Any] = str
    if named := references.kind_named_in(column):
        read = references.reader(column, named, [text_of(cell) for cell in cells])
    elif field.choices:
        read = choices.choice_reader(field)
    elif isinstance(field, models.BooleanField):
        read = choices.read_answer
    elif column in CODE_COLUMNS:
        read = code_reader(map(text_of, cells))
    elif column == "code":
        read = _listed_code
    elif column in (*DOCUMENT_NUMBERS, "repair_type"):
        read = without_fraction
    elif column in (layout.kind.wagon_column, "former_number"):
        read = names.wagon_number
    return lambda cell: read(text_of(cell))


def _listed_code(text: str) -> str:
    """The office's list of codes keeps their leading zeros, and drops only a name beside the code."""
    codes = read_codes(text)
    return codes[0] if len(codes) == 1 and not text.isdigit() else without_fraction(text)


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
            if isinstance(cell, str) and cell[0] == "#" and FORMULA_ERROR.fullmatch(cell):
                raise ValidationError(_("The formula in this cell gives the error %(text)s.") % {"text": cell})
            if cell in DITTO_MARKS:
                raise ValidationError(_("This ditto mark has no value above it to repeat."))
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
