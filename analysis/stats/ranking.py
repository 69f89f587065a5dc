"""Rank many values faster than np.unique and np.searchsorted do alone."""

import numpy as np

from analysis.stats.estimate import Floats, Indexes


def stable_sort(values: Floats) -> tuple[Floats, Indexes]:
    """Return the values in rising order, and where each came from. Equal ones keep their order. None may be NaN."""
    order = _rough_order(values)
    ordered = values[order]
    if (ordered[1:] < ordered[:-1]).any():
        exact = np.argsort(ordered, kind="stable")  # quick on what is nearly in order
        order, ordered = order[exact], ordered[exact]
    return ordered, order


def distinct(values: Floats) -> tuple[Floats, Indexes]:
    """Return the distinct values in rising order, and each value's index among them. There must be no NaN."""
    ordered, order = stable_sort(values)
    new, places = np.ones(values.size, bool), np.empty(values.size, np.intp)
    new[1:] = ordered[1:] != ordered[:-1]
    places[order] = np.arange(values.size) if new.all() else np.cumsum(new) - 1
    return ordered[new], places


def at_or_below(ordered: Floats, limits: Floats) -> Indexes:
    """Return how many of the ordered values lie at or below each limit."""
    order, counts = _rough_order(limits), np.empty(limits.size, np.intp)
    counts[order] = np.searchsorted(ordered, limits[order], "right")
    return counts


def _rough_order(values: Floats) -> Indexes:
    """Return the order of positive values, ignoring their last bits.

    Those bits are overwritten with each value's index, because sorting is faster than argsort.
    """
    last_bits = (1 << values.size.bit_length()) - 1
    keys = np.asarray(values, np.float64).view(np.int64) & ~last_bits
    keys |= np.arange(values.size)
    keys.sort()
    keys &= last_bits
    return keys.astype(np.intp, copy=False)
