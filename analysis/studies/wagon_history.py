"""What has happened to one wagon?"""

from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from typing import Any

import numpy as np
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from fleet import clock, kinds
from fleet.models import Wagon


@dataclass(frozen=True)
class Event:
    sort: str  # built, reading, card, idle, or a kind of repair
    title: str
    start: datetime
    finish: datetime | None = None
    run_km: float | None = None
    hours: float | None = None
    cost: Decimal | None = None
    kind: kinds.Kind | None = None
    pk: int | None = None
    is_open: bool = False
    height: float = 0  # where it stands on the line of the run, even if it has no run of its own


@dataclass(frozen=True)
class WagonHistory:
    events: list[Event]  # the latest first

    @property
    def cards(self) -> int:
        return sum(event.sort == "card" for event in self.events)

    @property
    def last_run(self) -> Event | None:
        known = (event for event in self.events if event.run_km is not None)
        return max(known, key=lambda event: event.run_km or 0, default=None)

    @property
    def last_overhaul(self) -> Event | None:
        return next((event for event in self.events if event.sort == "overhaul"), None)


def wagon_history(wagon: Wagon) -> WagonHistory:
    events = [_event(kind, record) for kind in kinds.WAGON_RECORDS for record in kind.records().filter(wagon=wagon)]
    if wagon.built_on:
        events.append(Event("built", _("Built"), clock.start_of(wagon.built_on), run_km=0))
    events.sort(key=lambda event: event.start)
    known = np.array([(e.start.timestamp(), e.run_km) for e in events if e.run_km is not None] or [(0, 0)])
    heights = np.interp([event.start.timestamp() for event in events], known[:, 0], known[:, 1]).tolist()
    return WagonHistory(
        [replace(e, height=e.run_km or height) for e, height in zip(events, heights, strict=True)][::-1]
    )


def _event(kind: kinds.Kind, record: Any) -> Event:
    shared = {
        "kind": kind,
        "pk": record.pk,
        "run_km": getattr(record, "run_km", None),
        "cost": getattr(record, "cost", None),
    }
    if kind is kinds.READINGS:
        return Event("reading", _title(kind.noun), clock.instant_of(record.date), **shared)
    if kind is kinds.CARDS:
        title = _title(kind.noun, record.effective_component, record.known_code or record.fault_code)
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
