"""Each wagon's run on one continuous axis, worked out from records that give it in any form.

The axis is the run since the build where that is known. Elsewhere its zero is arbitrary, and only differences count.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from analysis.observation.columns import Cards, Columns, Form, Repairs
from analysis.observation.marks import NO_METER, Marks, first_sources, marks_of
from analysis.observation.meters import SAME_MOMENT_DAYS, Legs
from analysis.observation.month_cards import with_months_placed
from analysis.observation.points import UNKNOWN, Points
from analysis.observation.runs import Runs
from analysis.observation.selection import Cycle, Run
from analysis.observation.timeline import laid_out, moment_at, wagon_at
from analysis.stats.estimate import Flags, Floats, Indexes
from analysis.stats.flows.pace import Paces
from fleet import clock

METER_OF: dict[Cycle, Form] = {"planned": Form.COUNTER, "overhaul": Form.SINCE_OVERHAUL, "life": Form.LIFETIME}
MOST_ESTIMATED = 0.2  # the share of a run since the build or an overhaul that may be bridged by the wagon's pace
LONG_REPAIR_DAYS = 30  # a shorter repair is part of a wagon's usual pace
FAR_PAST, FAR_FUTURE = -70 * 365.0 * clock.DAY, 130 * 365.0 * clock.DAY

RunRecords = TypeVar("RunRecords", Cards, Repairs)


@dataclass(frozen=True)
class CycleStarts:
    """The events that begin a cycle and end the one before, with each wagon's build or first record as its first."""

    wagon: Indexes
    start: Floats  # −∞ for a wagon's first
    finish: Floats  # NaN for a repair that has not ended
    origin: Floats  # where the new cycle's age is 0; NaN if that is not known
    boundary: Floats  # where the old cycle ends
    unmeasured_until: Floats  # for a cycle known only by its repair's date, when measurement begins; else NaN


def has_only_lifetime_runs(columns: Columns) -> bool:
    others = (each for table in (columns.cards, columns.repairs) for each in (table.counter, table.since_overhaul))
    return bool(np.isin(columns.readings.form, (Form.LIFETIME, Form.OLD_METER)).all()) and all(
        np.isnan(each).all() for each in others
    )


def needs_track(columns: Columns) -> bool:
    """Return whether the recorded runs have to be worked out, or are points of the axis as they stand."""
    by_month = ~np.isnan(columns.cards.month + columns.cards.lifetime)
    return not has_only_lifetime_runs(columns) or bool(columns.readings.form.any() or by_month.any())


