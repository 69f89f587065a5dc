"""Stored numbers and dates in templates."""

from datetime import date, datetime
from decimal import Decimal

from django import template

from fleet import clock
from fleet.notation.numbers import number_text

register = template.Library()
MISSING = "—"


@register.filter
def number(value: float | Decimal | None, decimals: int | None = None) -> str:
    return MISSING if value is None else number_text(value, decimals)


@register.filter
def day(value: date | None) -> str:
    return clock.day_text(value) if value else MISSING


@register.filter
def instant(value: datetime | None) -> str:
    return clock.instant_text(value) if value else MISSING
