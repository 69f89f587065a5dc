"""How the failure flow of all units together runs with age."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np
from scipy import special

from analysis.stats.bins import round_step, shared_out, whole_bins
from analysis.stats.estimate import Floats
from analysis.stats.flows.trend import LEAST_FAILURES
from analysis.stats.samples import Segments

__all__ = ["AgeProfile", "AgeRange", "age_profile"]

Course = Literal["rising", "falling", "uneven", "none"]
UNEVEN_P = 0.01
FEWEST_IN_BIN = 5  # observed or expected failures; with fewer, a bin's departure is far from normal


@dataclass(frozen=True)
class AgeRange:
    """Some neighbouring age bins, and their failures per unit of exposure."""

    start: float
    end: float
    flow: float


@dataclass(frozen=True)
class AgeProfile:
    """The course of the flow, the p-value of its trend, and the two ranges of age that show it.

    They are the youngest and the oldest third of the exposure, or for an uneven flow its lowest and its highest part.
    """

    direction: Course
    p_value: float
    younger: AgeRange
    older: AgeRange


def age_profile(segments: Segments, confidence: float) -> AgeProfile | None:
    """Test whether the pooled flow of `segments`, in bins of age, rises, falls or is uneven.

    Unlike the Laplace test it compares different units, so it keeps its power when each is observed briefly, but cannot
    tell age from a difference between old and young units. The trend is the score test for the log of age, with the
    larger of the sandwich variance by unit and that under a gamma frailty. The flow is uneven if a third of the
    exposure clearly goes against that trend, or if there is no trend and one bin stands out. Returns None with fewer
    than four failures or with one bin.

    Source: Breslow and Day, Statistical Methods in Cancer Research, volume 2 (1987), for the trend in rates; Lawless
    and Nadeau (1995), Technometrics 37, for the variance. The thresholds are Relsite's own.
    """
    if segments.failure_age.size < LEAST_FAILURES:
        return None
    bins = _Bins(segments)
    thirds = bins.thirds()
    if len(thirds) < 2:
        return None
    trend = bins.score(np.log(bins.edges[:-1] + bins.edges[1:]), slice(None))
    p_value, ranges = _two_sided(trend), [bins.range(each) for each in thirds]
    if p_value < 1 - confidence:
        steps = [bins.step(*pair) for pair in pairwise(thirds)]
        reverses = any(step * trend < 0 and _two_sided(step) < UNEVEN_P for step in steps)
        if not reverses and (ranges[-1].flow - ranges[0].flow) * trend > 0:
            return AgeProfile("rising" if trend > 0 else "falling", p_value, ranges[0], ranges[-1])
        if reverses:
            return _uneven(p_value, ranges)
    if odd := bins.odd_one():
        others = [each for each in (slice(0, odd.start), slice(odd.stop, bins.size)) if bins.exposure[each].any()]
        return _uneven(p_value, [bins.range(each) for each in (odd, *others)])
    return AgeProfile("none", p_value, ranges[0], ranges[-1])


def _uneven(p_value: float, ranges: list[AgeRange]) -> AgeProfile:
    lowest, *_between, highest = sorted(ranges, key=lambda each: each.flow)
    return AgeProfile("uneven", p_value, *sorted((lowest, highest), key=lambda each: each.start))


def _two_sided(score: float) -> float:
    return float(2 * special.ndtr(-abs(score)))


class _Bins:
    """The failures and the exposure in the default bins of age."""

    def __init__(self, segments: Segments) -> None:
        self._segments = segments
        self.edges = whole_bins(segments.largest_exit, round_step(segments.largest_exit))
        self.size = self.edges.size - 1
        self.exposure = shared_out(segments.entry, segments.exit, segments.exit - segments.entry, self.edges)
        self._failure_bin = np.searchsorted(self.edges, segments.failure_age) - 1
        self.counts = np.bincount(self._failure_bin, minlength=self.size)
        expected = self._by_unit(np.divide(self.counts, self.exposure, np.zeros(self.size), where=self.exposure > 0))
        excess = np.square(segments.by_unit(segments.by_segment()) - expected).sum() - self.counts.sum()
        self._frailty = max(float(excess / (expected @ expected)), 0)  # the variance of the units' own levels

    def range(self, part: slice) -> AgeRange:
        seen = part.start + np.flatnonzero(self.exposure[part])
        flow = self.counts[part].sum() / self.exposure[part].sum()
        return AgeRange(float(self.edges[seen[0]]), float(self.edges[seen[-1] + 1]), float(flow))

    def thirds(self) -> list[slice]:
        """Cut the bins at the edges nearest to a third and to two thirds of the exposure."""
        shares = np.cumsum(self.exposure) / self.exposure.sum()
        inner = np.flatnonzero(self.exposure)[:-1]
        if not inner.size:
            return []
        cuts = sorted({int(inner[np.abs(shares[inner] - share).argmin()]) + 1 for share in (1 / 3, 2 / 3)})
        return list(map(slice, [0, *cuts], [*cuts, self.size]))

    def step(self, earlier: slice, later: slice) -> float:
        """Return the score of a rise from one range of bins to the next."""
        return self.score((np.arange(self.size) >= later.start).astype(float), slice(earlier.start, later.stop))

    def odd_one(self) -> slice | None:
        """Return the bin that is farthest from a constant flow, if it is beyond chance for the farthest of so many."""
        expected = self.exposure * self.counts.sum() / self.exposure.sum()
        tested = np.flatnonzero((np.maximum(expected, self.counts) >= FEWEST_IN_BIN) & (expected > 0))
        if not tested.size:
            return None
        place = int(tested[(np.square(self.counts - expected)[tested] / expected[tested]).argmax()])
        score = self.score((np.arange(self.size) == place).astype(float), slice(None))
        return slice(place, place + 1) if _two_sided(score) * tested.size < UNEVEN_P else None

    def score(self, values: Floats, part: slice) -> float:
        """Return the standardised excess of the bins' `values` at the failures, were the flow constant over `part`."""
        segments, exposure = self._segments, self.exposure[part]
        centred = np.zeros(self.size)
        centred[part] = values[part] - np.average(values[part], weights=exposure)
        flow = self.counts[part].sum() / exposure.sum()
        due = flow * self._by_unit(centred)
        residual = segments.by_unit(segments.by_segment(centred[self._failure_bin])) - due
        modelled = flow * (self.exposure @ np.square(centred)) + self._frailty * (due @ due)
        variance = float(max(modelled, residual @ residual))
        return float(self.counts @ centred) / math.sqrt(variance) if variance else 0.0

    def _by_unit(self, values: Floats) -> Floats:
        """Integrate the bins' `values` over the ages at which each unit was observed."""
        segments, integral = self._segments, np.append(0, np.cumsum(values * np.diff(self.edges)))
        at_exit, at_entry = (np.interp(ages, self.edges, integral) for ages in (segments.exit, segments.entry))
        return segments.by_unit(at_exit - at_entry)
