"""The checks on records that are restored, reverted by undoing an import, or merged."""

from collections.abc import Iterator, Sequence
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from fleet import kinds, rules
from fleet.batch import Batch
from fleet.journal import changes as journal

Item = TypeVar("Item")
RECORDS_AT_ONCE = 20_000
MOST_CAUSES = 10


def in_parts(ids: Sequence[Item]) -> Iterator[Sequence[Item]]:
    return (ids[start : start + RECORDS_AT_ONCE] for start in range(0, len(ids), RECORDS_AT_ONCE))


def stored_batch(kind: kinds.Kind, ids: Sequence[int]) -> Batch:
    """Return those of these records that are still stored."""
    names = [field.name for field in kind.model._meta.concrete_fields]
    return Batch.of_rows(kind, names, list(kind.model.objects.filter(pk__in=ids).values_list(*names)))


def require_present(batch: Batch) -> None:
    """What the batch refers to must be there: if it was deleted on another occasion, it does not come back unasked."""
    for field in batch.kind.model._meta.concrete_fields:
        if model := field.related_model:
            needed = set(batch[field.name]) - {None}
            if gone := sorted(needed - set(model.objects.filter(pk__in=needed).values_list("pk", flat=True))):
                message = _("%(record)s is needed, but has been deleted. Bring it back first.")
                records = journal.last_known(model, gone[:MOST_CAUSES]).values()
                raise ValidationError([message % {"record": named(record)} for record in records])


def require_sound(batch: Batch) -> None:
    """Raise the first few of the rules' objections, each with the record that it is about."""
    if faults := rules.faults_of(batch)[:MOST_CAUSES]:
        records = journal.last_known(batch.kind.model, (batch["id"][fault.index] for fault in faults))
        raise ValidationError([f"{named(records[batch['id'][fault.index]])}: {fault.message}" for fault in faults])


def named(record: Any) -> str:
    return f"{kinds.kind_of(record).noun.capitalize()} {record}"
