"""Saving and deleting one record, for forms and the API."""

import hashlib
from collections import defaultdict
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from fleet import kinds, names, rules
from fleet.batch import Batch
from fleet.history import journal
from fleet.history.models import Action
from fleet.storing import card_inputs
from fleet.storing.lock import writing
from fleet.storing.versions import StaleRecordError, version_of


def save_record(record: Any, values: dict[str, Any], author: str, version: str = "", request_key: str = "") -> None:
    """Give `record` these values, by column, and store it; or raise every fault, by column, and store nothing.

    `version` is that of the record as the author saw it. Under a `request_key` that was stored before, nothing is
    written, and `record` becomes the one stored then.
    """
    with writing(author) as action:
        if _was_stored(record, request_key):
            return
        _refresh(record, version)
        _store(record, values)
        if request_key:
            Action.objects.filter(id=action.id).update(request_key=request_key)


def delete_record(record: Any, author: str, version: str = "") -> None:
    kind = kinds.kind_of(record)
    with writing(author):
        _refresh(record, version)
        if users := referring_to(kind.model.objects.filter(pk=record.pk)):
            message = _("%(record)s cannot be deleted while other records refer to it (%(records)s).")
            raise ValidationError(message % {"record": record, "records": counted(users)})
        record.delete()


def request_key_of(*parts: Any) -> str:
    """Give it the request's content too: a page that was gone back to and filled in anew makes a new record."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def referring_to(records: QuerySet[Any]) -> dict[kinds.Kind, QuerySet[Any]]:
    """The records that cannot stand without these, for each kind that has any."""
    found = {
        kind: kind.model.objects.filter(**{f"{field.name}__in": records})
        for kind in kinds.KINDS
        for field in kind.model._meta.concrete_fields
        if field.related_model is records.model
    }
    return {kind: users for kind, users in found.items() if users.exists()}


def counted(records: dict[kinds.Kind, QuerySet[Any]]) -> str:
    return ", ".join(sorted(f"{kind.title.lower()}: {each.count()}" for kind, each in records.items()))


def _store(record: Any, values: dict[str, Any]) -> None:
    kind = kinds.kind_of(record)
    inputs = {column: value for column, value in values.items() if column in kind.inputs}
    for column in values.keys() - inputs.keys():
        value = values[column]
        if type(value) in names.FINDERS and not type(value).objects.filter(pk=value.pk).exists():
            raise ValidationError({column: [_gone()]})
        setattr(record, kind.fields[column].name, value)
    if kind is kinds.WAGONS:
        record.number = names.wagon_number(record.number)
        record.from_cards = False  # someone has now vouched for it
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


def _was_stored(record: Any, request_key: str) -> bool:
    if not request_key:
        return False
    changes = journal.changes_in(type(record)).filter(action__request_key=request_key)
    if not (stored := type(record).objects.filter(pk__in=list(changes.values_list("first_id", flat=True))).last()):
        return False
    record.pk = stored.pk
    record.refresh_from_db()
    return True


def _refresh(record: Any, version: str) -> None:
    """Catch up with whoever wrote while this writer waited for its turn."""
    if record.pk:
        try:
            record.refresh_from_db()
        except record.DoesNotExist as error:
            raise ValidationError({"__all__": [_gone()]}) from error
        if version and version != version_of(record):
            raise StaleRecordError


def _gone() -> str:
    return _("This record has just been deleted by someone else.")
