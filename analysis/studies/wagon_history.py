"""What has happened to one wagon?"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime
from decimal import Decimal

import numpy as np
from django.utils.translation import gettext as _

from analysis.observation.run_line import RunLine, run_line
from fleet import clock, kinds
from fleet.models import Wagon


@dataclass(frozen=True)
class Event:
    sort: str  # built, or what the record's kind calls it: reading, card, idle, a kind of repair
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
        """The latest run since the build, whether a record gives it or counters add up to it."""
        if self.line.since != "build" or not self.line.km.any():
            return None
        return Event("reading", "", datetime.fromtimestamp(self.line.moments[-1], UTC), run_km=float(self.line.km[-1]))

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
    events = list(_events(wagon))
    if wagon.built_on:
        events.append(Event("built", _("Built"), clock.start_of(wagon.built_on), run_km=0))
    line = run_line(wagon)
    placed = {pk: datetime.fromtimestamp(moment, UTC) for pk, moment in line.card_moments.items()}
    events = [replace(e, start=placed[e.pk]) if e.sort == "card" and e.pk in placed else e for e in events]
    events.sort(key=lambda event: event.start)
    heights = np.nan_to_num(line.at(np.array([event.start.timestamp() for event in events]))).tolist()
    return WagonHistory([replace(e, height=height) for e, height in zip(events, heights, strict=True)][::-1], line)


def _events(wagon: Wagon) -> Iterator[Event]:
    for kind in (each for each in kinds.KINDS if each.wagon_path and each.dated_by):
        for record in kind.records().filter(**{str(kind.wagon_path): wagon}):
            if event := kind.event(record):
                yield Event(
                    **vars(event),
                    run_km=getattr(record, "run_km", None),
                    counter_km=getattr(record, "counter_km", None),
                    month_km=getattr(record, "month_km", None),
                    cost=getattr(record, "cost", None),
                    month=getattr(record, kind.month_field) if kind.month_field and kind.month_hides_day else None,
                    is_excluded=bool(kind.excluded_by and getattr(record, kind.excluded_by)),
                    kind=kind,
                    pk=record.pk,
                )
