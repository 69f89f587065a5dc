"""Nelson's mean cumulative function: the mean number of failures per unit by each age."""

from dataclasses import dataclass

import numpy as np

from analysis.stats.estimate import Estimate, Floats, Indexes, estimates, normal_quantile
from analysis.stats.samples import Segments, at_risk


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
    watched = at_risk(segments.entry, segments.exit, ages)
    variances = np.full(ages.size, np.nan)
    if ages.size and segments.units > 1:
        variances = _robust_variances(segments, ages, step, watched, np.cumsum(counts / watched**2))
    return MeanCumulative(ages, np.cumsum(counts / watched), variances, segments.largest_exit or -np.inf)


def _robust_variances(segments: Segments, ages: Floats, step: Indexes, watched: Floats, drift: Floats) -> Floats:
    """The sum over units of their squared residuals at each step, without a table of units by steps.

    A unit's residual at step k is a − b·drift[k], where a and b change only when it enters, fails or leaves. So the
    sum is Σa² − 2·drift·Σab + drift²·Σb², and each of those sums is accumulated from the changes alone.
    """
    enters, leaves = (np.searchsorted(ages, edge, "right") for edge in (segments.entry, segments.exit))
    drift_before, ones = np.append(0, drift), np.ones(enters.size)
    unit = np.concatenate([segments.unit, segments.unit, segments.unit[segments.failure_segment]])
    when = np.concatenate([enters, leaves, step])
    order = np.lexsort((when, unit))
    unit, when = unit[order], when[order]
    change_a = np.concatenate([drift_before[enters], -drift_before[leaves], 1 / watched[step]])[order]
    change_b = np.concatenate([ones, -ones, np.zeros(step.size)])[order]

    total_a = np.cumsum(change_a)
    a = total_a - (total_a - change_a)[np.searchsorted(unit, unit)]
    b = np.cumsum(change_b)  # back at 0 after each unit
    old_a, old_b = a - change_a, b - change_b

    def running(changes: Floats) -> Floats:
        return np.cumsum(np.bincount(when, changes, ages.size + 1)[:-1], dtype=float)

    squares = running(a * a - old_a * old_a) + drift**2 * running(b * b - old_b * old_b)
    return np.maximum(squares - 2 * drift * running(a * b - old_a * old_b), 0)
