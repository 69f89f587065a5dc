import math

from analysis.stats.estimate import Estimate, Floats, student_quantile


def positive_mean(values: Floats, confidence: float) -> Estimate | None:
    """The mean of a quantity that cannot be negative, with Student's interval. One value gives no interval."""
    if values.size < 2:
        return Estimate(float(values[0])) if values.size else None
    mean = float(values.mean())
    margin = student_quantile(confidence, values.size - 1) * float(values.std(ddof=1)) / math.sqrt(values.size)
    return Estimate(mean, max(mean - margin, 0.0), mean + margin)
