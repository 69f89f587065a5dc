"""A record's version: a digest of its values, by which a writer shows that it saw the record as it is."""

import hashlib
from copy import copy
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from fleet.journal import changes as journal
from fleet.journal.models import Change, Operation


class StaleRecordError(ValidationError):
    def __init__(self) -> None:
        super().__init__(_("This record has changed since you read it, so nothing was saved. Read it again."))


def version_of(record: Any) -> str:
    values = [_plain(getattr(record, field.attname)) for field in record._meta.concrete_fields]
    return hashlib.sha256(repr(values).encode()).hexdigest()[:20]


def as_it_was(record: Any, version: str) -> tuple[Any, list[Change]] | None:
    """The record in that version and the changes since, if it ever had that version."""
    earlier, since, fields = copy(record), [], journal.fields_by_column(record)
    for change in journal.changes_of(type(record), record.pk).filter(operation=Operation.CHANGED):
        since.append(change)
        for column in change.values.keys() & fields.keys():
            setattr(earlier, fields[column].attname, journal.value_of(fields[column], change.values[column][0]))
        if version_of(earlier) == version:
            journal.attach_related(type(record), [earlier])
            return earlier, since
    return None


def _plain(value: Any) -> Any:
    """Equal values in one spelling, whatever their zone or trailing zeros."""
    if isinstance(value, datetime):
        return value.timestamp()
    return float(value) if isinstance(value, Decimal) else value
