"""Reading the journal: a record's changes, and records as they were."""

from collections.abc import Iterable
from typing import Any

from django.db.models import Exists, F, OuterRef, Q, QuerySet

from fleet.journal.models import Change, Operation


def changes_in(model: Any) -> QuerySet[Change]:
    return Change.objects.filter(table=model._meta.db_table)


def changes_of(model: Any, pk: int) -> QuerySet[Change]:
    """The newest first."""
    in_run = Q(last_id__gt=F("first_id"), first_id__lte=pk, last_id__gte=pk)
    return changes_in(model).filter(Q(first_id=pk) | in_run).select_related("action").order_by("-id")


def deletions(model: Any) -> QuerySet[Change]:
    """The last deletion of each record that is still gone, the newest first."""
    every = changes_in(model).filter(operation=Operation.DELETED)
    again = every.filter(first_id=OuterRef("first_id"), id__gt=OuterRef("id"))
    return every.filter(~Exists(model.objects.filter(pk=OuterRef("first_id"))), ~Exists(again)).order_by("-id")


def fields_by_column(model: Any) -> dict[str, Any]:
    return {field.column: field for field in model._meta.concrete_fields}


def value_of(field: Any, written: Any) -> Any:
    """A value from the journal's JSON, as the database would give it."""
    return None if written is None else field.to_python(str(written) if isinstance(written, float) else written)


def deleted_value(field: Any, row: dict[str, Any]) -> Any:
    """A column that is newer than the deletion takes its default."""
    if field.column in row:
        return value_of(field, row[field.column])
    return None if field.null else field.get_default()


def last_known(model: Any, ids: Iterable[int]) -> dict[int, Any]:
    """These records as they are, or as they were when deleted, together with the records that they refer to."""
    wanted, fields = set(ids), model._meta.concrete_fields
    found: dict[int, Any] = model.objects.in_bulk(wanted)
    for change in deletions(model).filter(first_id__in=wanted - found.keys()):
        found[change.first_id] = model(**{field.attname: deleted_value(field, change.values) for field in fields})
    attach_related(model, list(found.values()))
    return found


def attach_related(model: Any, records: list[Any]) -> None:
    """Give these records the ones that they refer to, deleted or not."""
    for field in model._meta.concrete_fields:
        if field.is_relation:
            related = last_known(field.related_model, {getattr(each, field.attname) for each in records} - {None})
            for record in records:
                field.set_cached_value(record, related.get(getattr(record, field.attname)))
