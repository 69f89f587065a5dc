"""A table's cells as values. Each distinct cell of a column is read once, in the format settled for the column."""

import re
from collections.abc import Callable, Collection, Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _

from fleet import kinds, names
from fleet.batch import Batch, Fault
from fleet.importing.files.sheet import Cell, text_of
from fleet.importing.progress import Progress
from fleet.importing.references import References
from fleet.importing.report import LONGEST_SHOWN, Options, Report, RowError
from fleet.importing.tables.layout import Layout
from fleet.importing.tables.meanings import RUNS_SINCE, TIMES, fields_of
from fleet.importing.values import choices
from fleet.importing.values.formats import Formats
from fleet.kinds import Field
from fleet.notation.values import NUMERIC, value_text

Reader = Callable[[Any], Any]

DASHES = frozenset({"", "-", "–", "—", "−", "--", "---"})
NO_VALUE = DASHES | {
    each
    for word in ("n/a", "na", "null", "none", "н/д", "немає даних", "нет данных")
    for each in (word, word.upper(), word.capitalize())
}
NO_CARD_NUMBER = DASHES | {"б/н", "Б/Н", "б/н.", "б.н.", "бн", "n/a", "N/A", "NULL"}
WHOLE_NUMBER = re.compile(r"^(\d+)[.,]0$")  # a code that a data frame took for a number
CODE_AND_NAME = re.compile(r"^(\d{3})(?:\s*[-–—:.]\s+|\s+)\(?[^\W\d]{3}.*", re.DOTALL)
FORMULA_ERROR = re.compile(r"#(?:[A-ZА-ЯІ/0]{3,10}[!?]|N/A|Н/Д)")


def read_cells(
    layout: Layout, options: Options, references: References, report: Report, progress: Progress
) -> tuple[Batch, list[Fault], list[RowError]]:
    """The table's values, None where a cell is blank or faulty; their faults; and the doubts about whole columns."""
    table, kind, places = layout.table, layout.kind, layout.places
    distinct: dict[str, Collection[Cell]] = {column: dict.fromkeys(table.cells[at]) for column, at in places.items()}
    formats = Formats(layout, distinct, options, report)
    batch, faults = Batch(kind, len(table.rows), {}), []
    times = {TIMES[column]: at for column, at in places.items() if column in TIMES}
    for done, (column, place) in enumerate(places.items()):
        if column in TIMES:
            continue
        progress.tell("values", done, len(places))
        field = fields_of(kind)[column]
        cells: Sequence[Any] = table.cells[place]
        reader: Any = _reader(layout, column, distinct[column], formats, references)
        blanks: Collection[Any] = _blanks(field, references)
        if reader and column in times:
            cells, reader = list(zip(cells, table.cells[times[column]], strict=True)), reader.with_time
            distinct[column] = dict.fromkeys(cells)
            blanks = {pair for pair in distinct[column] if pair[0] in blanks}  # type: ignore[index]
        required = column in kind.required and not (column == "run_km" and places.keys() & RUNS_SINCE)
        values, messages = _read_each(distinct.pop(column), field, reader, blanks, required) if reader else ({}, {})
        batch.columns[field.name] = list(map(values.get, cells))
        if messages:
            faults += [Fault(at, field.name, messages[cell]) for at, cell in enumerate(cells) if cell in messages]
        sampled = table.sampled(place)
        report.columns[place].read_as = [
            "?" if cells[at] in messages or not reader else shown_value(field, values.get(cells[at])) for at in sampled
        ]
    return batch, faults, formats.doubts


def _blanks(field: Field, references: References) -> frozenset[str]:
    if field.name == "card_no":
        return NO_CARD_NUMBER
    if field.name in ("component", "model"):
        return frozenset(text for text in NO_VALUE if not references.knows(field, text))
    if field.name == "fault_code":
        return NO_VALUE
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
    if field.is_relation or (layout.kind is kinds.CARDS and column == "model"):
        read = references.reader(field, [text_of(cell) for cell in cells])
    elif field.choices:
        read = choices.choice_reader(field)
    elif isinstance(field, models.BooleanField):
        read = choices.read_answer
    elif column in ("code", "fault_code", "card_no"):
        read = _card_number if column == "card_no" else _code
    elif column == "number":
        read = names.wagon_number
    return lambda cell: read(text_of(cell))


def _card_number(text: str) -> str:
    return WHOLE_NUMBER.sub(r"\1", text) if text[-2:-1] in ".," else text


def _code(text: str) -> str:
    return CODE_AND_NAME.sub(r"\1", _card_number(text))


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
            value = reader(cell)
            for validate in validators:
                validate(value)
            values[cell] = value
        except ValidationError as error:
            messages[cell] = error.messages[0][:400]
    return values, messages


def shown_value(field: Field, value: Any) -> str:
    related: Any = field.related_model
    return value_text(field, related.objects.get(pk=value) if related and value else value)[:LONGEST_SHOWN]
