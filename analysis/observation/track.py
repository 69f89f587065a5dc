"""Each wagon's run on one continuous axis, worked out from records that give it in any form.

The axis is the run since the build where that is known. Elsewhere its zero is arbitrary, and only differences count.
"""

from dataclasses import replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from analysis.observation.columns import Cards, Columns, Form, Repairs
from analysis.observation.marks import NO_METER, Marks, first_sources, marks_of
from analysis.observation.meters import SAME_MOMENT_DAYS, Legs
from analysis.observation.month_cards import with_months_placed
from analysis.observation.points import UNKNOWN, Points
from analysis.observation.runs import Runs
from analysis.observation.selection import Run
from analysis.observation.timeline import laid_out, moment_at, wagon_at
from analysis.stats.estimate import Flags, Floats, Indexes
from analysis.stats.flows.pace import Paces
from fleet import clock

MOST_ESTIMATED = 0.2  # the share of a run since the build or an overhaul that may be bridged by the wagon's pace
LONG_REPAIR_DAYS = 30  # a shorter repair is part of a wagon's usual pace
FAR_PAST, FAR_FUTURE = -70 * 365.0 * clock.DAY, 130 * 365.0 * clock.DAY

RunRecords = TypeVar("RunRecords", Cards, Repairs)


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
        self.marks = marks = Marks.in_order(parts)
        self.wagon = wagon = wagon_at(marks.keys).astype(np.int32)
        is_first = np.diff(wagon, prepend=-1) != 0
        self.firsts = np.flatnonzero(is_first)

        starts, ends = (
            np.searchsorted(marks.keys, laid_out(stop_wagon, each), "right") for each in (stop_start, stop_end)
        )
        standing = np.cumsum(
            np.bincount(starts, minlength=wagon.size + 1) - np.bincount(ends, minlength=wagon.size + 1)
        )
        self.legs = legs = Legs.of(marks, is_first, standing[:-1] == 0)
        self._measured = ~np.isnan(legs.km)
        self.has_value = ~np.isnan(marks.before) & ~legs.set_aside
        self.paces = self._paces()
        self._estimated_axis = self._summed(self._filled_legs())
        spent = np.empty(0, np.float32)  # these have served, and a track stays in memory
        self.legs = replace(legs, running_days=spent, evidence=spent)

    def runs(self, run: Run) -> Runs:
        return self.estimated if run == "estimated" else self.measured

    @cached_property
    def measured(self) -> Runs:
        """The recorded points alone. The axis stands still over a gap between them."""
        marks, counted = self.marks, self._measured & ((self.legs.km > 0) | self.has_value)
        on_meter = (marks.meter != NO_METER) & ~self.legs.set_aside
        own = np.flatnonzero(self.has_value | (on_meter & (counted | np.append(counted[1:], False))))
        gaps = np.cumsum(~self._measured, dtype=np.int32)[own]
        return Runs(self._points(own, self._measured_axis, np.diff(gaps, append=gaps[-1:]) > 0))

    @cached_property
    def estimated(self) -> Runs:
        """Every moment of every wagon, with the gaps filled from its pace."""
        points = self._points(slice(None), self._estimated_axis, None)
        # The points repeat the track's longest arrays, so the track keeps views of them.
        self.marks = replace(self.marks, keys=points.keys[:-1], source=points.source[:-1])
        self._estimated_axis = points.run[:-1]
        return Runs(points)

    def positioned(self, run: Run) -> Columns:
        """Return the columns with the `run` of each card and repair that has one set to its place on the axis."""
        _first_reading, first_repair, first_card = first_sources(self.columns)
        own = np.flatnonzero(self.has_value & (self.marks.source >= first_repair))
        source, km = self.marks.source[own], self.axis(run)[own]

        def placed(records: RunRecords, first: int) -> RunRecords:
            mine, position = (first <= source) & (source < first + records.run.size), np.full(records.run.size, np.nan)
            position[source[mine] - first] = km[mine]
            return replace(records, run=position)

        cards, repairs = placed(self.columns.cards, first_card), placed(self.columns.repairs, first_repair)
        return replace(self.columns, cards=cards, repairs=repairs)

    @cached_property
    def lifetime_known(self) -> Flags:
        """The wagons whose axis is their run since the build."""
        lasts = np.append(self.firsts, self.wagon.size)[1:] - 1
        return self.is_supported(self.lifetime_anchor, lasts, "estimated")

    @property
    def doubted_counters(self) -> tuple[Indexes, Indexes]:
        """The sources of the counters that fell or were set aside, and of the mark before each."""
        source = self.marks.source.astype(np.intp)
        return source[self.legs.doubted], source[self.legs.doubted_after]

    def is_supported(self, anchor: Indexes, tail: Indexes, run: Run) -> Flags:
        """Return whether the run from each anchor to the last record up to its tail is measured, or nearly so."""
        recorded = np.append(-1, np.flatnonzero(self.has_value))
        last = recorded[np.searchsorted(recorded, tail, "right") - 1]
        # A span that passes the tail, as lifetime readings pass a repair with no run, is measured up to it.
        last = np.where(self._measured[tail] & (self.legs.km[tail] > 0), tail, last)
        last = np.where((last <= anchor) & self._measured[np.minimum(anchor + 1, tail)] & (anchor < tail), tail, last)
        whole = self._estimated_axis[last] - self._estimated_axis[anchor]
        bridged = whole - (self._measured_axis[last] - self._measured_axis[anchor])
        is_reading = self.marks.before[anchor] == self.marks.after[anchor]
        whole = whole + np.where(is_reading, self.marks.after[anchor], 0)
        unpaced = np.cumsum(~self._measured & np.isnan(self.paces.daily_km)[self.wagon], dtype=np.int32)
        allowed = MOST_ESTIMATED * whole if run == "estimated" else 0
        close = (bridged <= allowed + 1) & (unpaced[last] == unpaced[anchor])
        return (anchor >= 0) & ((last > anchor) | is_reading) & close

    @cached_property
    def lifetime_anchor(self) -> Indexes:
        """Each wagon's first lifetime value, else its build; −1 if it has neither."""
        anchor = np.full(self._size, -1)
        on_meter = self.marks.meter == Form.LIFETIME
        for chosen in (on_meter, on_meter & self.has_value):
            own = np.flatnonzero(chosen)[::-1]
            anchor[self.wagon[own]] = own
        return anchor

    def axis(self, run: Run) -> Floats:
        """Return each mark's place on its wagon's axis."""
        return self._estimated_axis if run == "estimated" else self._measured_axis

    @cached_property
    def _measured_axis(self) -> Floats:
        return self._summed(np.where(self._measured, self.legs.km, 0))

    def _filled_legs(self) -> Floats:
        """Return the run of every leg, from the wagon's pace where no meter counted it."""
        km, gaps = self.legs.km.copy(), np.flatnonzero(~self._measured)
        km[gaps] = np.rint(np.nan_to_num(self.paces.daily_km)[self.wagon[gaps]] * self.legs.running_days[gaps])
        # A wagon has run at least what its counter shows since that counter started again.
        for meter in (Form.COUNTER, Form.SINCE_OVERHAUL):
            falls = self.legs.restarts[meter]
            falls = falls[~self._measured[falls] & (self.marks.before[falls] <= 3 * km[falls])]
            km[falls] = np.maximum(km[falls], self.marks.before[falls])
        return km

    def _summed(self, km: Floats) -> Floats:
        """Sum the legs of each wagon, rounding away the error of a sum that runs through the whole fleet."""
        ends = np.append(self.firsts[1:], km.size)[: self._size] - 1
        outward, km[ends] = km[ends], 0  # the legs into the far future would dwarf all others
        axis, anchor = np.cumsum(km), self.lifetime_anchor
        shown = np.fmin(self.marks.before[anchor], self.marks.after[anchor])
        axis -= np.where(anchor < 0, axis[self.firsts], axis[anchor] - shown)[self.wagon]
        axis[ends] += outward
        return axis.round(3, out=axis)

    def _points(self, own: Indexes | slice, axis: Floats, gap: Flags | None) -> Points:
        source, first_card = self.marks.source[own], first_sources(self.columns)[2]
        is_rough = np.append(np.zeros(first_card, bool), ~np.isnan(self.columns.cards.month))
        return Points(
            np.append(self.marks.keys[own], UNKNOWN),
            np.append(axis[own], np.nan),
            np.append(source, np.int32(-1)),
            self._size,
            first_card,
            gap=None if gap is None else np.append(gap, False),
            rough=np.append(is_rough[source], False),
        )

    def _paces(self) -> Paces:
        legs, cards = self.legs, self.columns.cards
        own = np.flatnonzero(self._measured & (legs.running_days > SAME_MOMENT_DAYS))
        wagon, weight = self.wagon[own], legs.evidence[own]
        km, days = (
            np.bincount(wagon, weight * each[own], self._size).astype(float) for each in (legs.km, legs.running_days)
        )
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
        month_before = born - clock.LONGEST_MONTH_DAYS * clock.DAY
        return np.append(wagon, built), np.append(start, month_before), np.append(end, born)
    return wagon, start, end
