from dataclasses import dataclass
from datetime import date

import numpy as np

from analysis.observation.columns import Wagons
from analysis.stats.estimate import Flags, Floats, Indexes
from fleet import clock


@dataclass(frozen=True)
class Windows:
    """Each wagon's part of the period, [start, end). For a wagon that has none, the two are equal."""

    start: Floats
    end: Floats

    @classmethod
    def of(cls, wagons: Wagons, first: date, last: date) -> "Windows":
        first_day, day_after = clock.day_number(first), clock.day_number(last) + 1
        starts = np.minimum(np.fmax(np.fmax(wagons.observed_from, wagons.built), first_day), day_after)
        ends = np.maximum(np.fmin(wagons.retired + 1, day_after), starts)
        return cls(clock.instants(starts), clock.instants(ends))

    @property
    def present(self) -> Flags:
        return self.end > self.start

    @property
    def days(self) -> Floats:
        return (self.end - self.start) / clock.DAY

    def hold(self, wagon: Indexes, moment: Floats) -> Flags:
        return (self.start[wagon] <= moment) & (moment < self.end[wagon])
