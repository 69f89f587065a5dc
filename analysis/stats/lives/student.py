import math

from analysis.stats.estimate import Estimate, Floats, student_quantile


def positive_mean(values: Floats, confidence: float) -> Estimate | None:
    """The mean of a quantity that cannot be negative, with Student's interval. One value gives no interval."""
    if values.size < 2:
        return Estimate(float(values[0])) if values.size else None
    mean = float(values.mean())
    margin = mean_margin(float(values.std(ddof=1)), values.size, confidence)
    return Estimate(mean, max(mean - margin, 0.0), mean + margin)


def mean_margin(sd: float, size: int, confidence: float) -> float:
    """Half the width of Student's interval for the mean of two or more values."""
    return student_quantile(confidence, size - 1) * sd / math.sqrt(size)
