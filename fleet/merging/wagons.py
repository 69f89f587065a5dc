"""Merging two records of one wagon, as when it was entered again under a new number."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _

from fleet import kinds, names
from fleet.batch import Batch
from fleet.history.checks import named, require_sound, stored_batch
from fleet.journal.models import Source
from fleet.merging.replacing import replace_records
from fleet.models import Wagon
from fleet.storing import bulk
from fleet.storing.lock import writing

FILLED = ("maker", "service_ends_on", "depot_norm_km", "owner", "home_depot")


def merge_wagons(kept_id: int, other_id: int, author: str) -> None:
    """Give one wagon the other's records and numbers, and delete the other; or raise the cause and change nothing."""
    with writing(author, way=Source.MERGE):
        wagons = Wagon.objects.select_related("model").in_bulk([kept_id, other_id])
        if kept_id == other_id:
            raise ValidationError(_("This number belongs to the same record. Give the other record's number."))
        if len(wagons) < 2:
            raise ValidationError(_("This record has just been deleted by someone else."))
        kept, other = wagons[kept_id], wagons[other_id]
        if kept.model.simulated != other.model.simulated:
            raise ValidationError(_("A simulated wagon cannot be merged with a real one."))
        owned = [kind for kind in kinds.KINDS if kind.has_wagon]
        moved = {kind: _without_duplicates(kind, kept, other) for kind in owned}
        try:
            with transaction.atomic():
                replace_records(kinds.WAGONS, {other.pk: kept.pk})
        except IntegrityError as error:
            raise ValidationError(_("The two wagons have records that contradict each other.")) from error
        _take_over(kept, other)
        wagon = Batch.of(kinds.WAGONS, kept, {})
        require_sound(wagon)
        bulk.update(wagon)
        for each in kinds.WAGONS.implied(wagon):
            bulk.store(each.batch)
        for kind, ids in moved.items():
            require_sound(stored_batch(kind, ids))


def _take_over(kept: Wagon, other: Wagon) -> None:
    """The kept record's own values stand, its write-off among them. Its service begins at the earlier of the two."""
    kept.former_number = names.former_text(kept.number, other.former_number, other.number, kept.former_number)
    for name in FILLED:
        if getattr(kept, name) in (None, ""):
            setattr(kept, name, getattr(other, name))
    kept.built_on = min(filter(None, (kept.built_on, other.built_on)), default=None)
    starts = [each.observed_from for each in (kept, other) if not each.from_cards]
    kept.observed_from = min(filter(None, starts)) if starts and all(starts) else None
    kept.from_cards = kept.from_cards and other.from_cards


def _without_duplicates(kind: kinds.Kind, kept: Wagon, other: Wagon) -> list[int]:
    """Delete the records of one kind that both wagons have, and return the ids of the other wagon's that are left."""
    fields = [field.name for field in kind.model._meta.concrete_fields]
    own, theirs = (list(kind.model.objects.filter(wagon=each).order_by("id").values(*fields)) for each in (kept, other))
    for record in theirs:
        record["wagon"] = kept.pk
    twins: dict[Any, list[int]] = {}
    for record in own:
        twins.setdefault(_values(record), []).append(record["id"])
    successors = {record["id"]: twins[_values(record)].pop(0) for record in theirs if twins.get(_values(record))}
    for records, wagon in ((own, other), (theirs, kept)):
        left = [record | {"wagon": wagon.pk} for record in records if record["id"] not in successors]
        batch = Batch.of_rows(kind, fields, [list(record.values()) for record in left])
        for index, pk in kind.placeholders(batch).items():
            if pk not in successors and pk not in successors.values():
                successors[pk] = left[index]["id"]
    if not kind.key_repeats:
        keys = {_key(kind, record) for record in own if record["id"] not in successors}
        if clash := next((each for each in theirs if each["id"] not in successors and _key(kind, each) in keys), None):
            message = _("%(record)s is on record for both wagons, with different values. Delete one of the two first.")
            raise ValidationError(message % {"record": named(kind.model.objects.get(pk=clash["id"]))})
    replace_records(kind, successors)
    return [record["id"] for record in theirs if record["id"] not in successors]


def _values(record: dict[str, Any]) -> tuple[Any, ...]:
    return tuple(value for name, value in record.items() if name != "id")


def _key(kind: kinds.Kind, record: dict[str, Any]) -> tuple[Any, ...]:
    return kind.match_key([record[name] for name in kind.key])
