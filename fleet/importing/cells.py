"""A table's cells as values. Each format is settled for a whole column, and a cell that stays in doubt is refused."""

import re
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _

from fleet import names
from fleet.batch import Batch, Fault
from fleet.importing import headings
from fleet.importing.references import References
from fleet.importing.report import ColumnReading, Options, Report, listing
from fleet.importing.table import Table
from fleet.kinds import WAGONS, Field, Kind
from fleet.notation.dates import date_order
from fleet.notation.numbers import Mark, decimal_mark
from fleet.notation.values import NUMERIC, read_value, value_text

Format = TypeVar("Format")
Reader = Callable[[str], Any]

DASHES = frozenset({"", "-", "–", "—"})
NO_VALUE = DASHES | {"n/a", "na", "null", "none", "н/д"}
CODES = ("code", "fault_code", "card_no")
WHOLE_NUMBER = re.compile(r"^(\d+)[.,]0$")  # a code that a data frame took for a number
ANSWERS = {
    **dict.fromkeys(["yes", "y", "true", "t", "1", "так", "да", "істина", "истина"], True),
    **dict.fromkeys(["no", "n", "false", "f", "0", "ні", "нет", "хибність", "ложь"], False),
}


def read_cells(
    table: Table, kind: Kind, options: Options, references: References, report: Report
) -> tuple[Batch, list[Fault]]:
    """The table's values, None where a cell is blank or faulty."""
    columns = headings.columns_under(table.headings, kind)
    texts = {column: list(dict.fromkeys(cells)) for column, cells in zip(columns, table.cells, strict=True) if column}
    readers = _readers(kind, texts, table.separator, options, references)
    batch, faults, ignored = Batch(kind, len(table.rows), {}), [], []
    for place, (heading, column, cells) in enumerate(zip(table.headings, columns, table.cells, strict=True), 1):
        example, read_as = next(filter(None, cells), ""), ""
        if column:
            field = kind.fields[column]
            values, messages = _read_texts(texts[column], field, readers[column], column in kind.required)
            batch.columns[field.name] = [values.get(cell) for cell in cells]
            faults += [Fault(at, field.name, messages[cell]) for at, cell in enumerate(cells) if cell in messages]
            read_as = "" if field.is_relation else value_text(field, values.get(example))
        elif example:
            ignored.append(heading or f"#{place}")
        if heading or example:
            report.columns.append(ColumnReading(heading, column, example[:100], read_as[:100]))
    if ignored:
        message = _("These columns are not known and were ignored: %(columns)s.")
        report.note("columns_ignored", message % {"columns": listing(ignored)})
    return batch, faults


def _read_texts(
    texts: list[str], field: Field, reader: Reader, required: bool
) -> tuple[dict[str, Any], dict[str, str]]:
    """Read each distinct text once. Gives the values, and the messages for texts that have none."""
    blanks = DASHES if isinstance(field, models.CharField) and not field.choices else NO_VALUE
    values, messages = {}, {}
    for text in texts:
        if text.lower() in blanks:
            if required:
                messages[text] = _("This cell must not be blank.")
            continue
        try:
            value = reader(text)
            if not field.is_relation:
                field.run_validators(value)
            values[text] = value
        except ValidationError as error:
            messages[text] = error.messages[0][:400]
    return values, messages


def _readers(
    kind: Kind, texts: dict[str, list[str]], separator: str, options: Options, references: References
) -> dict[str, Reader]:
    fields = {column: kind.fields[column] for column in texts}
    marks = {name: _shown(texts[name], decimal_mark) for name in fields if isinstance(fields[name], NUMERIC)}
    orders = {name: _shown(texts[name], date_order) for name in fields if isinstance(fields[name], models.DateField)}
    readers: dict[str, Reader] = {}
    for column, field in fields.items():
        if column in marks:
            mark = options.decimal_mark or _settled(marks, column) or _usual_mark(marks, texts[column], separator)
            readers[column] = partial(_number, field, mark)
        elif column in orders:
            readers[column] = partial(_date, field, options.date_order or _settled(orders, column))
        elif field.is_relation:
            readers[column] = references.reader(field, texts[column])
        elif field.choices:
            readers[column] = _choice_reader(field)
        elif isinstance(field, models.BooleanField):
            readers[column] = _answer
        elif column in CODES:
            readers[column] = partial(WHOLE_NUMBER.sub, r"\1")
        else:
            readers[column] = names.wagon_number if (kind, column) == (WAGONS, "number") else str
    return readers


def _shown(texts: Iterable[str], shows: Callable[[str], Format | None]) -> set[Format]:
    return {found for found in map(shows, texts) if found}


def _settled(shown: dict[str, set[Format]], column: str) -> Format | None:
    """The one format that a column shows; if it shows none, the one that its like in the file show."""
    formats = shown[column] or set().union(*shown.values())
    return next(iter(formats)) if len(formats) == 1 else None


def _usual_mark(marks: dict[str, set[Mark]], texts: list[str], separator: str) -> Mark | None:
    """Whoever separates cells by commas writes decimal points; but a quoted 1,234 there could still be either."""
    plain = separator == "," and not any("," in shown for shown in marks.values())
    return "." if plain and not any("," in text for text in texts) else None


def _number(field: Field, mark: Mark | None, text: str) -> Any:
    return read_value(field, text, mark=mark)


def _date(field: Field, order: Any, text: str) -> Any:
    try:
        return read_value(field, text, order=order)
    except ValidationError as error:
        if error.code != "vague_date":
            raise
        message = _("“%(text)s” could be read day first or month first. Choose the date order (date_order).")
        raise ValidationError(message % {"text": text}) from error


def _answer(text: str) -> bool:
    if text.lower() not in ANSWERS:
        raise ValidationError(_("“%(text)s” is neither yes nor no.") % {"text": text})
    return ANSWERS[text.lower()]


def _choice_reader(field: Field) -> Reader:
    choices = dict(field.flatchoices)
    known = {
        headings.plain(word): value
        for value, label in choices.items()
        for whole in (value, *headings.in_every_language(label))
        for word in (whole, *whole.split(":"))  # "1: maker's fault" is also known by either half
    }

    def read(text: str) -> Any:
        if headings.plain(text) not in known:
            message = _("“%(text)s” is not one of: %(choices)s.")
            raise ValidationError(message % {"text": text, "choices": ", ".join(choices)})
        return known[headings.plain(text)]

    return read
