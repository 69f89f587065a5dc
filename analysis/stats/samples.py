"""The two forms of data that the estimators take: lifetimes, and recurrent events."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from analysis.stats.estimate import Flags, Floats, Indexes

__all__ = ["Lives", "Segments"]


@dataclass(frozen=True)
class Lives:
    """Lifetime data that may be right-censored, interval-censored and left-truncated.

    Each unit was observed over the ages (`entry`, `age`]. At `age` it failed if `failed` is true, and otherwise was
    suspended (right-censored). An `entry` above 0 is a late entry (left truncation). Every estimator assumes that the
    units are independent, and that entry and suspension say nothing about when a unit would fail.

    A failure that was found at an inspection is known only to lie in (`after`, `age`]; `after` is NaN for an exact age
    or a suspension. The life laws' fits and `turnbull` use `after`. The other estimators need exact ages.
    """

    age: Floats
    failed: Flags
    entry: Floats
    after: Floats | None = None

    @classmethod
    def complete(cls, ages: Floats) -> "Lives":
        """Return a complete sample: every unit was observed from new until it failed."""
        return cls(ages, np.ones(ages.size, bool), np.zeros(ages.size))

    @property
    def failures(self) -> int:
        return int(np.count_nonzero(self.failed))

    @cached_property
    def inspected(self) -> Flags:
        """Which lives ended in a failure that is known only to lie in an interval."""
        return np.zeros(self.age.size, bool) if self.after is None else self.failed & (self.after < self.age)

    @property
    def is_inspected(self) -> bool:
        return self.after is not None and bool(self.inspected.any())

    @cached_property
    def sound_until(self) -> Floats:
        """The age up to which each unit is known not to have failed."""
        return self.age if self.after is None else np.where(self.inspected, np.fmax(self.after, self.entry), self.age)

    @cached_property
    def failure_ages(self) -> Floats:
        return self.age.compress(self.failed)

    @cached_property
    def failure_tally(self) -> "Tally":
        return Tally.of(self.failure_ages)

    @cached_property
    def suspension_tally(self) -> "Tally":
        return Tally.of(self.age.compress(~self.failed))

    @cached_property
    def entry_tally(self) -> "Tally":
        """The ages of the late entries."""
        return Tally.of(self.entry.compress(self.entry > 0))

    @property
    def entry_tally_from_zero(self) -> "Tally":
        """The ages of all entries, for a law that is truncated at age 0."""
        late = self.entry_tally
        from_new = self.age.size - late.total
        return Tally(np.append(0, late.values), np.append(from_new, late.counts)) if from_new else late

    @cached_property
    def departures(self) -> "Tally":
        """Every unit's last age, and every late entry with a negative count. An age may appear more than once."""
        failures, suspensions, entries = self.failure_tally, self.suspension_tally, self.entry_tally
        ages = np.concatenate([failures.values, suspensions.values, entries.values])
        order = np.argsort(ages, kind="stable")  # which merges sorted runs quickly
        return Tally(ages[order], np.concatenate([failures.counts, suspensions.counts, -entries.counts])[order])

    def at_risk(self, ages: Floats) -> Floats:
        """Return the size of the risk set at each age: the units with entry < age ≤ their own age.

        A unit observed from new is at risk at every age up to its own.
        """
        return self.departures.total - self.departures.below(ages)

    @property
    def is_truncated(self) -> bool:
        return bool((self.entry > 0).any())

    def where(self, kept: Flags) -> "Lives":
        return self if kept.all() else self._rows(kept)

    def repeated(self, counts: Indexes) -> "Lives":
        """Return the sample in which each row stands as many times as its count says."""
        return self._rows(np.repeat(np.arange(self.age.size), counts))

    def in_order(self) -> "Lives":
        """Return the sample sorted, so that the order of its rows cannot affect a seeded simulation."""
        keys = (self.entry, self.failed, self.age)
        return self._rows(np.lexsort(keys if self.after is None else (self.sound_until, *keys)))

    def between(self, start: float, end: float) -> "Lives":
        """Return what was observed of these lives, whose ages must be exact, over the ages (`start`, `end`]."""
        cut = Lives(np.minimum(self.age, end), self.failed & (self.age <= end), np.maximum(self.entry, start))
        return cut.where(cut.age > cut.entry)

    def _rows(self, rows: Flags | Indexes) -> "Lives":
        return Lives(
            self.age[rows], self.failed[rows], self.entry[rows], None if self.after is None else self.after[rows]
        )


