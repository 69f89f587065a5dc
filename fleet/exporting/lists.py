"""A list of records as a file that imports back unchanged."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.http import FileResponse
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from fleet import clock, kinds
from fleet.exporting.sheets import TEXT, Format, OutputSheet, download
from fleet.notation.numbers import number_text

# A workbook is several times slower to write than CSV, and a longer one could be too large to import.
MOST_WORKBOOK_ROWS = 250_000
ROWS_AT_ONCE = 5000


def export(kind: kinds.Kind, records: models.QuerySet[Any], file_format: Format) -> FileResponse:
    """Write what was given, since importing a card must not freeze what its fault code supplies.

    The values in force follow in columns of their own, which import passes over.
    """
    if file_format == "xlsx" and (refusal := too_long_for_workbook(records.count())):
        raise ValidationError(refusal)
    columns = [*kind.exported, *kind.exported_in_force]
    fields = [kind.fields[column] for column in columns]
    sheet = OutputSheet(
        kind.title,
        [*(capfirst(field.verbose_name) for field in fields[: len(kind.exported)]), *kind.exported_in_force.values()],
        _rows(kind, columns, records),
        [_number_format(field) for field in fields],
    )
    return download(f"{kind.title} {clock.today()}", file_format, [sheet])


def too_long_for_workbook(count: int) -> str:
    message = _("A workbook takes at most %(limit)s records. Narrow the list, or take it as CSV.")
    return message % {"limit": number_text(MOST_WORKBOOK_ROWS)} if count > MOST_WORKBOOK_ROWS else ""


def _rows(kind: kinds.Kind, columns: list[str], records: models.QuerySet[Any]) -> Iterator[list[Any]]:
    words = [(index, known) for index, column in enumerate(columns) if (known := _words(kind.fields[column]))]
    sources = [*map(kind.source, kind.exported), *map(kind.in_force, kind.exported_in_force)]
    for values in records.values_list(*sources).iterator(ROWS_AT_ONCE):
        row = list(values)
        for index, known in words:
            row[index] = known.get(row[index], row[index])
        yield row


def _words(field: kinds.Field) -> dict[str, str]:
    """What stored values are called in the user's language."""
    if field.related_model:
        return kinds.kind_of(field.related_model).translated_names()
    return {value: str(label) for value, label in field.flatchoices}


def _number_format(field: kinds.Field) -> str | None:
    if isinstance(field, models.DecimalField):
        return "#,##0.00"
    return TEXT if field.is_relation or isinstance(field, models.CharField) else None
