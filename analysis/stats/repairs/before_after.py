"""The same wagons' flow before and after a kind of repair, observed and fitted."""

from dataclasses import dataclass

import numpy as np

from analysis.stats.estimate import Estimate, Floats, Indexes
from analysis.stats.flows.poisson import failure_flow
from analysis.stats.repairs.histories import SHORTEST_KM, Histories
from analysis.stats.repairs.likelihood import Exposure
from analysis.stats.repairs.wear import Wear

BINS = 4  # on each side
CLEAR_MISFIT_Z, LARGE_MISFIT = 3.5, 0.1


@dataclass(frozen=True)
class Around:
    """Bins of the run from a repair, negative before it."""

    repairs: int
    edges_km: Floats
    run_km: Floats
    failures: Floats
    fitted: Floats

    def flow(self, bins: slice, confidence: float) -> Estimate | None:
        return failure_flow(round(self.failures[bins].sum()), float(self.run_km[bins].sum()), confidence)

    @property
    def misfit(self) -> float | None:
        """Return the largest clear gap after the repair, as a share of the mean fitted flow; None if none is large.

        The bins before it prove nothing, since a failure may be the very reason why the wagon was sent for repair.
        """
        return float(np.abs(self.clear_gaps[BINS:]).max()) or None

    @property
    def clear_gaps(self) -> Floats:
        """Return each bin's observed flow less the fitted, over the mean fitted flow; 0 unless large and clear."""
        gaps = self.failures - self.fitted
        clear = (np.abs(gaps) > CLEAR_MISFIT_Z * np.sqrt(self.fitted + 1)) & (self.run_km > 0) & self.fitted.any()
        shares = np.divide(gaps * self.run_km.sum(), self.run_km * self.fitted.sum(), np.zeros(gaps.size), where=clear)
        return np.where(np.abs(shares) > LARGE_MISFIT, shares, 0)


def around(histories: Histories, wears: list[Wear], after: Indexes, step_km: float) -> Around:
    """Sum the components' failures around the repairs that begin the stretches `after`.

    Each wagon's fitted flow is scaled to its own number of failures.
    """
    edges = np.arange(-BINS, BINS + 1, dtype=np.float64) * step_km
    stretch = np.concatenate([np.tile(after - 1, BINS), np.tile(after, BINS)])
    bins = np.repeat(np.arange(2 * BINS), after.size)
    origin = np.where(bins < BINS, histories.length_km[stretch], 0)
    start = np.maximum(origin + edges[bins], histories.entry_km[stretch])
    end = np.minimum(origin + edges[bins + 1], histories.exit_km[stretch])
    kept = end - start >= SHORTEST_KM
    exposure, bins = Exposure(histories, stretch[kept], start[kept], end[kept]), bins[kept]
    follows = np.zeros(histories.wagon.size + 1, bool)
    follows[after] = True
    seen, fitted = np.zeros(2 * BINS), np.zeros(2 * BINS)
    for wear in wears:
        counts, failures = wear.likelihood.counts, wear.likelihood.failures
        factor = counts[exposure.wagon] / wear.point.expected[exposure.wagon]
        fitted += np.bincount(bins, factor * wear.expected(exposure).sum(axis=0), 2 * BINS)
        left_km = (histories.length_km[failures.stretch] - failures.run_km)[follows[failures.stretch + 1]]
        seen[:BINS] += np.histogram(np.maximum(left_km, 0), edges[BINS:])[0][::-1]
        seen[BINS:] += np.histogram(failures.run_km[follows[failures.stretch]], edges[BINS:])[0]
    return Around(after.size, edges, np.bincount(bins, (end - start)[kept], 2 * BINS).astype(float), seen, fitted)
