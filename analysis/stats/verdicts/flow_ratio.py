"""The exact comparison of two Poisson rates: given all the failures, those of the first are binomial."""

import numpy as np
from scipy import special

from analysis.stats.estimate import Estimate, Floats, finite

__all__ = ["exact_p_value", "exact_ratio"]


def exact_ratio(first: int, second: int, exposure_ratio: float, confidence: float) -> Estimate:
    """Estimate the rate ratio from the `first` and `second` counts of failures, with the exact conditional interval.

    `exposure_ratio` is the first exposure over the second. Both counts are assumed Poisson and independent.

    Source: Clopper and Pearson (1934), Biometrika 26.
    """
    tail = (1 - confidence) / 2
    lower = special.betaincinv(first, second + 1, tail) if first else 0.0
    upper = special.betaincinv(first + 1, second, 1 - tail) if second else 1.0
    shares = (first / (first + second), float(lower), float(upper))
    return Estimate(*(finite(share / (1 - share) / exposure_ratio) if share < 1 else None for share in shares))


def at_least(count: Floats | float, others: Floats | float, share: Floats | float) -> Floats:
    """Return the probability that `count` or more of `count + others` failures fall on this `share` of the exposure."""
    return np.where(np.greater(count, 0), special.betainc(np.maximum(count, 1), np.add(others, 1), share), 1.0)


def exact_p_value(first: float, second: float, exposure_ratio: float) -> float:
    """Test two Poisson rates for equality by the exact conditional test: p is twice the smaller binomial tail.

    `first` and `second` are the counts, and `exposure_ratio` is the first exposure over the second. It holds only for
    units that are alike and of similar ages.

    Source: Przyborowski and Wilenski (1940), Biometrika 31.
    """
    share = exposure_ratio / (1 + exposure_ratio)
    return min(2 * float(min(at_least(first, second, share), at_least(second, first, 1 - share))), 1.0)
