"""Each wagon's run as a function of time: linear between its known points, and unknown outside them."""

import numpy as np

from analysis.observation.columns import Columns
from analysis.observation.timeline import laid_out
from analysis.observation.windows import Windows
from analysis.stats.bins import shared_out
from analysis.stats.estimate import Flags, Floats, Indexes
from fleet import clock


def noon_of(moments: Floats) -> Floats:
    return clock.instants(clock.days(moments), clock.NOON)


class Runs:
    def __init__(self, columns: Columns) -> None:
        wagons, readings, cards, repairs = columns.wagons, columns.readings, columns.cards, columns.repairs
        everyone = np.arange(wagons.id.size)
        wagon = np.concatenate([everyone, readings.wagon, repairs.wagon, cards.wagon])
        run = np.concatenate([np.zeros(everyone.size), readings.run, repairs.run, cards.run])
        noons = (clock.instants(readings.day, clock.NOON), noon_of(repairs.start), noon_of(cards.detected))
        time = np.concatenate([clock.instants(wagons.built), *noons])
        known = np.flatnonzero(~np.isnan(run + time))
        keys = laid_out(wagon[known], time[known])
        order = _by_key_then_run(keys, run[known])
        points = known[order]
        self._keys, self._wagon, self._points = keys[order], wagon[points], points
        # A last, blank point stands for the points of wagons that have none.
        self._time, self._run = np.append(time[points], np.nan), np.append(run[points], np.nan)
        first, after = (np.searchsorted(self._wagon, everyone, side) for side in ("left", "right"))
        self._first, self._last = (np.where(after > first, place, points.size) for place in (first, after - 1))
        others = points[points < wagon.size - cards.wagon.size]
        self._last_not_card = np.full(everyone.size, -np.inf)
        np.maximum.at(self._last_not_card, wagon[others], time[others])

    @property
    def first_known(self) -> Floats:
        return self._time[self._first]

    @property
    def last_known(self) -> Floats:
        return self._time[self._last]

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
        elapsed, length = moment - self._time[before], self._time[after] - self._time[before]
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
        return self._wagon[self._fast_legs(daily_km)[0]]

    def legs_faster_than(self, daily_km: float) -> tuple[Indexes, Indexes, Floats]:
        """Such legs' two ends, as places among the wagons, readings, repairs and cards in a row; and their pace."""
        legs, pace = self._fast_legs(daily_km)
        return self._points[legs], self._points[legs + 1], pace

    def _fast_legs(self, daily_km: float) -> tuple[Indexes, Floats]:
        km, days = np.diff(self._run[:-1]), np.diff(self._time[:-1]) / clock.DAY + 1
        legs = np.flatnonzero((km > daily_km * days) & (np.diff(self._wagon) == 0))
        return legs, km[legs] / days[legs]

    def between(self, windows: Windows, edges: Floats) -> Floats:
        """All wagons' run within their windows, between each two instants of `edges`, which cover the windows."""
        legs = np.flatnonzero(self._wagon[:-1] == self._wagon[1:])
        wagon, start, end = self._wagon[legs], self._time[legs], self._time[legs + 1]
        cut_start, cut_end = np.maximum(start, windows.start[wagon]), np.minimum(end, windows.end[wagon])
        share = np.divide(cut_end - cut_start, end - start, out=np.ones(legs.size), where=end > start)
        kept = cut_start <= cut_end
        km = share * (self._run[legs + 1] - self._run[legs])
        return shared_out(cut_start[kept], cut_end[kept], km[kept], edges)


def _by_key_then_run(keys: np.ndarray, run: Floats) -> Indexes:
    """As np.lexsort would order them, but several times quicker where few keys are equal."""
    order = np.argsort(keys)
    equal = np.diff(keys[order]) == 0
    tied = np.flatnonzero(np.append(equal, False) | np.append(False, equal))
    order[tied] = order[tied][np.lexsort((run[order[tied]], keys[order[tied]]))]
    return order
