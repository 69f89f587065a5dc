"""The range of every stored number, as a validator and as the constraint that backs it."""

import math
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _

LIMIT = 10**10
MOST_WARRANTY_MONTHS = 600
MONEY: dict[str, Any] = {"max_digits": 12, "decimal_places": 2}


def validate_amount(value: float | Decimal) -> None:
    if not math.isfinite(value) or value >= LIMIT:
        raise ValidationError(_("Enter a number below 10,000,000,000."))
    if value < 0:
        raise ValidationError(_("This cannot be negative."))


OPTIONAL_AMOUNT: dict[str, Any] = {"null": True, "blank": True, "validators": [validate_amount]}


def in_range(*fields: str, name: str = "amounts") -> models.CheckConstraint:
    # PostgreSQL sorts NaN above every number, so the upper bound keeps it out too.
    bounds = [models.Q(**{f"{field}__gte": 0, f"{field}__lt": LIMIT}) for field in fields]
    return models.CheckConstraint(condition=models.Q(*bounds), name=f"%(class)s_{name}_in_range")


def in_order(earlier: str, later: str) -> models.CheckConstraint:
    condition = models.Q(**{f"{later}__gte": models.F(earlier)})
    return models.CheckConstraint(condition=condition, name=f"%(class)s_{later}_after_{earlier}")
