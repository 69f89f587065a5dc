from dataclasses import dataclass
from datetime import date

import numpy as np

from analysis.observation.columns import Stops, Wagons
from analysis.stats.estimate import Flags, Floats, Indexes
from fleet import clock


@dataclass(frozen=True)
class Windows:
    """Each wagon's part of the period, [start, end). For a wagon that has none, the two are equal.

    A wagon that left the selected group and came back has gaps between the two. Whatever is summed over a window must
    therefore be summed over `spells`.
    """

    start: Floats
    end: Floats
    left: Flags  # the window ends because the wagon leaves the group
    parts: tuple["Windows", ...] = ()  # each wagon's first spell, its second and so on, if any wagon has several

    @classmethod
    def of(cls, wagons: Wagons, first: date, last: date, members: Stops | None = None) -> "Windows":
        first_day, day_after = clock.day_number(first), clock.day_number(last) + 1
        starts = np.minimum(np.fmax(np.fmax(wagons.observed_from, wagons.built), first_day), day_after)
        ends = np.maximum(np.fmin(wagons.retired + 1, day_after), starts)
        whole = cls(clock.instants(starts), clock.instants(ends), np.zeros(starts.size, bool))
        return whole if members is None else whole._within(members)

    @property
    def spells(self) -> tuple["Windows", ...]:
        """Windows without gaps, which together make up these."""
        return self.parts or (self,)

    @property
    def present(self) -> Flags:
        return self.end > self.start

    @property
    def days(self) -> Floats:
        return np.sum([each.end - each.start for each in self.spells], axis=0) / clock.DAY

    def hold(self, wagon: Indexes, moment: Floats) -> Flags:
        return np.any([(each.start[wagon] <= moment) & (moment < each.end[wagon]) for each in self.spells], axis=0)

    def clipped(self, start: float, end: float) -> "Windows":
        """Return the parts of these windows that lie between two instants."""
        parts = tuple(each.clipped(start, end) for each in self.parts)
        return Windows(
            np.clip(self.start, start, end), np.clip(self.end, start, end), self.left & (self.end < end), parts
        )

    def _within(self, members: Stops) -> "Windows":
        start = np.maximum(members.start, self.start[members.wagon])
        end = np.minimum(members.finish, self.end[members.wagon])
        wagon, start, end = (each[end > start] for each in (members.wagon, start, end))
        rank = np.arange(wagon.size) - np.searchsorted(wagon, wagon)
        parts, last_end = [], self.start
        for number in range(rank.max(initial=0) + 1):
            own, starts, ends = rank == number, last_end.copy(), last_end.copy()
            starts[wagon[own]], ends[wagon[own]] = start[own], end[own]
            parts.append(Windows(starts, ends, ends < self.end))
            last_end = ends
        return parts[0] if len(parts) == 1 else Windows(parts[0].start, last_end, parts[-1].left, tuple(parts))
