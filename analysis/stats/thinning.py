"""Keeping curves and plots to a size that is worth sending."""

import numpy as np

from analysis.stats.estimate import Floats, Indexes

MOST_POINTS = 500
EVEN_POINTS = 100


def thinned(size: int, most: int = MOST_POINTS) -> Indexes:
    """At most `most` places in a sorted array: all of both tails, and an even spread between them."""
    if size <= most:
        return np.arange(size)
    tail = most // 10
    middle = np.linspace(tail, size - tail - 1, most - 2 * tail).round().astype(np.intp)
    return np.concatenate([np.arange(tail), middle, np.arange(size - tail, size)])


def age_grid(step_ages: Floats, largest_age: float) -> Floats:
    """Ages at which to give a step curve and a smooth one together: its steps, and an even spread from 0."""
    if largest_age <= 0:
        return np.empty(0)
    steps = step_ages[thinned(step_ages.size, MOST_POINTS - EVEN_POINTS)]
    return np.union1d(steps, np.linspace(0, largest_age, EVEN_POINTS))
