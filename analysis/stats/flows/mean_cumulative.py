"""The mean cumulative function (MCF): the mean number of failures per unit by each age."""

from dataclasses import dataclass

import numpy as np

from analysis.stats.estimate import Estimate, Floats, Indexes, estimates, normal_quantile
from analysis.stats.ranking import at_or_below, distinct
from analysis.stats.samples import Segments

__all__ = ["MeanCumulative", "mean_cumulative"]


@dataclass(frozen=True)
class MeanCumulative:
    """The steps of the mean cumulative function, one at each distinct failure age."""

    ages: Floats
    means: Floats
    variances: Floats  # NaN with a single unit
    largest_age: float

    def values_at(self, ages: Floats) -> Floats:
        """Return the function at each age, or NaN past the largest observed age."""
        return np.where(ages <= self.largest_age, np.append(0, self.means)[self._steps(ages)], np.nan)

    def at(self, ages: Floats, confidence: float) -> list[Estimate | None]:
        """Return the function at each age, with a normal interval on its log."""
        means = self.values_at(ages)
        spread = np.sqrt(np.append(np.nan, self.variances)[self._steps(ages)]) / means
        factor = np.exp(normal_quantile(confidence) * spread)
        return estimates(means, means / factor, means * factor)

    def _steps(self, ages: Floats) -> Indexes:
        return np.searchsorted(self.ages, ages, "right")


def mean_cumulative(segments: Segments) -> MeanCumulative:
    """Estimate the mean cumulative function (MCF) of `segments` by Nelson's nonparametric method.

    The variance is robust: it holds when units differ and when failures come in clusters. Units must be independent,
    and their entry and exit must not depend on their failures.

    Source: Nelson (1988), Journal of Quality Technology 20; Lawless and Nadeau (1995), Technometrics 37.
    """
    ages, step = distinct(segments.failure_age)
    # A segment is at risk from the step at which it enters, up to but not including the one at which it leaves.
    enters, leaves = (at_or_below(ages, edge) for edge in (segments.entry, segments.exit))
    watched = _running_count(np.append(enters, leaves), np.repeat([1, -1], enters.size), ages.size)
    rises = np.bincount(step) / watched
    if ages.size and segments.units > 1:
        variances = _robust_variances(segments, (enters, step, leaves), watched, np.cumsum(rises / watched))
    else:
        variances = np.full(ages.size, np.nan)
    return MeanCumulative(ages, np.cumsum(rises), variances, segments.largest_exit or -np.inf)


def _robust_variances(segments: Segments, steps: tuple[Indexes, ...], watched: Floats, drift: Floats) -> Floats:
    """Return the sum over units of their squared residuals at each step, without a table of units by steps.

    A unit's residual at step k is a − b·drift[k], where a and b change only when it enters, fails or leaves. So the
    sum is Σa² − drift·(2·Σab − drift·Σb²), and each of those sums is accumulated from the changes alone.
    """
    when, edges, change_b, first = _events_by_unit(segments, steps)
    change_a = (1 / watched).take(when, mode="clip")
    change_a[edges] = change_b * np.append(0, drift)[when[edges]]
    a, b = np.cumsum(change_a), np.cumsum(change_b)  # b is back at 0 after each unit, and the next line resets a
    a -= np.repeat(a[first] - change_a[first], np.diff(first, append=a.size))
    change_ab = np.repeat(b.astype(float), np.diff(edges, append=a.size))
    change_ab *= change_a
    change_ab[edges] += change_b * (a[edges] - change_a[edges])
    a *= 2  # in place from here on, because new arrays would cost more than the arithmetic
    a -= change_a
    a *= change_a

    sums = _running_count(when[edges], change_b * (2 * b - change_b), drift.size)
    sums *= drift
    sums -= _running(when, np.multiply(change_ab, 2, out=change_ab), drift.size)
    sums *= drift
    sums += _running(when, a, drift.size)
    return np.maximum(sums, 0, out=sums)


def _events_by_unit(segments: Segments, steps: tuple[Indexes, ...]) -> tuple[Indexes, Indexes, Indexes, Indexes]:
    """Return the steps of entering, failing and leaving, in order of unit and step.

    Also returns the indexes of the entries and exits, 1 or −1 for each of those, and the index of each unit's first
    event. Unit, step and kind are packed in one short integer, which sorts many times faster than three columns.
    """
    bits = max(int(each.max(initial=0)) for each in steps).bit_length() + 2
    integer: type[np.signedinteger] = np.int32 if int(segments.unit.max()) < 2 ** (31 - bits) else np.int64
    units = segments.unit.astype(integer) << bits
    keys = np.concatenate(steps, dtype=integer)
    keys <<= 2
    keys |= np.concatenate([units, (units | 1)[segments.failure_segment], units | 2])
    keys.sort()
    edges = np.flatnonzero(keys & 1 == 0)
    signs, first = 1 - (keys[edges] & 3).astype(np.intp), edges[np.diff(keys[edges] >> bits, prepend=-1) > 0]
    keys &= 2**bits - 1
    keys >>= 2
    return keys.astype(np.intp, copy=False), edges, signs, first


def _running(steps: Indexes, changes: Floats, size: int) -> Floats:
    """Return the sum of the changes up to each step."""
    sums = np.asarray(np.bincount(steps, changes, size + 1)[:-1], float)
    return np.cumsum(sums, out=sums)


def _running_count(steps: Indexes, changes: Indexes, size: int) -> Floats:
    """Do as `_running` for whole numbers, which add up several times faster."""
    counts = np.zeros(size + 1, np.intp)
    np.add.at(counts, steps, changes)
    return np.cumsum(counts, out=counts)[:-1].astype(float)
