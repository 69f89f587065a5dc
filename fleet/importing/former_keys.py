"""The keys that stored records had before they were corrected, by which an old file still names them."""

from collections import defaultdict
from typing import Any

from fleet.declaration import Kind
from fleet.journal import changes as journal
from fleet.journal.models import Operation

Values = tuple[Any, ...]


def former_keys(kind: Kind) -> dict[Values, list[int]]:
    """Return the ids of the stored records that once had each key, in the form of `Kind.match_key`."""
    fields = [kind.model._meta.get_field(name) for name in kind.key]
    edits = journal.changes_in(kind.model).filter(
        operation=Operation.CHANGED, values__has_any_keys=[field.column for field in fields]
    )
    stored = kind.model.objects.filter(id__in=edits.values("first_id")).values_list("id", *kind.key)
    keys, found = {pk: list(key) for pk, *key in stored}, defaultdict(list)
    for pk, values in edits.order_by("-id").values_list("first_id", "values") if keys else ():
        if pk in keys:
            keys[pk] = [
                journal.value_of(field, values[field.column][0]) if field.column in values else value
                for field, value in zip(fields, keys[pk], strict=True)
            ]
            found[kind.match_key(keys[pk])].append(pk)
    return dict(found)
