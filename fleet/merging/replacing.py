"""Deleting records in favour of others."""

from fleet.batch import Batch
from fleet.declaration import Kind
from fleet.storing import bulk


def replace_records(kind: Kind, successors: dict[int, int]) -> None:
    """Delete the records whose ids are the keys. Whatever referred to one then refers to its successor."""
    if not successors:
        return
    for other in Kind.declared():
        for link in (each for each in other.relations if each.related_model is kind.model):
            users = other.model.objects.filter(**{f"{link.name}__in": successors}).values_list("id", link.attname)
            bulk.update(Batch.of_rows(other, ("id", link.name), [(pk, successors[old]) for pk, old in users]))
    kind.model.objects.filter(id__in=successors).delete()
