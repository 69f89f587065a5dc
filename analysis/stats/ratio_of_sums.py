"""The interval of one sum over another, from the scatter between the units that both are summed over."""

import math

import numpy as np

from analysis.stats.estimate import Floats, student_quantile


def log_margin(first: Floats, second: Floats, units: int, confidence: float) -> float:
    """Half the width of the interval of ln(Σfirst / Σsecond). Needs two units, and both sums above 0."""
    sd = math.sqrt(units / (units - 1) * np.square(first / first.sum() - second / second.sum()).sum())
    return student_quantile(confidence, units - 1) * sd