@dataclass(frozen=True)
class Segments:
    """Recurrent-event data of repairable units.

    Segment i was observed over the ages (`entry`[i], `exit`[i]] and belongs to `unit`[i]; a unit may have several.
    Failure j happened at `failure_age`[j] in the segment `failure_segment`[j].
    """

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
        """Return what was observed of these segments over the ages (`start`, `end`]."""
        seen = self.with_failures((start < self.failure_age) & (self.failure_age <= end))
        cut = replace(seen, entry=np.maximum(self.entry, start), exit=np.minimum(self.exit, end))
        return cut.where(cut.exit > cut.entry)

    def with_failures(self, kept: Flags | Indexes) -> "Segments":
        return Segments(self.entry, self.exit, self.unit, self.failure_age[kept], self.failure_segment[kept])

    def by_unit(self, per_segment: Floats) -> Floats:
        return np.asarray(np.bincount(self.unit, per_segment), float)

    def by_segment(self, per_failure: Floats | None = None) -> Floats:
        """Sum `per_failure` over each segment's failures; by default, count them."""
        return np.asarray(np.bincount(self.failure_segment, per_failure, self.entry.size), float)


@dataclass(frozen=True)
class Tally:
    """Values in rising order, each with its count."""

    values: Floats
    counts: Floats

    @classmethod
    def of(cls, values: Floats) -> "Tally":
        distinct, counts = np.unique(values, return_counts=True)
        return cls(distinct, counts.astype(float))

    @property
    def total(self) -> float:
        return float(self.counts.sum())

    def mean_of(self, per_value: Floats) -> float:
        return float(per_value @ self.counts) / self.total

    def below(self, limits: Floats) -> Floats:
        """Return how many values lie below each limit."""
        return np.append(0, np.cumsum(self.counts))[np.searchsorted(self.values, limits)]

    def mapped(self, rising: Callable[[Floats], Floats]) -> "Tally":
        return Tally(rising(self.values), self.counts)

    def coarse(self, groups: int) -> "Tally":
        """Replace each group of neighbours by two values with the same mean and variance.

        The sum of a smooth function over the result is nearly its sum over the original.
        """
        if self.values.size <= 2 * groups:
            return self
        edges = np.arange(groups + 1) * self.values.size // groups
        counts = np.add.reduceat(self.counts, edges[:-1])
        means = np.add.reduceat(self.counts * self.values, edges[:-1]) / counts
        squares = self.counts * np.square(self.values - np.repeat(means, np.diff(edges)))
        sds = np.sqrt(np.add.reduceat(squares, edges[:-1]) / counts)
        values = np.append(means - sds, means + sds)
        order = np.argsort(values)
        return Tally(values[order], np.tile(counts / 2, 2)[order])


def at_risk(entry: Floats, exit: Floats, ages: Floats) -> Floats:
    """Return the size of the risk set at each age: the intervals with entry < age ≤ exit."""
    return (np.searchsorted(np.sort(entry), ages) - np.searchsorted(np.sort(exit), ages)).astype(float)


def exposure_up_to(entry: Floats, exit: Floats, ages: Floats) -> Floats:
    """Return the total exposure below each age. Sorting is many times faster than cutting each interval."""

    def summed_least(edges: Floats) -> Floats:  # Σ min(edge, age)
        edges = np.sort(edges)
        below = np.searchsorted(edges, ages)
        return np.append(0, np.cumsum(edges))[below] + (edges.size - below) * ages

    return summed_least(exit) - summed_least(entry)


def unwatched(entry: Floats, exit: Floats) -> float:
    """Return the total length of the ages below the largest exit that no interval covers."""
    entries, exits = np.sort(entry), np.sort(exit)
    return float(np.maximum(entries - np.append(0, exits[:-1]), 0).sum()) if entries.size else 0.0
