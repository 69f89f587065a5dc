"""A valid record of any kind, made up from its columns, so that a new kind is tested without a list of its own."""

import io

from django.db import models

from fleet.attachments import contents
from fleet.kinds import ATTACHMENTS, KINDS, kind_of
from fleet.models import MonthField
from fleet.notation.values import read_value
from fleet.storing.records import save_record

# By the kind's name: values that its rules need beyond the made-up ones.
NEEDED = {"wheels": {"flange_1l": "28"}}


def _attached():
    file = io.BytesIO(b"Example")
    contents.store(file, digest := contents.digest_of(file))
    return {"sha256": digest, "card": _text(ATTACHMENTS.fields["card"])}


NEEDED |= {"claims": {"party": "Example"}, "actions": {"problem": "Example"}, "attachments": _attached}


def example(kind):
    """Return texts by column for the required columns and the run. A relation names the newest stored record."""
    columns = [*kind.required, *(["run_since_repair_km"] if "run_since_repair_km" in kind.fields else [])]
    needed = NEEDED.get(kind.name, {})
    return {column: _text(kind.fields[column]) for column in columns} | (needed() if callable(needed) else needed)


def store_example(kind):
    values = {column: _value(kind.fields[column], text) for column, text in example(kind).items()}
    record = kind.model()
    save_record(record, values, "")
    return record


def store_missing_kinds():
    """Give each kind that has no record one."""
    for kind in KINDS:
        if not kind.model.objects.exists():
            store_example(kind)


def _text(field):
    if field.is_relation:
        return str(kind_of(field.related_model).name_of(field.related_model.objects.latest("id")))
    if field.choices:
        return field.flatchoices[0][0]
    if isinstance(field, models.DateField):
        return "2023-05" if isinstance(field, MonthField) else "2023-05-17"
    if isinstance(field, models.IntegerField):
        return "2020"
    return "Example" if isinstance(field, models.CharField) else "30"


def _value(field, text):
    if field.is_relation:
        return kind_of(field.related_model).find(text)
    return text if isinstance(field, models.CharField) else read_value(field, text)
