"""Each wagon's run as a function of time: linear between its known points, and unknown outside them."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from analysis.observation.points import AT_ONCE, Points, noon_of
from analysis.observation.timeline import laid_out, moment_at, wagon_at
from analysis.observation.windows import Windows
from analysis.stats.bins import shared_out
from analysis.stats.estimate import Flags, Floats, Indexes
from fleet import clock


class Runs:
    def __init__(self, points: Points, until: float = np.inf) -> None:
        """Points from the instant `until` on are not seen, except a wagon's build."""
        self.points, self._keys, self._run = points, points.keys, points.run
        everyone, blank = np.arange(points.wagons), points.keys.size - 1
        first, after = (np.searchsorted(points.keys, laid_out(everyone, np.array(each))) for each in (-np.inf, until))
        self._end = np.maximum(after, first + ((points.source[first] == everyone) & (first < blank)))
        known = self._end > first
        self._first, self._last = (np.where(known, each, blank) for each in (first, self._end - 1))
        self._first_known, self._last_known = (
            np.where(known, moment_at(points.keys[each]), np.nan) for each in (self._first, self._last)
        )
        self._fast: dict[float, tuple[Indexes, Floats]] = {}

    @property
    def first_known(self) -> Floats:
        return self._first_known

    @property
    def last_known(self) -> Floats:
        return self._last_known

    @cached_property
    def last_read(self) -> Floats:
        """The last known moment that is not a card's; −∞ for none."""
        place, blank = self._last.copy(), self._keys.size - 1
        moving = np.flatnonzero(place < blank)
        while (moving := moving[self.points.source[place[moving]] >= self.points.first_card]).size:
            place[moving] = np.where(place[moving] > self._first[moving], place[moving] - 1, blank)
            moving = moving[place[moving] < blank]
        return np.where(place < blank, moment_at(self._keys[place]), -np.inf)

    @property
    def end_on_card(self) -> Flags:
        """The wagons whose last known day has nothing but cards."""
        return self.last_known > self.last_read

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
        if self.points.gap is not None:
            keys = laid_out(wagon, noon)
            before = np.maximum(np.searchsorted(self._keys, keys, "right") - 1, 0)
            inside &= ~self.points.gap[before] | (self._keys[before] == keys)
        result = run.copy()
        result[blank] = np.where(inside, self.nearest(wagon, noon), np.nan)
        return result

    def days_within(self, windows: Windows) -> Floats:
        """For each wagon, the days of its window over which its run is known."""
        start, end = np.maximum(windows.start, self.first_known), np.minimum(windows.end, self.last_known)
        seconds = np.fmax(end - start, 0)
        if self.points.gap is not None:
            gaps = np.flatnonzero(self.points.gap)
            gaps = gaps[wagon_at(self._keys[gaps]) == wagon_at(self._keys[gaps + 1])]
            wagon, first, last = (
                wagon_at(self._keys[gaps]),
                moment_at(self._keys[gaps]),
                moment_at(self._keys[gaps + 1]),
            )
            lost = np.minimum(last, end[wagon]) - np.maximum(first, start[wagon])
            seconds -= np.bincount(wagon, np.maximum(lost, 0), seconds.size)
        return seconds / clock.DAY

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
        return self.points.source[legs].astype(np.intp), self.points.source[legs + 1].astype(np.intp), pace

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
                if (rough := self.points.rough) is not None:
                    days += clock.LONGEST_MONTH_DAYS * (rough[legs] | rough[legs + 1])
                fast = km > daily_km * days
                found.append(legs[fast])
                paces.append(km[fast] / days[fast])
            self._fast[daily_km] = np.concatenate(found), np.concatenate(paces)
        return self._fast[daily_km]

    def _legs(self) -> Iterator[tuple[Indexes, Indexes, Floats, Floats, Floats]]:
        """From each point to its wagon's next, by blocks: the point's place, the wagon, the two moments and the km."""
        for first in range(0, self._keys.size, AT_ONCE):
            block = slice(first, first + AT_ONCE + 1)
            keys, run = self._keys[:-1][block], self._run[:-1][block]
            wagon, time = wagon_at(keys), moment_at(keys)
            legs = np.flatnonzero(np.arange(first + 1, first + keys.size) < self._end[wagon[:-1]])
            yield first + legs, wagon[legs], time[legs], time[1:][legs], np.diff(run)[legs]
