"""One Poisson flow over another, exactly: given all the failures, those of the first flow are binomial."""

import numpy as np
from scipy import special

from analysis.stats.estimate import Estimate, Floats, finite


def exact_ratio(first: int, second: int, exposure_ratio: float, confidence: float) -> Estimate:
    """With Clopper and Pearson's interval, given both flows' failures and the first exposure over the second."""
    tail = (1 - confidence) / 2
    lower = special.betaincinv(first, second + 1, tail) if first else 0.0
    upper = special.betaincinv(first + 1, second, 1 - tail) if second else 1.0
    shares = (first / (first + second), float(lower), float(upper))
    return Estimate(*(finite(share / (1 - share) / exposure_ratio) if share < 1 else None for share in shares))


def at_least(count: Floats | float, others: Floats | float, share: Floats | float) -> Floats:
    """The chance that, of `count + others` failures, `count` or more fall on this share of the exposure."""
    return np.where(np.greater(count, 0), special.betainc(np.maximum(count, 1), np.add(others, 1), share), 1.0)


def exact_p_value(first: int, second: int, exposure_ratio: float) -> float:
    """Twice the smaller tail. It holds only if wagons are alike and of like ages."""
    share = exposure_ratio / (1 + exposure_ratio)
    return min(2 * float(min(at_least(first, second, share), at_least(second, first, 1 - share))), 1.0)
