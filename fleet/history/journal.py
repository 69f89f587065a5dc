"""Looking through the journal: deleted records and past imports."""

from django.db.models import QuerySet

from fleet import names
from fleet.declaration import Kind
from fleet.journal.changes import changes_in, changes_of, deletions, last_known
from fleet.journal.models import Action, Change, Source
from fleet.models import Wagon

__all__ = ["changes_in", "changes_of", "deleted_records", "deletions", "imports", "last_known"]


def deleted_records(kind: Kind, number: str = "") -> QuerySet[Change]:
    """Return the deletions, of one wagon if `number` is given, without what an import created and dropped."""
    found = deletions(kind.model).exclude(action__way=Source.IMPORT).select_related("action")
    return _of_wagon(kind, found, names.wagon_number(number)) if number else found


def imports() -> QuerySet[Action]:
    return Action.objects.filter(way=Source.IMPORT).select_related("undoing").order_by("-id")


def _of_wagon(kind: Kind, deleted: QuerySet[Change], number: str) -> QuerySet[Change]:
    if kind.model is Wagon:
        return deleted.filter(values__number=number)
    link = kind.model._meta.get_field(kind.belongs_to)
    owner = Kind.of(link.related_model)
    stored = owner.model.objects.filter(**{f"{owner.wagon_path}__in": names.wagon_ids([number]).values()})
    gone = _of_wagon(owner, deletions(owner.model), number).values_list("first_id", flat=True)
    return deleted.filter(**{f"values__{link.column}__in": [*stored.values_list("pk", flat=True), *gone]})
