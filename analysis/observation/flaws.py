"""Finding the records that are probably wrong or incomplete. Each search gives the worst first."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from analysis.observation.observed import Observation
from analysis.observation.split_stops import extra_cards
from analysis.stats.estimate import Flags, Floats, Indexes
from fleet import clock, kinds
from fleet.models.runs import counter_km

SORTS = (kinds.WAGONS, kinds.READINGS, kinds.REPAIRS, kinds.CARDS, kinds.IDLE)  # the first four, as `Runs` has them
TWIN_DAYS = 1


class InARow:
    """Arrays that are indexed as if they were joined end to end. Really joining them would copy all the readings."""

    def __init__(self, parts: list[Any], convert: list[Callable[[Any], Any]] | None = None) -> None:
        self.parts, self.convert = parts, convert or [np.asarray] * len(parts)
        self.starts = np.cumsum([0, *(each.size for each in parts[:-1])])

    def __getitem__(self, places: Indexes) -> Any:
        owner = np.searchsorted(self.starts, places, "right") - 1
        found = np.empty(places.size, np.result_type(*self.parts))
        for at, (part, convert) in enumerate(zip(self.parts, self.convert, strict=True)):
            found[owner == at] = convert(part[places[owner == at] - self.starts[at]])
        return found


class Records:
    """All records of an observation in one row, so that a place in it names a record of any kind."""

    def __init__(self, observation: Observation) -> None:
        columns = observation.service.columns
        wagons, readings, repairs, cards = columns.wagons, columns.readings, columns.repairs, columns.cards
        idle, noon = columns.idle, partial(clock.instants, hour=clock.NOON)
        self._ids = InARow([wagons.id, np.broadcast_to(np.nan, readings.day.size), repairs.id, cards.id, idle.id])
        self.wagon = InARow([np.arange(wagons.id.size), readings.wagon, repairs.wagon, cards.wagon, idle.wagon])
        dates = [wagons.built, readings.day, repairs.start, cards.detected, idle.start]
        self.moment = InARow(dates, [noon, noon, *[np.asarray] * 3])
        self._starts, self._columns = self.wagon.starts, columns

    def identified(self, places: Indexes) -> list[tuple[kinds.Kind, int]]:
        """Return each record's kind and id."""
        ids, sorts = self._ids[places], np.searchsorted(self._starts, places, "right") - 1
        readings = iter(self._readings(places[np.isnan(ids)] - self.start_of(kinds.READINGS)))
        return [next(readings) if np.isnan(pk) else (SORTS[sort], int(pk)) for sort, pk in zip(sorts, ids, strict=True)]

    def ids(self, places: Indexes) -> list[int]:
        return [pk for _kind, pk in self.identified(places)]

    def start_of(self, kind: kinds.Kind) -> int:
        return int(self._starts[SORTS.index(kind)])

    def _readings(self, places: Indexes) -> list[tuple[kinds.Kind, int]]:
        """Looked up, since the columns have no ids. Of records that are the same in all else, the earliest reading."""
        readings = self._columns.readings
        wagons = self._columns.wagons.id[readings.wagon[places]]
        days = map(clock.numbered_day, readings.day[places].tolist())
        wanted = list(zip(wagons.tolist(), days, readings.run[places].tolist(), strict=True))
        found: dict[tuple[Any, ...], tuple[kinds.Kind, int]] = {}
        for kind in (kinds.WHEELS, kinds.READINGS):
            stored = kind.model.objects.filter(wagon__in=set(wagons.tolist()), date__in={each[1] for each in wanted})
            rows = stored.order_by("-id").values_list("id", "wagon", "date", "run_km", counter_km())
            for pk, wagon, day, *runs in rows:
                found |= dict.fromkeys([(wagon, day), *((wagon, day, run) for run in runs)], (kind, pk))
        return [found.get(each) or found[each[:2]] for each in wanted]


@dataclass(frozen=True)
class Flawed:
    places: Indexes  # in `Records`
    sizes: Floats | None = None  # how far out each is
    others: Indexes | None = None  # the record that each is at odds with

    def largest_first(self, key: Floats) -> "Flawed":
        order = np.lexsort((self.places, -key))
        sizes = None if self.sizes is None else self.sizes[order]
        return Flawed(self.places[order], sizes, None if self.others is None else self.others[order])


