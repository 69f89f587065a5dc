"""A single value from a form or the API, read as a file's cell is, so that an export loads back unchanged."""

import re
from contextlib import suppress
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models

from fleet.declaration import Field
from fleet.importing.files.sheet import tidy
from fleet.importing.values import units
from fleet.importing.values.number_columns import NumberReader
from fleet.importing.values.texts import blanks_of, text_reader
from fleet.notation.blanks import NO_VALUE, is_no_date
from fleet.notation.numbers import Mark
from fleet.notation.values import NUMERIC, read_value

NAMES_A_UNIT = re.compile(r"[^\W\d]|[%$€₴₽£]")


def read_text(field: Field, text: str) -> str:
    text = tidy(text)
    return "" if text in blanks_of(field) else text_reader(field, [text])(text)


def read_number_or_date(field: Field, text: str, mark: Mark | None = None) -> Any:
    """Return None for a blank. A number may have its unit, as in "410 тис. км" or "2 год 30 хв"."""
    text = tidy(text)
    # A field with no name is the end of a period, which 01.01.1900 or 31.12.2999 leaves open, and not a record's date.
    if text in NO_VALUE or (isinstance(field, models.DateField) and field.name and is_no_date(text)):
        return None
    if isinstance(field, NUMERIC) and NAMES_A_UNIT.search(text):
        with suppress(ValidationError):
            return NumberReader(field, units.STORED, mark)(text)
    return read_value(field, text, mark)
