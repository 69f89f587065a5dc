"""Screening for gross errors. Whatever the law, at least 1 − 1/k² of values lie within k sd of the mean."""

import math
from dataclasses import dataclass

import numpy as np

from analysis.stats.estimate import Flags, Floats


@dataclass(frozen=True)
class Screening:
    mean: float | None
    sd: float | None
    lower: float | None
    upper: float | None
    outside: Flags


def screen(values: Floats, k: float) -> Screening:
    """One pass, with the sd on n − 1."""
    if values.size < 2:
        return Screening(float(values[0]) if values.size else None, None, None, None, np.zeros(values.size, bool))
    # Equal values have no spread, whatever rounding leaves in their mean.
    mean, sd = (float(values.mean()), float(values.std(ddof=1))) if np.ptp(values) else (float(values[0]), 0.0)
    lower, upper = mean - k * sd, mean + k * sd
    return Screening(mean, sd, lower, upper, (values < lower) | (values > upper))


def least_size(k: float) -> int:
    """The fewest values of which one can lie outside: the least n with (n − 1)/√n > k."""
    return math.floor(((k + math.sqrt(k * k + 4)) / 2) ** 2 + 1e-9) + 1
