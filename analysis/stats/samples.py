"""The two shapes of data that the estimators take. Suspension and late entry are part of both."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.stats.estimate import Flags, Floats, Indexes


@dataclass(frozen=True)
class Lives:
    """Units each watched over the ages (entry, age], at whose end they failed or were suspended."""

    age: Floats
    failed: Flags
    entry: Floats

    @classmethod
    def complete(cls, ages: Floats) -> "Lives":
        return cls(ages, np.ones(ages.size, bool), np.zeros(ages.size))

    @property
    def failures(self) -> int:
        return int(self.failed.sum())

    @property
    def is_truncated(self) -> bool:
        return bool((self.entry > 0).any())

    def where(self, kept: Flags) -> "Lives":
        return Lives(self.age[kept], self.failed[kept], self.entry[kept])

    def in_order(self) -> "Lives":
        """The same for any order of the rows."""
        order = np.lexsort((self.entry, self.failed, self.age))
        return Lives(self.age[order], self.failed[order], self.entry[order])

    def between(self, start: float, end: float) -> "Lives":
        """What was seen of these lives over the ages (start, end]."""
        cut = Lives(np.minimum(self.age, end), self.failed & (self.age <= end), np.maximum(self.entry, start))
        return cut.where(cut.age > cut.entry)


@dataclass(frozen=True)
class Segments:
    """Stretches of age (entry, exit] of repairable units, with the failures in them. A unit may have several."""

    entry: Floats
    exit: Floats
    unit: Indexes
    failure_age: Floats
    failure_segment: Indexes

    @property
    def largest_exit(self) -> float:
        return float(self.exit.max(initial=0))

    @property
    def units(self) -> int:
        return int(np.count_nonzero(np.bincount(self.unit)))

    def where(self, kept: Flags) -> "Segments":
        own = kept[self.failure_segment]
        places = (np.cumsum(kept) - 1)[self.failure_segment[own]]
        return Segments(self.entry[kept], self.exit[kept], self.unit[kept], self.failure_age[own], places)

    def between(self, start: float, end: float) -> "Segments":
        """What was seen of these segments over the ages (start, end]."""
        seen = self.with_failures((start < self.failure_age) & (self.failure_age <= end))
        cut = replace(seen, entry=np.maximum(self.entry, start), exit=np.minimum(self.exit, end))
        return cut.where(cut.exit > cut.entry)

    def with_failures(self, kept: Flags | Indexes) -> "Segments":
        return Segments(self.entry, self.exit, self.unit, self.failure_age[kept], self.failure_segment[kept])

    def by_unit(self, per_segment: Floats) -> Floats:
        return np.asarray(np.bincount(self.unit, per_segment), float)

    def by_segment(self, per_failure: Floats | None = None) -> Floats:
        """Sums over each segment's failures; by default their number."""
        return np.asarray(np.bincount(self.failure_segment, per_failure, self.entry.size), float)


@dataclass(frozen=True)
class Tally:
    """Distinct values, each with its count."""

    values: Floats
    counts: Floats

    @classmethod
    def of(cls, values: Floats) -> "Tally":
        distinct, counts = np.unique(values, return_counts=True)
        return cls(distinct, counts.astype(float))

    def less(self, other: "Tally") -> "Tally":
        return Tally(np.append(self.values, other.values), np.append(self.counts, -other.counts))

    def logs(self) -> "Tally":
        return Tally(np.log(self.values), self.counts)


def at_risk(entry: Floats, exit: Floats, ages: Floats) -> Floats:
    """How many stretches have entry < age ≤ exit, for each age."""
    return (np.searchsorted(np.sort(entry), ages) - np.searchsorted(np.sort(exit), ages)).astype(float)


def unwatched(entry: Floats, exit: Floats) -> float:
    """The length of the ages below the largest exit that no stretch covers."""
    entries, exits = np.sort(entry), np.sort(exit)
    return float(np.maximum(entries - np.append(0, exits[:-1]), 0).sum()) if entries.size else 0.0
