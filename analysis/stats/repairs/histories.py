"""Wagons' lives as stretches between planned repairs, and the virtual age that those repairs leave."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from analysis.stats.estimate import Flags, Floats, Indexes

__all__ = ["Failures", "Histories"]

SHORTEST_KM = 1.0  # a stretch observed for less counts as not observed


@dataclass(frozen=True)
class Failures:
    """Failures, each in an observed stretch of some `Histories`."""

    stretch: Indexes
    run_km: Floats  # since the stretch began
    weight: Floats  # 1 for a plain count

    def where(self, kept: Flags | Indexes) -> "Failures":
        return Failures(self.stretch[kept], self.run_km[kept], self.weight[kept])


@dataclass(frozen=True)
class Histories:
    """Stretches in order of wagon and time. A wagon's first begins at its build, and each other at a planned repair.

    Failures were recorded over (`entry_km`, `exit_km`] of a stretch. One that was not observed still ages its wagon.
    """

    wagon: Indexes
    after_overhaul: Flags  # otherwise it follows a depot repair, or the build
    length_km: Floats
    entry_km: Floats
    exit_km: Floats
    entry_year: Floats  # calendar time in years; the flow's level is reported for year 0
    exit_year: Floats

    @cached_property
    def wagons(self) -> int:
        return int(self.wagon.max(initial=-1)) + 1

    @cached_property
    def first(self) -> Flags:
        return np.diff(self.wagon, prepend=-1) != 0

    @cached_property
    def observed(self) -> Flags:
        return self.exit_km - self.entry_km >= SHORTEST_KM

    @cached_property
    def observed_km(self) -> Floats:
        return np.where(self.observed, self.exit_km - self.entry_km, 0)

    @cached_property
    def observed_repairs(self) -> Indexes:
        """The stretches that begin with a repair whose wagon was observed both just before it and just after."""
        after = np.flatnonzero(self.observed & ~self.first & (self.entry_km < SHORTEST_KM))
        return after[self.observed[after - 1]]

    @cached_property
    def time_unit_years(self) -> float:
        """The unit in which a calendar trend is fitted: a year, or an eighth of the records if they are shorter.

        The prior on the trend then allows a sudden change in short records, which would otherwise pass for wear.
        """
        span = self.exit_year[self.observed].max(initial=-np.inf) - self.entry_year[self.observed].min(initial=np.inf)
        return float(np.clip(span / 8, 1 / 365, 1))

    def time_at(self, stretch: Indexes, run_km: Floats) -> Floats:
        return self.year_at(stretch, run_km) / self.time_unit_years

    def year_at(self, stretch: Indexes, run_km: Floats) -> Floats:
        """Return the calendar time of a run in an observed stretch, which is taken as run at an even pace."""
        share = (run_km - self.entry_km[stretch]) / self.observed_km[stretch]
        return self.entry_year[stretch] + share * (self.exit_year[stretch] - self.entry_year[stretch])

    def virtual_ages(self, depot_effect: float, overhaul_effect: float) -> Floats:
        """Return three rows: each stretch's virtual age at its start in km, and its derivatives by the two effects.

        A repair takes away its share of the whole virtual age: Kijima's type II, or Doyen and Gaudoin's ARA∞.
        """
        rank, sizes, length_km, kinds = self._by_repair_number
        left = 1 - np.array([depot_effect, overhaul_effect]) @ kinds
        ages, start = np.zeros((3, rank.size)), 0
        for size, following in pairwise(sizes):
            before, after = slice(start, start + following), slice(start + size, start + size + following)
            reached = ages[0, before] + length_km[before]
            ages[0, after] = reached * left[after]
            ages[1:, after] = ages[1:, before] * left[after] - reached * kinds[:, after]
            start += size
        return ages.take(rank, axis=1)

    @cached_property
    def _by_repair_number(self) -> tuple[Indexes, list[int], Floats, Floats]:
        """All first stretches, then all second ones and so on, longest history first, so that each step is a slice."""
        number = np.arange(self.wagon.size) - np.searchsorted(self.wagon, self.wagon)
        order = np.lexsort((-np.bincount(self.wagon)[self.wagon], number))
        rank = np.empty_like(order)
        rank[order] = np.arange(order.size)
        kinds = np.array([~self.after_overhaul[order], self.after_overhaul[order]], float)
        return rank, np.bincount(number).tolist(), self.length_km[order], kinds
