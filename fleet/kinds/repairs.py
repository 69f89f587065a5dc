"""Planned repairs, and those that a card or a list of wagons only names by a day."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

from django.db.models import DateField
from django.db.models.functions import Cast, TruncDate
from django.utils.translation import gettext_lazy

from fleet import clock
from fleet.batch import Batch
from fleet.declaration import TimelineEvent, Titles, event_title
from fleet.kinds.idle import stop_event
from fleet.kinds.phrases import COUNTERS, RUN, stop_phrases
from fleet.kinds.runs import RunKind
from fleet.models import PlannedRepair, RepairKind
from fleet.models.runs import RUN_FIELDS
from fleet.rules import dates
from fleet.rules.cautions import repair_has_no_twin

# A repair is named by the day of its end. Where a record gives no length, that day may be this long after the start.
LONGEST_REPAIR = timedelta(days=31)


class StoredRepair(NamedTuple):
    id: int
    kind: str
    started_at: datetime
    finished_at: datetime | None
    named_only: bool

    def is_on(self, day: date) -> bool:
        if self.named_only:
            return abs(day - clock.day_of(self.started_at)) <= LONGEST_REPAIR
        if self.finished_at is None:
            return clock.day_of(self.started_at) <= day
        return _covers(self.started_at, self.finished_at, day)


class PlannedRepairs(RunKind):
    name = "repairs"
    route = "planned-repairs"
    model = PlannedRepair
    columns = (
        "number",
        "kind",
        "started_at",
        "finished_at",
        "run_km",
        "cost",
        "enterprise",
        *RUN_FIELDS[1:],
        "warranty_months",
    )
    key = ("wagon", "kind", "started_at")
    dated_by = "started_at"
    listed = ("started_at", "finished_at", "number", "kind", "run_km", "cost", "enterprise")
    rules = (dates.stops_end_after_start,)
    cautions = (repair_has_no_twin,)
    tab_order = 30
    hints = {**RunKind.hints, "warranty_months": gettext_lazy("If blank, until the next planned repair.")}

    titles = Titles({"repair"}, rank=5)
    phrases = {
        **stop_phrases("repair planned wagon", notices=True),
        "kind": ["kind / repair planned", "~repair / planned", "~kind code / repair"],
        "run_km": [*RUN, "run repair|date / wagon"],
        **COUNTERS,
        "run_since_repair_km": [*COUNTERS["run_since_repair_km"], "~between run / repair"],
        "cost": ["cost / repair whole", "~price / repair"],
        "enterprise": ["enterprise / repair name", "~who restoration|repair", "~~station repair / number"],
    }

    def event(self, record: Any) -> TimelineEvent:
        return stop_event(record.kind, event_title(record.get_kind_display(), record.enterprise), record)

    def edited(self, record: Any, values: dict[str, Any]) -> dict[str, Any]:
        changed = any(value != self.given_value(record, column) for column, value in values.items() if record.pk)
        return values | {"named_only": False} if changed else values

    def placeholders(self, batch: Batch) -> dict[int, int]:
        """A repair's own record replaces the one that was made when a card or a list of wagons named it."""
        named = PlannedRepair.objects.filter(wagon_id__in=set(batch["wagon"]), named_only=True)
        stored = stored_repairs(named.values_list("wagon_id", flat=True))
        found = {}
        for index, (wagon, kind, start, end) in enumerate(batch.rows("wagon", "kind", "started_at", "finished_at")):
            own = stored.get(wagon, []) if kind != RepairKind.MAINTENANCE else []
            if any((each.kind, each.started_at) == (kind, start) and not each.named_only for each in own):
                continue
            for each in own:
                if each.named_only and _covers(start, end or start, clock.day_of(each.started_at)):
                    found[index] = each.id
                    break
        return found

    def updated(self, stored: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
        record = super().updated(stored, given) | {"named_only": False}
        if stored["named_only"] and given.get("finished_at") is None:
            record["finished_at"] = max(record["finished_at"], record["started_at"])
        return record

    def days_of_run(self) -> tuple[Any, Any]:
        """A repair's counter is the length of the cycle that it ends, so it counts from the repair before."""
        day = TruncDate("started_at")
        return day, Cast(day - timedelta(days=1), DateField())


REPAIRS = PlannedRepairs()


def stored_repairs(wagons: Iterable[int | None]) -> dict[int | None, list[StoredRepair]]:
    """Return the depot repairs and overhauls of these wagons, by wagon."""
    found: dict[int | None, list[StoredRepair]] = defaultdict(list)
    stored = PlannedRepair.objects.filter(wagon_id__in=set(filter(None, wagons))).exclude(kind=RepairKind.MAINTENANCE)
    for wagon, *values in stored.order_by("started_at").values_list("wagon_id", *StoredRepair._fields):
        found[wagon].append(StoredRepair(*values))
    return found


class NamedRepairs:
    """Collects the repairs that records name by a day, leaving out those that are on record."""

    def __init__(self, wagons: Iterable[int | None]) -> None:
        self.known = stored_repairs(wagons)
        self.rows: list[tuple[Any, ...]] = []

    def on(self, wagon: int | None, day: date) -> StoredRepair | None:
        found = (each for each in self.known[wagon] if each.is_on(day))
        return min(found, key=lambda each: each.kind != RepairKind.OVERHAUL, default=None)

    def add(self, wagon: int | None, day: date, kind: str, enterprise: str = "") -> None:
        """The length of such a repair is not known, so it starts and ends at noon."""
        if not self.on(wagon, day):
            noon = clock.instant_of(day)
            self.rows.append((wagon, kind, noon, noon, enterprise, True))
            self.known[wagon].append(StoredRepair(0, kind, noon, noon, True))

    def batch(self) -> Batch:
        names = ("wagon", "kind", "started_at", "finished_at", "enterprise", "named_only")
        return Batch.of_rows(REPAIRS, names, self.rows)


def _covers(start: datetime, end: datetime, day: date) -> bool:
    return clock.day_of(start) <= day <= clock.day_of(end if end > start else start + LONGEST_REPAIR)
