"""The descriptive statistics of a sample."""

from dataclasses import dataclass

import numpy as np

from analysis.stats.estimate import Floats

__all__ = ["Moments", "moments"]


@dataclass(frozen=True)
class Moments:
    """A sample's size, mean, standard deviation, coefficient of variation, skewness and excess kurtosis."""

    n: int
    mean: float
    sd: float | None
    cv: float | None
    skewness: float | None
    kurtosis: float | None  # the excess over the normal law's


def moments(values: Floats) -> Moments | None:
    """Return the sample moments of positive `values`, corrected as by a spreadsheet's STDEV, SKEW and KURT.

    They describe the law only if the sample is complete.

    Source: G₁ and G₂ of Joanes and Gill (1998), The Statistician 47.
    """
    n = values.size
    if not n:
        return None
    if not np.ptp(values):
        return Moments(n, float(values[0]), 0.0 if n > 1 else None, 0.0 if n > 1 else None, None, None)
    mean, sd = float(values.mean()), float(values.std(ddof=1))
    z = (values - mean) / sd
    skewness = n / (n - 1) / (n - 2) * float((z**3).sum()) if n > 2 else None
    kurtosis = (n * (n + 1) / (n - 1) * float((z**4).sum()) - 3 * (n - 1) ** 2) / (n - 2) / (n - 3) if n > 3 else None
    return Moments(n, mean, sd, sd / mean, skewness, kurtosis)