class Track:
    """It does not depend on the period, so one serves every study of a selection."""

    def __init__(self, columns: Columns) -> None:
        self.columns = columns = with_months_placed(columns)
        self._size = size = columns.wagons.id.size
        parts = marks_of(columns, np.ones(columns.cards.wagon.size, bool))
        stop_wagon, stop_start, stop_end = _standstills(columns, parts)
        unbuilt = np.flatnonzero(np.isnan(columns.wagons.built))
        for wagon, moment in (
            (stop_wagon, stop_start),
            (stop_wagon, stop_end),
            (unbuilt, np.full(unbuilt.size, FAR_PAST)),
        ):
            parts.append(Marks.of(wagon, moment, NO_METER, np.nan, np.nan, wagon))
        parts.append(Marks.of(np.arange(size), np.full(size, FAR_FUTURE), NO_METER, np.nan, np.nan, np.arange(size)))
        self._marks = marks = Marks.in_order(parts)
        self._wagon = wagon = wagon_at(marks.keys).astype(np.int32)
        self._is_first = np.diff(wagon, prepend=-1) != 0
        self._firsts = np.flatnonzero(self._is_first)

        starts, ends = (
            np.searchsorted(marks.keys, laid_out(stop_wagon, each), "right") for each in (stop_start, stop_end)
        )
        standing = np.cumsum(
            np.bincount(starts, minlength=wagon.size + 1) - np.bincount(ends, minlength=wagon.size + 1)
        )
        self._legs = legs = Legs.of(marks, self._is_first, standing[:-1] == 0)
        self._measured = ~np.isnan(legs.km)
        self._has_value = ~np.isnan(marks.before) & ~legs.set_aside
        self.paces = self._paces()

    def runs(self, run: Run) -> Runs:
        return self.estimated if run == "estimated" else self.measured

    @cached_property
    def measured(self) -> Runs:
        """The recorded points alone. The axis stands still over a gap between them."""
        marks, counted = self._marks, self._measured & ((self._legs.km > 0) | self._has_value)
        on_meter = (marks.meter != NO_METER) & ~self._legs.set_aside
        own = np.flatnonzero(self._has_value | (on_meter & (counted | np.append(counted[1:], False))))
        gaps = np.cumsum(~self._measured, dtype=np.int32)[own]
        return Runs(self._points(own, self._measured_axis, np.diff(gaps, append=gaps[-1:]) > 0))

    @cached_property
    def estimated(self) -> Runs:
        """Every moment of every wagon, with the gaps filled from its pace."""
        return Runs(self._points(slice(None), self._estimated_axis, None))

    def positioned(self, run: Run) -> Columns:
        """Return the columns with the `run` of each card and repair that has one set to its place on the axis."""
        _first_reading, first_repair, first_card = first_sources(self.columns)
        own = np.flatnonzero(self._has_value & (self._marks.source >= first_repair))
        source, km = self._marks.source[own], self._axis(run)[own]

        def placed(records: RunRecords, first: int) -> RunRecords:
            mine, position = (first <= source) & (source < first + records.run.size), np.full(records.run.size, np.nan)
            position[source[mine] - first] = km[mine]
            return replace(records, run=position)

        cards, repairs = placed(self.columns.cards, first_card), placed(self.columns.repairs, first_repair)
        return replace(self.columns, cards=cards, repairs=repairs)

    @cached_property
    def lifetime_known(self) -> Flags:
        """The wagons whose axis is their run since the build."""
        return self._is_supported(self._lifetime_anchor, np.append(self._firsts[1:], self._wagon.size) - 1, "estimated")

    @property
    def doubted_counters(self) -> tuple[Indexes, Indexes]:
        """The sources of the counters that fell or were set aside, and of the mark before each."""
        source = self._marks.source.astype(np.intp)
        return source[self._legs.doubted], source[self._legs.doubted_after]

    def cycle_starts(self, cycle: Cycle, run: Run) -> CycleStarts:
        """Return them in order of wagon and time. A meter that falls begins a cycle, as a repair does."""
        marks, meter, axis = self._marks, METER_OF[cycle], self._axis(run)
        first_repair, first_card = first_sources(self.columns)[1:]
        on_meter = (marks.meter == meter) & ~self._legs.set_aside
        of_repair = (first_repair <= marks.source) & (marks.source < first_card)
        resets = np.flatnonzero(on_meter & of_repair)
        repairs, repair = self.columns.repairs, marks.source[resets] - first_repair
        renews = (repairs.overhaul[repair] | (repairs.depot[repair] & (cycle == "planned"))) & (cycle != "life")
        resets, repair = resets[renews], repair[renews]
        falls = np.setdiff1d(self._legs.restarts[meter], resets)

        heads = np.concatenate([self._firsts, resets, falls])
        sort = np.repeat([0, 1, 2], [self._size, resets.size, falls.size])
        order = np.lexsort((sort, heads))
        heads, is_reset, is_fall = heads[order], sort[order] == 1, sort[order] == 2
        repair = np.concatenate([np.full(self._size, -1), repair, np.full(falls.size, -1)])[order][is_reset]
        tails = np.append(heads[1:] - ~is_reset[1:], axis.size - 1)[: heads.size]

        # A cycle's age is read from its first value. The first cycle of a wagon may rest on the lifetime run instead.
        values = np.append(np.flatnonzero(on_meter & self._has_value), axis.size)
        valued = values[np.searchsorted(values, heads + is_reset)]
        is_counted = valued <= tails
        anchor = np.where(is_reset, heads, np.where(is_counted & (cycle != "life"), valued, -1))
        from_build = (anchor < 0) & ~is_fall
        anchor[from_build] = self._lifetime_anchor[self._wagon[heads[from_build]]]
        shown = np.where(is_reset, 0, np.fmin(marks.after[anchor], marks.before[anchor]))
        origin = np.where(anchor < 0, np.nan, axis[anchor] - shown)
        supported = self._is_supported(anchor, tails, run) | (is_counted & (cycle != "life"))
        supported |= from_build & self.lifetime_known[self._wagon[heads]]
        by_pace = is_reset & ~supported & (cycle == "planned") & (run == "estimated")
        by_pace &= ~np.isnan(self.paces.daily_km[self._wagon[heads]])
        measured = np.append(np.flatnonzero(self._measured & (self._legs.km > 0)), axis.size)
        first_measured = measured[np.searchsorted(measured, heads + 1)]
        unmeasured_until = np.where(first_measured <= tails, moment_at(marks.keys[first_measured - 1]), np.inf)

        start, boundary = np.full(heads.size, -np.inf), np.where(is_reset, axis[heads], -np.inf)
        start[is_fall], boundary[is_fall] = self._restarts(heads[is_fall], origin[is_fall], axis, on_meter)
        start[is_reset] = repairs.start[repair]
        finish = start.copy()
        # A wagon that has run since an unfinished repair has left it.
        ran_on = np.where(first_measured <= tails, start, np.nan)[is_reset]
        finish[is_reset] = np.where(np.isnan(repairs.finish[repair]), ran_on, repairs.finish[repair])
        origin, until = np.where(supported | by_pace, origin, np.nan), np.where(by_pace, unmeasured_until, np.nan)
        return CycleStarts(self._wagon[heads].astype(np.intp), start, finish, origin, boundary, until)

    def _restarts(self, falls: Indexes, origin: Floats, axis: Floats, on_meter: Flags) -> tuple[Floats, Floats]:
        """Return the moment and the place at which each meter started again, somewhere since its previous mark."""
        own = np.flatnonzero(on_meter)
        previous = own[np.searchsorted(own, falls) - 1]
        low, high = axis[previous], axis[falls]
        boundary = np.clip(origin, low, high)
        share = np.divide(boundary - low, high - low, out=np.full(falls.size, 0.5), where=high > low)
        first, last = moment_at(self._marks.keys[previous]), moment_at(self._marks.keys[falls])
        return first + np.clip(share, 0.001, 0.999) * (last - first), boundary

    def _is_supported(self, anchor: Indexes, tail: Indexes, run: Run) -> Flags:
        """Return whether the run from each anchor to the last record up to its tail is measured, or nearly so."""
        recorded = np.append(-1, np.flatnonzero(self._has_value))
        last = recorded[np.searchsorted(recorded, tail, "right") - 1]
        # A span that passes the tail, as lifetime readings pass a repair with no run, is measured up to it.
        last = np.where(self._measured[tail] & (self._legs.km[tail] > 0), tail, last)
        last = np.where((last <= anchor) & self._measured[np.minimum(anchor + 1, tail)] & (anchor < tail), tail, last)
        whole = self._estimated_axis[last] - self._estimated_axis[anchor]
        bridged = whole - (self._measured_axis[last] - self._measured_axis[anchor])
        is_reading = self._marks.before[anchor] == self._marks.after[anchor]
        whole = whole + np.where(is_reading, self._marks.after[anchor], 0)
        unpaced = np.cumsum(~self._measured & np.isnan(self.paces.daily_km)[self._wagon], dtype=np.int32)
        allowed = MOST_ESTIMATED * whole if run == "estimated" else 0
        close = (bridged <= allowed + 1) & (unpaced[last] == unpaced[anchor])
        return (anchor >= 0) & ((last > anchor) | is_reading) & close

    @cached_property
    def _lifetime_anchor(self) -> Indexes:
        """Each wagon's first lifetime value, else its build; −1 if it has neither."""
        anchor = np.full(self._size, -1)
        on_meter = self._marks.meter == Form.LIFETIME
        for chosen in (on_meter, on_meter & self._has_value):
            own = np.flatnonzero(chosen)[::-1]
            anchor[self._wagon[own]] = own
        return anchor

    def _axis(self, run: Run) -> Floats:
        return self._estimated_axis if run == "estimated" else self._measured_axis

    @cached_property
    def _measured_axis(self) -> Floats:
        return self._summed(np.where(self._measured, self._legs.km, 0))

    @cached_property
    def _estimated_axis(self) -> Floats:
        km, gaps = self._legs.km.copy(), np.flatnonzero(~self._measured)
        km[gaps] = np.rint(np.nan_to_num(self.paces.daily_km)[self._wagon[gaps]] * self._legs.running_days[gaps])
        # A wagon has run at least what its counter shows since that counter started again.
        for meter in (Form.COUNTER, Form.SINCE_OVERHAUL):
            falls = self._legs.restarts[meter]
            falls = falls[~self._measured[falls] & (self._marks.before[falls] <= 3 * km[falls])]
            km[falls] = np.maximum(km[falls], self._marks.before[falls])
        return self._summed(km)

    def _summed(self, km: Floats) -> Floats:
        """Sum the legs of each wagon, rounding away the error of a sum that runs through the whole fleet."""
        ends = np.append(self._firsts[1:], km.size)[: self._size] - 1
        outward, km[ends] = km[ends], 0  # the legs into the far future would dwarf all others
        axis, anchor = np.cumsum(km), self._lifetime_anchor
        shown = np.fmin(self._marks.before[anchor], self._marks.after[anchor])
        axis -= np.where(anchor < 0, axis[self._firsts], axis[anchor] - shown)[self._wagon]
        axis[ends] += outward
        return axis.round(3, out=axis)

    def _points(self, own: Indexes | slice, axis: Floats, gap: Flags | None) -> Points:
        source, first_card = self._marks.source[own], first_sources(self.columns)[2]
        is_rough = np.append(np.zeros(first_card, bool), ~np.isnan(self.columns.cards.month))
        return Points(
            np.append(self._marks.keys[own], UNKNOWN),
            np.append(axis[own], np.nan),
            np.append(source, np.int32(-1)),
            self._size,
            first_card,
            gap=None if gap is None else np.append(gap, False),
            rough=np.append(is_rough[source], False),
        )

    def _paces(self) -> Paces:
        legs, cards = self._legs, self.columns.cards
        own = np.flatnonzero(self._measured & (legs.running_days > SAME_MOMENT_DAYS))
        wagon, weight = self._wagon[own], legs.evidence[own]
        km, days = (np.bincount(wagon, weight * each[own], self._size) for each in (legs.km, legs.running_days))
        stops = np.unique(laid_out(cards.wagon, cards.detected)[~cards.excluded])
        failures = np.bincount(wagon_at(stops), minlength=self._size)
        return Paces.of(km, days, failures, np.unique(self.columns.wagons.model, return_inverse=True)[1])


