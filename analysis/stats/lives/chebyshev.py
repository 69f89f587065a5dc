"""Screen a sample for outliers (gross errors)."""

import math
from dataclasses import dataclass

import numpy as np

from analysis.stats.estimate import Flags, Floats

__all__ = ["Screening", "screen"]


@dataclass(frozen=True)
class Screening:
    """The sample's mean and standard deviation, the limits, and which values lie outside them."""

    mean: float | None
    sd: float | None
    lower: float | None
    upper: float | None
    outside: Flags


def screen(values: Floats, k: float) -> Screening:
    """Flag the `values` that lie more than `k` sample standard deviations from the mean, in one pass.

    No law is assumed: at least 1 − 1/k² of any law's values lie inside.

    Source: Chebyshev's inequality.
    """
    if values.size < 2:
        return Screening(float(values[0]) if values.size else None, None, None, None, np.zeros(values.size, bool))
    # Equal values have no spread, whatever rounding leaves in their mean.
    mean, sd = (float(values.mean()), float(values.std(ddof=1))) if np.ptp(values) else (float(values[0]), 0.0)
    lower, upper = mean - k * sd, mean + k * sd
    return Screening(mean, sd, lower, upper, (values < lower) | (values > upper))


def least_size(k: float) -> int:
    """Return the fewest values of which one can be flagged: the least n with (n − 1)/√n > `k`."""
    return math.floor(((k + math.sqrt(k * k + 4)) / 2) ** 2 + 1e-9) + 1
