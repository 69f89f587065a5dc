"""Each wagon's run as a function of time: linear between its known points, and unknown outside them."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from analysis.observation.columns import Columns
from analysis.observation.timeline import laid_out, moment_at, wagon_at
from analysis.observation.windows import Windows
from analysis.stats.bins import shared_out
from analysis.stats.estimate import Flags, Floats, Indexes
from fleet import clock

AT_ONCE = 2**16  # points are the longest arrays of all, so work on them goes by blocks, which fit the processor's cache
UNKNOWN = np.iinfo(np.int64).max


def noon_of(moments: Floats) -> Floats:
    return clock.instants(clock.days(moments), clock.NOON)


class Runs:
    def __init__(self, columns: Columns) -> None:
        everyone = np.arange(columns.wagons.id.size)
        self._last_not_card = np.full(everyone.size, -np.inf)
        size = everyone.size + columns.readings.wagon.size + columns.repairs.wagon.size + columns.cards.wagon.size
        # Unknown points sort last. A blank one follows the known, and stands for those of wagons that have none.
        keys, run, place = np.full(size + 1, UNKNOWN), np.full(size + 1, np.nan), 0
        for wagon, time, km, on_card in _points(columns):
            known = np.flatnonzero(~np.isnan(km + time))
            keys[place + known], run[place + known] = laid_out(wagon[known], time[known]), km[known]
            if not on_card:
                np.maximum.at(self._last_not_card, wagon[known], time[known])
            place += wagon.size
        self._points = np.argsort(keys, kind="stable").astype(np.int32)[: np.count_nonzero(keys != UNKNOWN) + 1]
        self._keys = keys = keys[self._points]
        _order_ties(self._points, keys, run)
        self._run = run[self._points]
        first, after = (np.searchsorted(keys, laid_out(everyone + step, np.array(-np.inf))) for step in (0, 1))
        self._first, self._last = (np.where(after > first, each, keys.size - 1) for each in (first, after - 1))
        self._first_known, self._last_known = (
            np.where(after > first, moment_at(keys[each]), np.nan) for each in (self._first, self._last)
        )
        self._fast: dict[float, tuple[Indexes, Floats]] = {}

    @property
    def first_known(self) -> Floats:
        return self._first_known

    @property
    def last_known(self) -> Floats:
        return self._last_known

    @property
    def last_read(self) -> Floats:
        """The last known moment that is not a card's; −∞ for none."""
        return self._last_not_card

    @property
    def end_on_card(self) -> Flags:
        """The wagons whose last known day has nothing but cards."""
        return self.last_known > self._last_not_card

    def nearest(self, wagon: Indexes, moment: Floats) -> Floats:
        """The run at each moment, first moved inside the wagon's known span. At a day's noon, its largest run."""
        first, last = self._first[wagon], self._last[wagon]
        before = np.clip(np.searchsorted(self._keys, laid_out(wagon, moment), "right") - 1, first, last)
        after = np.minimum(before + 1, last)
        start = moment_at(self._keys[before])
        elapsed, length = moment - start, moment_at(self._keys[after]) - start
        share = np.divide(elapsed, length, out=np.zeros(moment.size), where=(elapsed > 0) & (length > 0))
        return self._run[before] + share * (self._run[after] - self._run[before])

    def filled(self, wagon: Indexes, moment: Floats, run: Floats) -> Floats:
        """Records' runs, with each blank taken at noon of its day if that lies inside the known span."""
        blank = np.flatnonzero(np.isnan(run))
        wagon, noon = wagon[blank], noon_of(moment[blank])
        inside = (self.first_known[wagon] <= noon) & (noon <= self.last_known[wagon])
        result = run.copy()
        result[blank] = np.where(inside, self.nearest(wagon, noon), np.nan)
        return result

    def moved_after(self, wagon: Indexes, moment: Floats) -> Flags:
        """Whether each wagon's known run still rose between two points later than the moment's day."""
        following = np.searchsorted(self._keys, laid_out(wagon, noon_of(moment)), "right")
        last = self._last[wagon]
        return self._run[np.minimum(following, last)] < self._run[last]

    def faster_than(self, daily_km: float) -> Indexes:
        """The wagons that outran this between two points, even if they ran through the whole of both days."""
        return wagon_at(self._keys[self._fast_legs(daily_km)[0]])

    def legs_faster_than(self, daily_km: float) -> tuple[Indexes, Indexes, Floats]:
        """Such legs' two ends, as places among the wagons, readings, repairs and cards in a row; and their pace."""
        legs, pace = self._fast_legs(daily_km)
        return self._points[legs].astype(np.intp), self._points[legs + 1].astype(np.intp), pace

    def between(self, windows: Windows, edges: Floats) -> Floats:
        """All wagons' run within their windows, between each two instants of `edges`, which cover the windows."""
        totals = np.zeros(edges.size - 1)
        for _legs, wagon, start, end, km in self._legs():
            cut_start, cut_end = np.maximum(start, windows.start[wagon]), np.minimum(end, windows.end[wagon])
            share = np.divide(cut_end - cut_start, end - start, out=np.ones(km.size), where=end > start)
            kept = cut_start <= cut_end
            totals += shared_out(cut_start[kept], cut_end[kept], (share * km)[kept], edges)
        return totals

    def _fast_legs(self, daily_km: float) -> tuple[Indexes, Floats]:
        """Kept, since every study asks."""
        if daily_km not in self._fast:
            found, paces = [np.empty(0, np.intp)], [np.empty(0)]
            for legs, _wagon, start, end, km in self._legs():
                days = (end - start) / clock.DAY + 1
                fast = km > daily_km * days
                found.append(legs[fast])
                paces.append(km[fast] / days[fast])
            self._fast[daily_km] = np.concatenate(found), np.concatenate(paces)
        return self._fast[daily_km]

    def _legs(self) -> Iterator[tuple[Indexes, Indexes, Floats, Floats, Floats]]:
        """From each point to its wagon's next, by blocks: the point's place, the wagon, the two moments and the km."""
        for first in range(0, self._keys.size, AT_ONCE):
            keys, run = (each[:-1][first : first + AT_ONCE + 1] for each in (self._keys, self._run))
            wagon, time = wagon_at(keys), moment_at(keys)
            legs = np.flatnonzero(wagon[:-1] == wagon[1:])
            yield first + legs, wagon[legs], time[legs], time[1:][legs], np.diff(run)[legs]


def _points(columns: Columns) -> Iterator[tuple[Indexes, Floats, Floats, bool]]:
    """Builds, readings, repairs and cards, by blocks: the wagon, the moment, the run, and whether it is a card's."""
    built, readings, repairs, cards = columns.wagons.built, columns.readings, columns.repairs, columns.cards
    yield np.arange(built.size), clock.instants(built), np.zeros(built.size), False
    for first in range(0, readings.wagon.size, AT_ONCE):
        block = slice(first, first + AT_ONCE)
        yield readings.wagon[block], clock.instants(readings.day[block], clock.NOON), readings.run[block], False
    yield repairs.wagon, noon_of(repairs.start), repairs.run, False
    yield cards.wagon, noon_of(cards.detected), cards.run, True


def _order_ties(points: NDArray[np.int32], keys: NDArray[np.int64], run: Floats) -> None:
    """Put the points of one wagon and day in rising order. np.lexsort of them all would take several times longer."""
    equal = keys[1:] == keys[:-1]
    tied = np.flatnonzero(np.append(equal, False) | np.append(False, equal))
    points[tied] = points[tied][np.lexsort((run[points[tied]], keys[tied]))]
