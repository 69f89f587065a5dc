"""The Weibull law by the older methods, for comparison with the likelihood fit."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from analysis.stats.estimate import Floats, from_log

SHAPES = (0.01, 1e6)
QUARTILES = np.array([0.25, 0.75])


@dataclass(frozen=True)
class WeibullGuess:
    shape: float
    scale: float | None


def by_least_squares(ages: Floats, failed_shares: Floats) -> WeibullGuess | None:
    """The line of ln(−ln P) on ln t through the points on probability paper."""
    inner = (failed_shares > 0) & (failed_shares < 1)
    x, y = np.log(ages[inner]), np.log(-np.log1p(-failed_shares[inner]))
    if x.size < 2 or not np.ptp(x):
        return None
    shape = float(((x - x.mean()) * y).sum() / np.square(x - x.mean()).sum())
    return WeibullGuess(shape, from_log(x.mean() - y.mean() / shape)) if shape > 0 else None


def by_moments(mean: float, cv: float) -> WeibullGuess | None:
    """The law with a complete sample's mean and coefficient of variation."""

    def excess(log_shape: float) -> float:
        inverse = math.exp(-log_shape)
        return float(special.gammaln(1 + 2 * inverse) - 2 * special.gammaln(1 + inverse)) - math.log1p(cv * cv)

    least, most = map(math.log, SHAPES)
    if not excess(least) > 0 > excess(most):
        return None
    shape = math.exp(optimize.brentq(excess, least, most))
    return WeibullGuess(shape, from_log(math.log(mean) - math.lgamma(1 + 1 / shape)))


def by_quantiles(ages: Floats) -> WeibullGuess | None:
    """The law through a complete sample's two quartiles."""
    return by_least_squares(np.quantile(ages, QUARTILES, method="median_unbiased"), QUARTILES)
