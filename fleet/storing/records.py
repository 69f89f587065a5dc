"""Saving and deleting one record, for forms and the API."""

from collections import Counter, defaultdict
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import ProtectedError
from django.utils.translation import gettext as _

from fleet import kinds, names, rules
from fleet.batch import Batch
from fleet.storing import card_inputs
from fleet.storing.lock import writing


def save_record(record: Any, values: dict[str, Any]) -> None:
    """Give `record` these values, by column, and store it; or raise every fault, by column, and store nothing."""
    kind = kinds.kind_of(record)
    inputs = {column: value for column, value in values.items() if column in kind.inputs}
    with writing():
        _refresh(record, values)
        for column in values.keys() - inputs.keys():
            setattr(record, kind.fields[column].name, values[column])
        if kind is kinds.WAGONS:
            record.number = names.wagon_number(record.number)
        batch = Batch.of(kind, record, inputs)
        if kind is kinds.CARDS and "restoration_hours" not in values and inputs.get("restored_at"):
            batch.columns["restoration_hours"] = [None]
        faults = defaultdict(list)
        for fault in rules.faults_of(batch):
            faults[kind.column_of(fault.field)].append(fault.message)
        if faults:
            raise ValidationError(dict(faults))
        if kind is kinds.CARDS:
            card_inputs.derive_restoration(batch)
            card_inputs.record_last_repairs(batch)
            [record.restoration_hours] = batch["restoration_hours"]
        record.save()


def delete_record(record: Any) -> None:
    try:
        with writing():
            record.delete()
    except ProtectedError as error:
        counts = Counter(kinds.kind_of(each).title.lower() for each in error.protected_objects)
        listed = ", ".join(f"{title}: {count}" for title, count in sorted(counts.items()))
        message = _("%(record)s cannot be deleted while other records refer to it (%(records)s).")
        raise ValidationError(message % {"record": record, "records": listed}) from error


def _refresh(record: Any, values: dict[str, Any]) -> None:
    """Catch up with whoever wrote while this writer waited for its turn."""
    gone = _("This record has just been deleted by someone else.")
    if record.pk:
        try:
            record.refresh_from_db()
        except record.DoesNotExist as error:
            raise ValidationError({"__all__": [gone]}) from error
    for column, value in values.items():
        if type(value) in names.FINDERS and not type(value).objects.filter(pk=value.pk).exists():
            raise ValidationError({column: [gone]})
