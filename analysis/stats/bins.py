"""Cut an axis into bins, and divide intervals among the bins."""

import math

import numpy as np

from analysis.stats.estimate import Floats

MOST_DEFAULT_BINS = 13


def round_step(largest: float) -> float:
    """Return a round bin width that covers (0, `largest`] in 7 to 13 bins."""
    power = math.floor(math.log10(largest / MOST_DEFAULT_BINS))
    steps = (float(f"{digits}e{power}") for digits in (1, 2, 2.5, 5, 10, 20))
    return next(step for step in steps if largest / step <= MOST_DEFAULT_BINS)


def whole_bins(largest: float, step: float) -> Floats:
    """Return the edges 0, `step`, 2·`step`, … up to the first that covers `largest`."""
    edges = np.arange(math.ceil(largest / step) + 2, dtype=np.float64) * step
    return edges[: np.searchsorted(edges, largest) + 1]


def shared_out(start: Floats, end: Floats, amount: Floats, edges: Floats) -> Floats:
    """Return each bin's total when every `amount` is spread evenly from its `start` to its `end`.

    The `edges` must cover all the intervals.
    """
    size, length = edges.size - 1, end - start
    first = np.clip(np.searchsorted(edges, start, "right") - 1, 0, size - 1)
    within = end <= edges[first + 1]
    totals = np.bincount(first[within], amount[within], size).astype(float)

    start, end, first = start[~within], end[~within], first[~within]
    rate, last = amount[~within] / length[~within], np.searchsorted(edges, end) - 1
    totals += np.bincount(first, rate * (edges[first + 1] - start), size)
    totals += np.bincount(last, rate * (end - edges[last]), size)

    def crossing(weights: Floats) -> Floats:
        return np.cumsum(np.bincount(first + 1, weights, size) - np.bincount(last, weights, size), dtype=float)

    # The intervals are counted too, so that rounding leaves no residue in a bin that none of them crosses.
    return totals + np.where(crossing((rate > 0).astype(float)) > 0, crossing(rate) * np.diff(edges), 0)
