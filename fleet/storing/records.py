"""Saving and deleting one record, for forms and the API."""

import hashlib
from collections import defaultdict
from collections.abc import Callable
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Model, QuerySet
from django.utils.translation import gettext as _

from fleet import rules
from fleet.batch import Batch, Fault
from fleet.declaration import Kind
from fleet.journal import changes as journal
from fleet.journal.models import Action, Operation, Source
from fleet.storing import bulk
from fleet.storing.lock import writing
from fleet.storing.versions import StaleRecordError, version_of


def save_record(
    record: Any,
    values: dict[str, Any],
    author: str,
    version: str = "",
    request_key: str = "",
    last_check: Callable[[Batch], None] | None = None,
) -> None:
    """Give `record` these values, by column, and store it; or raise every fault, by column, and store nothing.

    `version` is that of the record as the author saw it. Under a `request_key` that was stored before, nothing is
    written, and `record` becomes the one stored then. `last_check` sees the valid record, and raises to stop it.
    """
    with writing(author) as action:
        if _was_stored(record, request_key):
            return
        _refresh(record, version)
        _store(record, values, last_check)
        if request_key:
            Action.objects.filter(id=action.id).update(request_key=request_key)


def delete_record(record: Any, author: str, version: str = "") -> None:
    kind = Kind.of(record)
    with writing(author):
        _refresh(record, version)
        if users := referring_to(kind.model.objects.filter(pk=record.pk)):
            message = _("%(record)s cannot be deleted while other records refer to it (%(records)s).")
            raise ValidationError(message % {"record": record, "records": counted(users)})
        if refusal := kind.deletion_refusal(record):
            raise ValidationError(refusal)
        record.delete()


def request_key_of(*parts: Any) -> str:
    """Give it the request's content too: a page that was gone back to and filled in anew makes a new record."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def referring_to(records: QuerySet[Any]) -> dict[Kind, QuerySet[Any]]:
    """The records that cannot stand without these, for each kind that has any."""
    found = {
        kind: kind.model.objects.filter(**{f"{field.name}__in": records})
        for kind in Kind.declared()
        for field in kind.model._meta.concrete_fields
        if field.related_model is records.model
    }
    return {kind: users for kind, users in found.items() if users.exists()}


def counted(records: dict[Kind, QuerySet[Any]]) -> str:
    return ", ".join(sorted(f"{kind.title.lower()}: {each.count()}" for kind, each in records.items()))


def _store(record: Any, values: dict[str, Any], last_check: Callable[[Batch], None] | None) -> None:
    kind = Kind.of(record)
    values = kind.edited(record, values)
    wagon = values.get(kind.column_of("wagon")) if record.pk and kind.has_wagon else None
    if wagon and wagon.pk != record.wagon_id:
        reclaimed = _reclaim_implied(kind, record)
        values = values if any(map(values.get, reclaimed)) else values | reclaimed
    inputs = {column: value for column, value in values.items() if column in kind.inputs}
    for column in values.keys() - inputs.keys():
        value = values[column]
        if isinstance(value, Model) and not type(value)._default_manager.filter(pk=value.pk).exists():
            raise ValidationError({column: [_gone()]})
        setattr(record, kind.renamed.get(column, column), value)
    batch = Batch.of(kind, record, inputs)
    _refuse(kind, kind.complete(batch))
    if not record.pk:
        _supersede(batch)
    _refuse(kind, rules.faults_of(batch))
    if last_check:
        last_check(batch)
    for field in kind.model._meta.concrete_fields:
        setattr(record, field.attname, batch[field.name][0])
    record.save()
    for each in kind.implied(batch):
        bulk.store(each.batch)


def _reclaim_implied(kind: Kind, record: Any) -> dict[str, Any]:
    """Delete what saving this record added to its present wagon, and return the inputs that add it to another."""
    saves = journal.changes_of(kind.model, record.pk).filter(action__way=Source.EDIT).values("action")
    inputs: dict[str, Any] = {}
    for other in Kind.declared() if kind.inputs else ():
        created = journal.changes_in(other.model).filter(action__in=saves, operation=Operation.CREATED)
        if other.has_wagon:
            for implied in other.model.objects.filter(
                wagon=record.wagon_id, id__in=created.values("first_id")
            ).order_by("id"):
                if naming := kind.inputs_naming(implied):
                    inputs = naming
                    implied.delete()
    return inputs


def _supersede(batch: Batch) -> None:
    """Make a new record the update of a stored one, if its kind says that it takes that one's place."""
    if pk := batch.kind.superseded(batch).get(0):
        names = [field.name for field in batch.kind.model._meta.concrete_fields]
        stored = batch.kind.model.objects.values(*names).get(pk=pk)
        given = {name: values[0] for name, values in batch.columns.items() if values[0] != ""}
        batch.columns |= {name: [value] for name, value in batch.kind.updated(stored, given).items()}


def _refuse(kind: Kind, faults: list[Fault]) -> None:
    messages = defaultdict(list)
    for fault in faults:
        messages[kind.column_of(fault.field)].append(fault.message)
    if messages:
        raise ValidationError(dict(messages))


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
