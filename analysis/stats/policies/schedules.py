"""Schedules of depot repairs and overhauls over a new wagon's life, and the failures that each brings."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from analysis.stats.estimate import Flags, Floats, Indexes
from analysis.stats.repairs.likelihood import modes_of, scaled_age

MOST_STRETCHES = 200
MOST_OVERHAULS = 12  # among depot repairs; a schedule of overhauls alone is always tried
SHORTEST_SHARE = 0.25  # of the depot norm
INTERVALS_TRIED = 96
ROUNDING = 1e-9


@dataclass(frozen=True)
class Limits:
    """The longest run to a planned repair: from the build, from a depot repair and from an overhaul, in km."""

    after_build: float
    after_depot: float
    after_overhaul: float

    def fewest_stretches(self, life_km: float, overhauls: int) -> int:
        rest_km = life_km - self.after_build - overhauls * self.after_overhaul
        return 1 + overhauls + max(stretches_within(rest_km, self.after_depot), 0)


def stretches_within(run_km: float, longest_km: float) -> int:
    return math.ceil(run_km / longest_km - ROUNDING)


@dataclass(frozen=True)
class Schedules:
    """A row for each schedule and a column for each stretch. Stretches past the end of a row have no length."""

    stretches: Indexes
    length_km: Floats
    ends_in_overhaul: Flags

    @classmethod
    def even(cls, life_km: float, limits: Limits, counts: list[tuple[int, int]]) -> "Schedules":
        """Build a schedule for each number of stretches and of overhauls, with the overhauls evenly spread.

        Every stretch of a schedule takes the same share of its own limit.
        """
        stretches, overhauls = (np.array(each)[:, None] for each in zip(*counts, strict=True))
        number = np.arange(1, stretches.max() + 1)
        # Overhaul i ends the stretch nearest to i / (overhauls + 1) of the life.
        done = np.minimum(((2 * number + 1) * (overhauls + 1) - 1) // (2 * stretches), overhauls)
        ends_in_overhaul = np.diff(done, prepend=0) > 0
        longest = np.where(np.roll(ends_in_overhaul, 1, axis=1), limits.after_overhaul, limits.after_depot)
        longest[:, 0] = limits.after_build
        longest = np.where(number <= stretches, longest, 0.0)
        return cls(stretches[:, 0], life_km * longest / longest.sum(axis=1, keepdims=True), ends_in_overhaul)

    @property
    def overhauls(self) -> Indexes:
        return self.ends_in_overhaul.sum(axis=1)

    @property
    def depot_repairs(self) -> Indexes:
        return self.stretches - 1 - self.overhauls

    def where(self, rows: Indexes) -> "Schedules":
        width = self.stretches[rows].max()
        return Schedules(self.stretches[rows], self.length_km[rows, :width], self.ends_in_overhaul[rows, :width])

    def failures(self, laws: list[Floats]) -> Floats:
        """Return the expected failures over the life: a row for each law's parameters, a column for each schedule."""
        modes = [modes_of(each[:-1]) for each in laws]
        shape, depot, overhaul, _trend = np.vstack([rows for rows, _levels in modes]).T[:, :, None]
        age, total = np.zeros((2, len(shape), self.stretches.size))
        for length_km, is_overhaul in zip(self.length_km.T, self.ends_in_overhaul.T, strict=True):
            total += scaled_age(age + length_km) ** shape - scaled_age(age) ** shape
            age = (age + length_km) * (1 - np.where(is_overhaul, overhaul, depot))
        levels = [levels * math.exp(law[-1]) for law, (_rows, levels) in zip(laws, modes, strict=True)]
        return linalg.block_diag(*levels) @ total


def allowed_counts(life_km: float, limits: Limits, with_depot_repairs: bool) -> list[tuple[int, int]]:
    """List the numbers of stretches and of overhauls to try, none with a stretch past its limit."""
    fewest = min(limits.fewest_stretches(life_km, each) for each in range(MOST_OVERHAULS + 1))
    most = min(max(round(fewest / SHORTEST_SHARE), MOST_OVERHAULS + 1), MOST_STRETCHES)
    tried = np.unique(np.rint(np.geomspace(fewest, max(most, fewest), INTERVALS_TRIED)).astype(int)).tolist()
    return [
        (stretches, overhauls)
        for stretches in tried
        for overhauls in sorted({stretches - 1, *range(min(stretches, MOST_OVERHAULS + 1) * with_depot_repairs)})
        if stretches >= limits.fewest_stretches(life_km, overhauls)
    ]
