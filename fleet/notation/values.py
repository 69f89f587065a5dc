"""The value of a model field, from text and to text."""

import re
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _

from fleet import clock
from fleet.models.months import MonthField
from fleet.notation.dates import read_date, read_instant
from fleet.notation.months import read_month
from fleet.notation.numbers import Mark, number_text, read_number, to_cents

NUMERIC = (models.FloatField, models.DecimalField, models.IntegerField)
DURATION = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d))?", re.ASCII)


def read_value(field: models.Field[Any, Any], text: str, mark: Mark | None = None) -> Any:
    """Read what was typed for a field of numbers or dates."""
    if isinstance(field, MonthField):
        return read_month(text)
    if isinstance(field, models.DateTimeField):
        return read_instant(text)
    if isinstance(field, models.DateField):
        return read_date(text)
    if str(field.name).endswith("_hours") and (hours := clock_hours(text.strip())) is not None:
        return hours
    return typed_number(field, read_number(text, mark), text)


def clock_hours(text: str, days: int = 0) -> float | None:
    """The hours in 2:30 or 30:45:10 and as many whole days; None if `text` is not written so."""
    if not (duration := DURATION.fullmatch(text)):
        return None
    hours, minutes, seconds = map(int, duration.groups("0"))
    return 24 * days + hours + minutes / 60 + seconds / 3600


def typed_number(field: models.Field[Any, Any], number: Decimal, text: str) -> Decimal | float | int:
    """`number`, which was written as `text`, as `field` stores it."""
    if isinstance(field, models.DecimalField):
        return to_cents(number)
    if isinstance(field, models.FloatField):
        return float(number)
    if number != int(number):
        raise ValidationError(_("“%(text)s” is not a whole number.") % {"text": text})
    return int(number)


def value_text(field: models.Field[Any, Any], value: Any) -> str:
    """A field's value for reading, in the user's language."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(field, MonthField):
        return clock.month_text(value)
    if isinstance(field, models.DateField):
        return clock.instant_text(value) if isinstance(field, models.DateTimeField) else clock.day_text(value)
    if isinstance(field, NUMERIC):
        return number_text(value, 2) if isinstance(field, models.DecimalField) else number_text(float(f"{value:.8g}"))
    return str(dict(field.flatchoices).get(value, value))
