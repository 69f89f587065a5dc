"""Whose warranty a failure falls under.

After a depot repair or an overhaul it is that repair's enterprise's, until the next such repair or for the repair's own
term. Before the first it is the maker's, for the model's term and run, whichever ends first.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

import numpy as np
from django.db.models import Max, Q, QuerySet
from django.db.models.functions import Coalesce
from django.db.models.lookups import Exact
from numpy.typing import NDArray

from fleet import clock
from fleet.arrays import Days, Seconds, fetch
from fleet.models import CauseGroup, FailureCard, FaultClass, PlannedRepair, Reading, RepairKind, Wagon
from fleet.models.cards import effective_cause_group, effective_fault_class
from fleet.models.runs import counter_km

Floats = NDArray[np.float64]
BEFORE_ALL = -1e12  # stands for −∞, which the imaginary part of a sort key cannot hold
NONE = -1


def is_chargeable() -> Q:
    """The condition that a card's fault is one of manufacture or repair."""
    technological = Exact(effective_fault_class(), FaultClass.TECHNOLOGICAL)
    return Q(technological) | Q(Exact(effective_cause_group(), CauseGroup.MAKER))


@dataclass(frozen=True)
class Warranties:
    """In order of wagon and time; each wagon's first is its maker's. Times are instants, as in `fleet.clock`."""

    wagon: Floats  # its id
    repair: Floats  # the id of the repair that began it; NaN for a maker's
    start: Floats
    term_end: Floats  # ∞ if it has no term; NaN for a maker's whose term or build date is unknown
    replaced: Floats  # when the next repair ended it, or ∞
    km: Floats  # a maker's limit on the run since the build, or NaN

    @classmethod
    def of(cls, wagons: QuerySet[Wagon]) -> "Warranties":
        made = fetch(wagons, id="id", built=Days("built_on"), months="model__warranty_months", km="model__warranty_km")
        kinds = (RepairKind.DEPOT, RepairKind.OVERHAUL)
        repairs = PlannedRepair.objects.filter(wagon__in=wagons.values("id"), kind__in=kinds)
        times = {"started": Seconds("started_at"), "finished": Seconds("finished_at")}
        done = fetch(repairs, id="id", wagon="wagon_id", months="warranty_months", **times)

        by_run_alone = np.isnan(made["months"]) & ~np.isnan(made["km"])
        maker_end = np.where(by_run_alone, np.inf, _term_end(made["built"], made["months"]))
        # A fault found during a repair belongs to the warranty before it. An unfinished repair gives none yet.
        begun = np.fmax(done["finished"], done["started"])
        works_end = np.where(np.isnan(done["months"]), np.inf, _term_end(clock.days(begun), done["months"]))
        works_end = np.where(np.isnan(done["finished"]), begun, works_end)

        wagon = np.append(made["id"], done["wagon"])
        repair = np.append(np.full(maker_end.size, np.nan), done["id"])
        start = np.append(np.nan_to_num(clock.instants(made["built"]) - 1, nan=BEFORE_ALL), begun)
        order = np.lexsort((repair, start, wagon))
        wagon, start = wagon[order], start[order]
        replaced = np.where(np.diff(wagon, append=-1) == 0, np.roll(start, -1), np.inf)
        km = np.append(made["km"], np.full(begun.size, np.nan))
        return cls(wagon, repair[order], start, np.append(maker_end, works_end)[order], replaced, km[order])

    @property
    def end(self) -> Floats:
        return np.minimum(self.term_end, self.replaced)

    def latest(self, wagon: Floats, moment: Floats) -> NDArray[np.intp]:
        """Return the index of the warranty that began last before each moment, whether or not it still held."""
        found = np.searchsorted(self.wagon + 1j * self.start, wagon + 1j * moment) - 1
        return np.maximum(found, np.searchsorted(self.wagon, wagon))

    def covering(self, wagon: Floats, moment: Floats, km: Floats) -> NDArray[np.intp]:
        """Return the index of the warranty that held at each moment, or NONE. `km` is since the build, or NaN."""
        found = self.latest(wagon, moment)
        limit, term_end = self.km[found], self.term_end[found]
        unknowable = np.isnan(km) & ~np.isnan(limit) & np.isinf(term_end)
        return np.where((moment < term_end) & ~(km > limit) & ~unknowable, found, NONE)


@dataclass(frozen=True)
class Cover:
    """A warranty in words. With neither `until` nor `km` it lasts until the next planned repair."""

    party: str  # blank if the records do not name it
    repair: PlannedRepair | None  # None for the maker's
    until: date | None
    km: float | None


def covers(failures: Sequence[tuple[int, datetime, float | None]]) -> list[Cover | None]:
    """Return the warranty of each failure, given as its wagon's id, its moment, and its lifetime run if known."""
    wagons = Wagon.objects.filter(id__in={wagon for wagon, _moment, _km in failures})
    warranties = Warranties.of(wagons)
    rows = [(wagon, moment.timestamp(), km) for wagon, moment, km in failures]
    wagon, moment, km = np.array(rows, float).reshape(-1, 3).T
    for index in np.flatnonzero(np.isnan(km) & ~np.isnan(warranties.km[warranties.latest(wagon, moment)])).tolist():
        km[index] = _run_so_far(*failures[index][:2])
    found = warranties.covering(wagon, moment, km).tolist()
    makers = {pk: own or model for pk, own, model in wagons.values_list("id", "maker", "model__maker")}
    repairs = PlannedRepair.objects.in_bulk({int(pk) for pk in warranties.repair[found] if not np.isnan(pk)})
    ends = warranties.end

    def cover(index: int) -> Cover:
        repair, limit = repairs.get(warranties.repair[index]), float(warranties.km[index])
        party = repair.enterprise if repair else makers[warranties.wagon[index]]
        return Cover(party.strip(), repair, last_day(ends[index]), None if np.isnan(limit) else limit)

    return [None if index == NONE else cover(index) for index in found]


def cover_of(card: FailureCard) -> Cover | None:
    return covers([failure_of(card)])[0]


def failure_of(card: FailureCard) -> tuple[int, datetime, float | None]:
    """The run matters only before the first planned repair, when a counter is the run since the build too."""
    return card.wagon_id, card.detected_at, card.counter_km if card.run_km is None else card.run_km


def last_day(end: float) -> date | None:
    return clock.numbered_day(clock.days(np.array([end - 1]))[0]) if np.isfinite(end) else None


def _term_end(first_day: Floats, months: Floats) -> Floats:
    """Return the end of the day of the same number so many months later, or of the last day of a shorter month."""
    known, days = ~np.isnan(first_day + months), np.full(months.size, np.nan)
    day = first_day[known].astype("datetime64[D]")
    month = day.astype("datetime64[M]")
    later = month + months[known].astype(int)
    last = np.minimum(later.astype("datetime64[D]") + (day - month), (later + 1).astype("datetime64[D]") - 1)
    days[known] = last.astype(float) + 1
    return clock.instants(days)


def _run_so_far(wagon: int, moment: datetime) -> float:
    """Return the largest run on record up to the moment, or NaN."""
    readings = Reading.objects.filter(wagon=wagon, date__lte=clock.day_of(moment))
    cards = FailureCard.objects.filter(wagon=wagon, detected_at__lte=moment, excluded_reason="")
    tables: list[QuerySet[Any]] = [readings, cards]
    runs = (each.aggregate(km=Max(Coalesce("run_km", counter_km())))["km"] for each in tables)
    return max((km for km in runs if km is not None), default=np.nan)
