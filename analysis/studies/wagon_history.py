"""What has happened to one wagon?"""

from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any

import numpy as np
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from analysis.observation.run_line import RunLine, run_line
from fleet import clock, kinds
from fleet.models import Wagon


@dataclass(frozen=True)
class Event:
    sort: str  # built, reading, card, idle, or a kind of repair
    title: str
    start: datetime
    finish: datetime | None = None
    run_km: float | None = None
    counter_km: float | None = None
    month_km: float | None = None
    month: date | None = None  # if it is dated only to the month
    hours: float | None = None
    cost: Decimal | None = None
    kind: kinds.Kind | None = None
    pk: int | None = None
    is_open: bool = False
    is_excluded: bool = False
    height: float = 0  # where it stands on the line of the run, even if it has no run of its own


@dataclass(frozen=True)
class WagonHistory:
    events: list[Event]  # the latest first
    line: RunLine

    @property
    def cards(self) -> int:
        return sum(event.sort == "card" for event in self.events)

    @property
    def readings(self) -> int:
        return sum(event.sort == "reading" for event in self.events)

    @property
    def last_run(self) -> Event | None:
        known = (event for event in self.events if event.run_km is not None and not event.is_excluded)
        latest = max(known, key=lambda event: (clock.day_of(event.start), event.run_km), default=None)
        return None if self.line.since != "build" else latest

    @property
    def last_counter(self) -> Event | None:
        """The latest counter, unless a planned repair has reset it since."""
        for event in self.events:
            if event.sort in ("depot", "overhaul"):
                return None
            if event.counter_km is not None and not event.is_excluded:
                return event
        return None

    @property
    def run_forms(self) -> set[str]:
        """The forms of run that its records give."""
        given = [event for event in self.events if event.kind]
        return {name for name in ("run_km", "counter_km", "month_km") for e in given if getattr(e, name) is not None}

    @property
    def last_depot_repair(self) -> Event | None:
        return next((event for event in self.events if event.sort == "depot"), None)

    @property
    def last_overhaul(self) -> Event | None:
        return next((event for event in self.events if event.sort == "overhaul"), None)


def wagon_history(wagon: Wagon) -> WagonHistory:
    events = [_event(kind, record) for kind in kinds.WAGON_RECORDS for record in kind.records().filter(wagon=wagon)]
    if wagon.built_on:
        events.append(Event("built", _("Built"), clock.start_of(wagon.built_on), run_km=0))
    line = run_line(wagon)
    placed = {pk: datetime.fromtimestamp(moment, UTC) for pk, moment in line.card_moments.items()}
    events = [replace(e, start=placed[e.pk]) if e.sort == "card" and e.pk in placed else e for e in events]
    events.sort(key=lambda event: event.start)
    heights = np.nan_to_num(line.at(np.array([event.start.timestamp() for event in events]))).tolist()
    return WagonHistory([replace(e, height=height) for e, height in zip(events, heights, strict=True)][::-1], line)


def _event(kind: kinds.Kind, record: Any) -> Event:
    shared = {
        "kind": kind,
        "pk": record.pk,
        "run_km": getattr(record, "run_km", None),
        "counter_km": getattr(record, "counter_km", None),
        "cost": getattr(record, "cost", None),
    }
    if kind is kinds.READINGS:
        return Event("reading", _title(kind.noun), clock.instant_of(record.date), month_km=record.month_km, **shared)
    if kind is kinds.CARDS:
        title = _title(kind.noun, record.effective_component, record.known_code or record.fault_code)
        shared |= {"month": record.detected_month, "is_excluded": bool(record.excluded_reason)}
        return Event(
            "card", title, record.detected_at, hours=record.restoration_hours, is_open=record.in_repair, **shared
        )
    start, finish = record.started_at, record.finished_at
    shared |= {"hours": finish and (finish - start).total_seconds() / clock.HOUR, "is_open": finish is None}
    if kind is kinds.IDLE:
        return Event("idle", _title(kind.noun, record.reason), start, finish, **shared)
    return Event(record.kind, _title(record.get_kind_display(), record.enterprise), start, finish, **shared)


def _title(name: str, *details: object) -> str:
    return " · ".join([str(capfirst(name)), *(str(detail) for detail in details if detail)])
