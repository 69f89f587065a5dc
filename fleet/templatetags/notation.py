"""Numbers, dates and symbols in templates."""

import re
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django import template
from django.utils.html import conditional_escape
from django.utils.safestring import SafeString, mark_safe

from fleet import clock
from fleet.declaration import Kind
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


@register.filter
def as_listed(record: Any, column: str) -> str:
    """Return a record's value as its list shows it."""
    return Kind.of(record).shown_text(record, column) or MISSING


@register.filter
def symbols(text: str) -> SafeString:
    """K_G with its subscript."""
    return mark_safe(re.sub(r"\b([^\W_])_([^\W_]+)", r"\1<sub>\2</sub>", conditional_escape(text)))
