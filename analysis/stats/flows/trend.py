"""The test for a trend in the rate of failures."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special

from analysis.stats.samples import Segments

__all__ = ["Trend", "laplace_trend"]

LEAST_FAILURES = 4  # below this the statistic is too far from normal


@dataclass(frozen=True)
class Trend:
    """The Laplace statistic, its two-sided p-value, and the direction that it proves."""

    statistic: float
    p_value: float
    direction: Literal["rising", "falling", "none"]


def laplace_trend(segments: Segments, confidence: float) -> Trend | None:
    """Test whether failures gather late or early in their `segments`, by the two-sided Laplace trend test.

    Each segment is compared with itself, so units may differ in level. Failures are assumed independent. Returns None
    with fewer than four failures.

    Source: Cox and Lewis, The Statistical Analysis of Series of Events (1966).
    """
    if segments.failure_age.size < LEAST_FAILURES:
        return None
    entry, exit = segments.entry[segments.failure_segment], segments.exit[segments.failure_segment]
    lateness = float((segments.failure_age - (entry + exit) / 2).sum())
    statistic = lateness / math.sqrt(np.square(exit - entry).sum() / 12)
    p_value = float(2 * special.ndtr(-abs(statistic)))
    return Trend(statistic, p_value, "none" if p_value >= 1 - confidence else "rising" if statistic > 0 else "falling")
