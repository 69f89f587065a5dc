"""Limit the number of points in curves and plots."""

import numpy as np

from analysis.stats.bins import MOST_DEFAULT_BINS, round_step
from analysis.stats.estimate import Floats, Indexes

MOST_POINTS = 500
PARTS_OF_A_BIN = 8


def thinned(size: int, most: int = MOST_POINTS) -> Indexes:
    """Return at most `most` indexes into a sorted array: all of both tails, and an even spread between them."""
    if size <= most:
        return np.arange(size)
    tail = most // 10
    middle = np.linspace(tail, size - tail - 1, most - 2 * tail).round().astype(np.intp)
    return np.concatenate([np.arange(tail), middle, np.arange(size - tail, size)])


def age_grid(step_ages: Floats, largest_age: float) -> Floats:
    """Return the ages at which to give a step curve and a smooth one together: the steps, and round ages from 0."""
    if largest_age <= 0:
        return np.empty(0)
    even = np.arange(MOST_DEFAULT_BINS * PARTS_OF_A_BIN) / PARTS_OF_A_BIN * round_step(largest_age)
    even = np.append(even[even < largest_age], largest_age)
    return np.union1d(step_ages[thinned(step_ages.size, MOST_POINTS - even.size)], even)
