"""Nelson's mean cumulative function: the mean number of failures per unit by each age."""

from dataclasses import dataclass

import numpy as np

from analysis.stats.estimate import Estimate, Floats, Indexes, estimates, normal_quantile
from analysis.stats.samples import Segments


@dataclass(frozen=True)
class MeanCumulative:
    """The steps of the function, one at each distinct failure age."""

    ages: Floats
    means: Floats
    variances: Floats  # NaN with a single unit
    largest_age: float

    def values_at(self, ages: Floats) -> Floats:
        """NaN past the largest observed age."""
        return np.where(ages <= self.largest_age, np.append(0, self.means)[self._steps(ages)], np.nan)

    def at(self, ages: Floats, confidence: float) -> list[Estimate | None]:
        means = self.values_at(ages)
        spread = np.append(np.nan, np.sqrt(self.variances) / self.means)[self._steps(ages)]
        factor = np.exp(normal_quantile(confidence) * spread)
        return estimates(means, means / factor, means * factor)

    def _steps(self, ages: Floats) -> Indexes:
        return np.searchsorted(self.ages, ages, "right")


def mean_cumulative(segments: Segments) -> MeanCumulative:
    """With Lawless and Nadeau's variance, which holds when units differ and when failures come together."""
    ages, step, counts = np.unique(segments.failure_age, return_inverse=True, return_counts=True)
    # A segment is watched from the step at which it enters, up to but not at the one at which it leaves.
    enters, leaves = (np.searchsorted(ages, edge, "right") for edge in (segments.entry, segments.exit))
    watched = _running(enters, None, ages.size) - _running(leaves, None, ages.size)
    variances = np.full(ages.size, np.nan)
    if ages.size and segments.units > 1:
        variances = _robust_variances(segments, (enters, step, leaves), watched, np.cumsum(counts / watched**2))
    return MeanCumulative(ages, np.cumsum(counts / watched), variances, segments.largest_exit or -np.inf)


def _robust_variances(segments: Segments, steps: tuple[Indexes, ...], watched: Floats, drift: Floats) -> Floats:
    """The sum over units of their squared residuals at each step, without a table of units by steps.

    A unit's residual at step k is a − b·drift[k], where a and b change only when it enters, fails or leaves. So the
    sum is Σa² − 2·drift·Σab + drift²·Σb², and each of those sums is accumulated from the changes alone.
    """
    when, kind, first = _events_by_unit(segments, steps)
    change_b = 1.0 - kind  # 1 on entering, 0 on failing, −1 on leaving
    change_a = np.where(kind == 1, np.append(1 / watched, 0)[when], change_b * np.append(0, drift)[when])
    a, b = np.cumsum(change_a), np.cumsum(change_b)  # b is back at 0 after each unit, and a is brought back
    a -= np.repeat(a[first] - change_a[first], np.diff(first, append=a.size))
    old_a, old_b = a - change_a, b - change_b
    aa, ab, bb = (
        _running(when, new - old, drift.size)
        for new, old in ((a * a, old_a * old_a), (a * b, old_a * old_b), (b * b, old_b * old_b))
    )
    return np.maximum(aa + drift**2 * bb - 2 * drift * ab, 0)


def _events_by_unit(segments: Segments, steps: tuple[Indexes, ...]) -> tuple[Indexes, Indexes, Indexes]:
    """The steps of entering, failing and leaving, in order of unit and step; their kinds; and each unit's first.

    Unit, step and kind are packed in one integer, which sorts ten times faster than three columns.
    """
    units = (segments.unit, segments.unit[segments.failure_segment], segments.unit)
    keys = np.concatenate([units[kind].astype(np.int64) << 32 | step << 2 | kind for kind, step in enumerate(steps)])
    keys.sort()
    unit = keys >> 32
    return (keys & 0xFFFFFFFF) >> 2, keys & 3, np.flatnonzero(np.append(True, unit[1:] != unit[:-1]))


def _running(steps: Indexes, changes: Floats | None, size: int) -> Floats:
    """The sum of the changes, by default their number, up to each step."""
    return np.cumsum(np.bincount(steps, changes, size + 1)[:-1], dtype=float)
