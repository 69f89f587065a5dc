"""The confidence interval of a ratio estimator, from the variation between units."""

import math

import numpy as np

from analysis.stats.estimate import Floats, student_quantile

__all__ = ["log_margin"]


def log_margin(first: Floats, second: Floats, units: int, confidence: float) -> float:
    """Return half the width of the confidence interval of ln(Σ`first` / Σ`second`).

    The arrays hold one value for each unit, and `units` is the number of units observed. The units must be independent
    and at least two, and both sums above 0.

    Source: the linearised variance of a ratio estimator; Cochran, Sampling Techniques (1977), chapter 6.
    """
    sd = math.sqrt(units / (units - 1) * np.square(first / first.sum() - second / second.sum()).sum())
    return student_quantile(confidence, units - 1) * sd
