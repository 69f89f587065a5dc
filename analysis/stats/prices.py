"""Price levels: from a yearly index, or from the trend of recorded costs."""

import math
from dataclasses import dataclass

import numpy as np

from analysis.stats.estimate import Floats, Indexes, student_quantile

__all__ = ["LikeCosts", "log_index", "price_trend"]

CLEAR_CONFIDENCE = 0.999
LEAST_RATE, GREATEST_RATE = 0.015, 0.7  # a year; a faster change is more likely one of currency or of units
FEWEST_DEGREES = 8
LEAST_SPREAD_YEARS = 0.4  # the sd of the dates, which is that of about a year and a half of records
LEAST_SCATTER = 0.01  # of ln cost


@dataclass(frozen=True)
class LikeCosts:
    """Costs with their dates in years. Those of one group are alike but for the date."""

    cost: Floats
    year: Floats
    group: Indexes


def log_index(years: Floats, known_years: Floats, indices: Floats) -> Floats:
    """Return the logarithm of the price index in `years`, given `indices` for two or more rising `known_years`.

    Missing years are interpolated geometrically. Outside the known years, the nearest known rate is taken to go on.

    Source: log-linear interpolation.
    """
    logs = np.log(indices)
    before = np.clip(np.searchsorted(known_years, years, "right") - 1, 0, known_years.size - 2)
    return logs[before] + (years - known_years[before]) * (np.diff(logs) / np.diff(known_years))[before]


def price_trend(samples: list[LikeCosts]) -> float | None:
    """Return the yearly growth of ln cost that the `samples` share, or None unless it is clear.

    Each sample gives a slope within its groups. The slopes are averaged, weighted by their precision.

    Source: the within (fixed-effects) estimator; Wooldridge, Econometric Analysis of Cross Section and Panel Data.
    """
    slopes = [found for each in samples if (found := _slope(each))]
    if not slopes:
        return None
    rates, precisions, degrees = np.array(slopes).T
    rate = float(rates @ precisions / precisions.sum())
    margin = student_quantile(CLEAR_CONFIDENCE, int(degrees[precisions.argmax()])) / math.sqrt(precisions.sum())
    return rate if max(margin, LEAST_RATE) < abs(rate) < GREATEST_RATE else None


def _slope(sample: LikeCosts) -> tuple[float, float, int] | None:
    """Return the slope, the inverse of its variance, and the degrees of freedom."""
    known = sample.cost > 0
    _groups, group, sizes = np.unique(sample.group[known], return_inverse=True, return_counts=True)
    x, y = (
        each - (np.bincount(group, each) / sizes)[group] for each in (sample.year[known], np.log(sample.cost[known]))
    )
    degrees, spread = x.size - sizes.size - 1, float(x @ x)
    if degrees < FEWEST_DEGREES or spread < LEAST_SPREAD_YEARS**2 * degrees:
        return None
    slope = float(x @ y) / spread
    return slope, spread / max(float(np.square(y - slope * x).sum()) / degrees, LEAST_SCATTER**2), degrees
