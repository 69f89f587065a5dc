"""Student's t interval of a mean."""

import math

from analysis.stats.estimate import Estimate, Floats, student_quantile

__all__ = ["mean_margin", "positive_mean"]


def positive_mean(values: Floats, confidence: float) -> Estimate | None:
    """Estimate the mean of `values` that cannot be negative, with Student's t interval cut off at 0.

    It assumes independent values whose mean is nearly normal. One value gives no interval.

    Source: Student (1908), Biometrika 6.
    """
    if values.size < 2:
        return Estimate(float(values[0])) if values.size else None
    mean = float(values.mean())
    margin = mean_margin(float(values.std(ddof=1)), values.size, confidence)
    return Estimate(mean, max(mean - margin, 0.0), mean + margin)


def mean_margin(sd: float, size: int, confidence: float) -> float:
    """Return half the width of Student's t interval for the mean of `size` values with the sample deviation `sd`.

    It needs two values, and assumes that their mean is nearly normal.

    Source: Student (1908), Biometrika 6.
    """
    return student_quantile(confidence, size - 1) * sd / math.sqrt(size)