class Search:
    def __init__(self, observation: Observation) -> None:
        self.observation, self.service, self.cards = observation, observation.service, observation.cards
        self.records = Records(observation)

    def unread_wagons(self, most_days: float) -> Flawed:
        """A card's run does not count as a reading: only wagons that fail have one."""
        windows = self.service.windows
        days = np.floor((windows.end - self.service.recorded.last_read) / clock.DAY)
        places = np.flatnonzero(windows.present & (days > most_days))
        return Flawed(places, days[places]).largest_first(days[places])

    def fast_runs(self, most_daily_km: float) -> Flawed:
        earlier, later, daily_km = self.service.recorded.legs_faster_than(most_daily_km)
        kept = self.service.windows.present[self.records.wagon[later]]
        return Flawed(later[kept], daily_km[kept], earlier[kept]).largest_first(daily_km[kept])

    def fallen_counters(self) -> Flawed:
        track, nothing = self.service.track, np.empty(0, np.intp)
        fallen, earlier = track.doubted_counters if track else (nothing, nothing)
        kept = self.service.windows.present[self.records.wagon[fallen]]
        return Flawed(fallen[kept], None, earlier[kept]).largest_first(self.records.moment[fallen[kept]])

    def split_stops(self) -> Flawed:
        extra, first = extra_cards(self.cards, self.observation.counted)
        start = self.records.start_of(kinds.CARDS)
        return Flawed(start + extra, None, start + first).largest_first(self.cards.detected[extra])

    def twin_cards(self) -> Flawed:
        """Cards of one wagon and component, a day apart at most, whose fault codes do not differ."""
        cards = self.cards
        # Cards of one month are not known to be a day apart.
        places = np.flatnonzero(self.observation.counted & ~cards.secondary & np.isnan(cards.month))
        part = np.nan_to_num(cards.component)
        near = np.unique(np.concatenate(self._neighbours(places, part)))
        codes = np.zeros(cards.id.size)
        codes[near] = self._code_numbers(near)
        # A card with another code may stand between two twins, so each code is also searched on its own.
        pairs = zip(self._neighbours(near, part, codes), self._neighbours(near, part), strict=True)
        earlier, later = (np.concatenate(each) for each in pairs)
        alike = np.flatnonzero((codes[earlier] == codes[later]) | (codes[earlier] * codes[later] == 0))
        kept = alike[np.unique(later[alike], return_index=True)[1]]
        start = self.records.start_of(kinds.CARDS)
        return Flawed(start + later[kept], None, start + earlier[kept]).largest_first(cards.detected[later[kept]])

    def cards_in_repair(self, most_days: float) -> Flawed:
        places, days = self._left_open(kinds.CARDS, self.cards.in_repair, most_days)
        return Flawed(places, days).largest_first(days)

    def open_stops(self, most_days: float) -> Flawed:
        """A wagon may stand idle for years, so an idle period is doubted only if the wagon ran on."""
        columns = self.service.columns
        repairs = self._left_open(kinds.REPAIRS, np.isnan(columns.repairs.finish), most_days)
        idle = self._left_open(kinds.IDLE, np.isnan(columns.idle.finish), np.inf)
        places, days = (np.concatenate(each) for each in zip(repairs, idle, strict=True))
        return Flawed(places, days).largest_first(days)

    def long_restorations(self, most_hours: float) -> Flawed:
        places = np.flatnonzero(self.observation.counted & (self.cards.restoration_hours > most_hours))
        days = self.cards.restoration_hours[places] / 24
        return Flawed(self.records.start_of(kinds.CARDS) + places, days).largest_first(days)

    def latest_of(self, kind: kinds.Kind, flawed: Flags) -> Flawed:
        places = self.records.start_of(kind) + np.flatnonzero(flawed)
        return Flawed(places).largest_first(self.records.moment[places])

    def _left_open(self, kind: kinds.Kind, unfinished: Flags, most_days: float) -> tuple[Indexes, Floats]:
        places = self.records.start_of(kind) + np.flatnonzero(unfinished)
        wagon, start, windows = self.records.wagon[places], self.records.moment[places], self.service.windows
        days = (windows.end[wagon] - start) / clock.DAY
        doubted = (np.floor(days) > most_days) | self.service.recorded.moved_after(wagon, start)
        kept = windows.present[wagon] & (days > 0) & doubted
        return places[kept], np.floor(days[kept])

    def _neighbours(self, places: Indexes, *keys: Floats) -> tuple[Indexes, Indexes]:
        """Pairs of these cards that follow each other closely, with one wagon and the same keys."""
        shared = [self.cards.wagon, *keys]
        order = places[np.lexsort([each[places] for each in (self.cards.detected, *shared)])]
        close = np.diff(clock.days(self.cards.detected[order])) <= TWIN_DAYS
        for each in shared:
            close &= np.diff(each[order]) == 0
        return order[:-1][close], order[1:][close]

    def _code_numbers(self, places: Indexes) -> Indexes:
        """A number for each card's fault code, 0 for none. `places` rise, and so do the ids."""
        stored = kinds.CARDS.model.objects.filter(id__in=self.cards.id[places].astype(int).tolist()).order_by("id")
        return np.unique(["", *stored.values_list("fault_code", flat=True)], return_inverse=True)[1][1:]