def _standstills(columns: Columns, marks: list[Marks]) -> tuple[Indexes, Floats, Floats]:
    """Return the stretches in which a wagon does not run. One with no end is dropped if a run was recorded later."""
    repairs, idle, cards = columns.repairs, columns.idle, columns.cards
    long = ~(repairs.finish - repairs.start < LONG_REPAIR_DAYS * clock.DAY)
    built = np.flatnonzero(~np.isnan(columns.wagons.built))
    wagon = np.concatenate([repairs.wagon[long], idle.wagon, cards.wagon[cards.in_repair]])
    start = np.concatenate([repairs.start[long], idle.start, cards.detected[cards.in_repair]])
    end = np.concatenate([repairs.finish[long], idle.finish, np.full(int(cards.in_repair.sum()), np.nan)])
    if np.isnan(end).any():
        last = np.full(columns.wagons.id.size, -np.inf)
        for part in marks:
            keys = part.keys[part.before > 0]
            np.maximum.at(last, wagon_at(keys), moment_at(keys))
        kept = ~np.isnan(end) | (last[wagon] < start + clock.DAY)
        wagon, start, end = wagon[kept], start[kept], np.fmin(end[kept], FAR_FUTURE)
    # A month's run lies after the build, if the wagon was built in that month.
    born = clock.instants(columns.wagons.built[built])
    if any(part.meter.size and part.meter[0] == Form.MONTH for part in marks):
        return np.append(wagon, built), np.append(start, born - 31 * clock.DAY), np.append(end, born)
    return wagon, start, end
