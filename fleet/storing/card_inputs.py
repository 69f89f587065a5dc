"""What a card's unstored columns do: the end of the repair gives its hours, and the last repair becomes a record."""

from collections import defaultdict
from datetime import date
from typing import Any

from fleet import clock, kinds
from fleet.batch import Batch
from fleet.models import PlannedRepair, RepairKind
from fleet.rules.cards import hours_between
from fleet.storing import bulk


def derive_restoration(cards: Batch) -> None:
    if any(cards["restored_at"]):
        columns = zip(cards["restoration_hours"], cards["detected_at"], cards["restored_at"], strict=True)
        cards.columns["restoration_hours"] = [
            hours_between(start, end) if hours is None and start and end else hours for hours, start, end in columns
        ]


def record_last_repairs(cards: Batch) -> int:
    """Store each last repair that is not on record for its day, and say how many. Their length is unknown: 0 h."""
    columns = [cards[name] for name in ("wagon", "last_repair_on", "last_repair_kind", "last_repair_enterprise")]
    new: dict[tuple[int, date], tuple[Any, ...]] = {}
    for place in naming_new_repairs(cards):
        wagon, day, kind, enterprise = (column[place] for column in columns)
        noon = clock.instant_of(day)
        new.setdefault((wagon, day), (wagon, kind or RepairKind.DEPOT.value, noon, noon, enterprise or ""))
    names = ("wagon", "kind", "started_at", "finished_at", "enterprise")
    bulk.insert(Batch.of_rows(kinds.REPAIRS, names, list(new.values())))
    return len(new)


def naming_new_repairs(cards: Batch) -> list[int]:
    """The places of the cards whose last repair is not on record."""
    if not any(cards["last_repair_on"]):
        return []
    known: dict[int, list[tuple[date, date]]] = defaultdict(list)
    stored = PlannedRepair.objects.filter(wagon_id__in=set(cards["wagon"])).exclude(kind=RepairKind.MAINTENANCE)
    for wagon, start, end in stored.values_list("wagon_id", "started_at", "finished_at"):
        known[wagon].append((clock.day_of(start), clock.day_of(end) if end else date.max))
    return [
        place
        for place, (wagon, day) in enumerate(zip(cards["wagon"], cards["last_repair_on"], strict=True))
        if day and not any(start <= day <= end for start, end in known[wagon])
    ]
