"""The fleet's wheels as they stood at the end of a day: each measurement on its wagon's run, and each wheel's state."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from analysis.observation.present import Present
from analysis.observation.segments import Cycles
from analysis.observation.timeline import laid_out
from analysis.observation.wheel_records import WheelRecords
from analysis.stats.estimate import Flags, Floats, Indexes
from analysis.stats.wheels.changes import Drift
from analysis.stats.wheels.forecast import WheelStates, filter_wheels
from analysis.stats.wheels.series import USUAL_DRIFTS, Measurements, Stretches, cut_at_changes
from analysis.stats.wheels.wear import WearLaw, fit_wear
from fleet import clock

FLANGE, RIM = DIMENSIONS = range(2)
STALE_KM = 100_000  # a measurement says too little about the wheels after this run
WHEEL_COMPONENTS = ("wheelset", "axle box")  # a failure of either usually takes the wheelset out
FREE_WANDER = 1e-3  # with no law of wear, the filter follows the latest measurements


@dataclass(frozen=True)
class Calibration:
    """What is learnt from a whole fleet, and then holds for any part of it. Each list has the flange and the rim."""

    drifts: list[Drift]
    laws: list[WearLaw | None]


@dataclass(frozen=True)
class Placed:
    """Measurements of some wagons on their runs. The last four arrays mean something at each wagon's last one."""

    row: Indexes  # among the records
    km: Floats
    age: Floats
    repaired: Flags
    stopped: Flags
    km_since: Floats
    daily_km: Floats  # NaN if not known
    in_service: Flags
    renewed_since: Flags  # by a planned repair, or by a stop at which a wheelset may have been changed

    @classmethod
    def of(cls, present: Present, records: WheelRecords) -> "Placed":
        past = present.past
        ids, today = past.service.columns.wagons.id, clock.day_number(past.selection.to)
        first, end = (np.searchsorted(records.wagon, ids, side) for side in ("left", "right"))
        wagon = np.repeat(np.arange(ids.size), end - first)
        row = np.arange(wagon.size) + (end - np.cumsum(end - first))[wagon]
        kept = records.day[row] <= today
        if past.service.columns.members:
            kept &= past.service.windows.present[wagon]
        wagon, row = wagon[kept], row[kept]
        if not row.size:
            return cls(*(np.empty(0, kind) for kind in (np.intp, float, float, bool, bool, float, float, bool, bool)))
        day, daily_km = records.day[row], present.runs.daily_km[wagon]
        noon = clock.instants(day, clock.NOON)
        km, now = (_run(present, wagon, each) for each in (noon, clock.instants(np.full(row.size, today + 1.0))))
        if (past.selection.cycle, past.selection.scale) != ("planned", "km"):
            past = replace(past, selection=replace(past.selection, cycle="planned", scale="km"))
        cycles = past.ages.cycles
        cycle = np.searchsorted(laid_out(cycles.wagon, _begins(present, cycles)), laid_out(wagon, noon)) - 1
        stops = _wheel_stops(present)
        before, through, ever = (
            np.searchsorted(stops, laid_out(wagon, each)) for each in (day - 0.5, day + 0.5, np.array(np.inf))
        )
        return cls(
            row=row,
            km=km,
            age=np.nan_to_num(np.maximum(km - cycles.origin[cycle], 0), nan=np.inf),
            repaired=np.diff(cycle, prepend=-1) != 0,
            stopped=through > np.roll(before, 1),
            km_since=np.maximum(now - km, 0),
            daily_km=daily_km,
            in_service=np.isin(wagon, present.wagons),
            renewed_since=np.isfinite(cycles.end[cycle]) | (ever > before),
        )


class Wheels:
    """`last` indexes the last measurement of each wagon in service, and `current` those that are not outdated."""

    def __init__(self, records: WheelRecords, parts: list[Placed], given: Calibration | None = None) -> None:
        """Join the parts of one or more models, of which at least one has a measurement."""
        self.placed = placed = Placed(*map(np.concatenate, zip(*(vars(each).values() for each in parts), strict=True)))
        self.wagon_id, self.day = records.wagon[placed.row], records.day[placed.row]
        unit = np.cumsum(np.diff(self.wagon_id, prepend=-1) != 0) - 1
        taken = Measurements(
            unit, placed.km, placed.age, placed.repaired, placed.stopped, records.thickness[placed.row]
        )
        self.stretches: Stretches = cut_at_changes(taken, given.drifts if given else None)
        self.laws = given.laws if given else [fit_wear(self.stretches.of_dimension(each), unit) for each in DIMENSIONS]
        self.last = last = np.flatnonzero((np.diff(unit, append=-1) != 0) & placed.in_service)
        self.current = last[~placed.renewed_since[last] & (placed.km_since[last] <= STALE_KM)]

    @classmethod
    def of(cls, records: WheelRecords, parts: list[Placed], given: Calibration | None = None) -> "Wheels | None":
        return cls(records, parts, given) if any(each.row.size for each in parts) else None

    @property
    def calibration(self) -> Calibration:
        return Calibration(self.stretches.drifts, self.laws)

    @cached_property
    def states(self) -> list[WheelStates]:
        """The flanges and the rims of the `current` wagons, at the end of the day."""
        return [self._states(each) for each in DIMENSIONS]

    def _states(self, dimension: int) -> WheelStates:
        if law := self.laws[dimension]:
            measured = filter_wheels(self.stretches, dimension, law, self.current)
            return measured.after(self.placed.km_since[self.current, None])
        law = WearLaw(0, 0, wander=FREE_WANDER, noise_variance=USUAL_DRIFTS[dimension].noise ** 2)
        return filter_wheels(self.stretches, dimension, law, self.current)


def _run(present: Present, wagon: Indexes, moment: Floats) -> Floats:
    """Return the run at each moment. Before a wagon's first known run, or with none, it goes by the daily run."""
    runs = present.runs
    known = np.nan_to_num(runs.first_known[wagon], nan=clock.last_moment_of(present.past.selection.to).timestamp() + 1)
    earlier = np.maximum(known - moment, 0) / clock.DAY * np.nan_to_num(runs.daily_km[wagon])
    return np.nan_to_num(runs.nearest(wagon, moment)) - earlier


def _begins(present: Present, cycles: Cycles) -> Floats:
    """Return when each cycle begins for measurements, which have no time of day.

    One on a repair's last day is taken to follow it, unless the repair also began on that day.
    """
    repairs, begin = present.past.service.columns.repairs, cycles.begin.copy()
    done = np.flatnonzero(~np.isnan(repairs.finish))
    own = np.flatnonzero(np.isin(laid_out(cycles.wagon, begin), laid_out(repairs.wagon[done], repairs.finish[done])))
    last_day = clock.days(begin[own])
    begin[own] = clock.instants(last_day + (clock.days(cycles.end[own - 1]) >= last_day))
    return begin


def _wheel_stops(present: Present) -> Indexes:
    """Return the wagon and the day, laid out and sorted, of each card that may have changed a wheelset."""
    cards = present.past.cards
    parts = [pk for pk, each in present.past.components.items() if each.name in WHEEL_COMPONENTS]
    concerned = np.isnan(cards.component) | np.isin(cards.component, parts) if parts else True
    own = np.flatnonzero(concerned & ~cards.excluded & ~cards.damage)
    return np.sort(laid_out(cards.wagon[own], clock.days(cards.detected[own])))
