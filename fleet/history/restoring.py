"""Bringing a deleted record back, under the rules that a new one must keep to."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.utils.translation import gettext as _

from fleet import kinds
from fleet.batch import Batch
from fleet.history.checks import in_parts, require_present, require_sound
from fleet.journal import changes as journal
from fleet.journal.models import Change, Source
from fleet.storing import bulk
from fleet.storing.lock import writing

Ids = dict[kinds.Kind, set[int]]


def restore(kind: kinds.Kind, pk: int, author: str, may: Callable[[str], bool]) -> int:
    """Bring back the record under its old id, with its belongings and with what they refer to. Says how many came."""
    with writing(author, way=Source.RESTORE):
        deletion = journal.deletions(kind.model).filter(first_id=pk).first()
        if deletion is None:
            raise ValidationError(_("This record is not deleted."))
        wanted = _deleted_with(kind, deletion)
        for each in filter(wanted.get, kinds.KINDS):
            if not may(each.permission("add")):
                raise PermissionDenied(_("Your role may not bring back %(kind)s.") % {"kind": each.title.lower()})
            for ids in in_parts(sorted(wanted[each])):
                batch = _batch(each, ids)
                require_present(batch)
                require_sound(batch)
                bulk.insert(batch)
    return sum(map(len, wanted.values()))


def _deleted_with(kind: kinds.Kind, deletion: Change) -> Ids:
    def along(other: kinds.Kind) -> Any:
        return journal.deletions(other.model).filter(action_id=deletion.action_id).order_by()

    wanted: Ids = defaultdict(set, {kind: {deletion.first_id}})
    for other in kinds.KINDS:
        link = other.model._meta.get_field(other.belongs_to) if other.belongs_to else None
        if link and (owners := wanted[kinds.kind_of(link.related_model)]):
            pairs = along(other).values_list("first_id", f"values__{link.column}").iterator()
            wanted[other] |= {pk for pk, owner_id in pairs if owner_id in owners}
    for user in reversed(kinds.KINDS):
        for field in user.relations if wanted[user] else ():
            used = kinds.kind_of(field.related_model)
            rows = along(user).filter(first_id__in=wanted[user]).values_list(f"values__{field.column}", flat=True)
            wanted[used] |= set(along(used).filter(first_id__in=set(rows)).values_list("first_id", flat=True))
    return wanted


def _batch(kind: kinds.Kind, ids: Sequence[int]) -> Batch:
    rows = list(journal.deletions(kind.model).filter(first_id__in=ids).values_list("values", flat=True))
    fields = kind.model._meta.concrete_fields
    return Batch(kind, len(rows), {each.name: [journal.deleted_value(each, row) for row in rows] for each in fields})
