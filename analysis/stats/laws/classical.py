"""Fit the Weibull law by the older methods, for comparison with maximum likelihood."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from analysis.stats.estimate import Floats, from_log

__all__ = ["WeibullGuess", "by_least_squares", "by_moments", "by_quantiles"]

SHAPES = (0.01, 1e6)
QUARTILES = np.array([0.25, 0.75])


@dataclass(frozen=True)
class WeibullGuess:
    """Weibull parameters without intervals."""

    shape: float
    scale: float | None


def by_least_squares(ages: Floats, failed_shares: Floats) -> WeibullGuess | None:
    """Fit the Weibull law by rank regression on Y: least squares of ln(−ln P) on ln t.

    `ages` and `failed_shares` are the points on probability paper, and all get equal weight.

    Source: Abernethy, The New Weibull Handbook.
    """
    inner = (failed_shares > 0) & (failed_shares < 1)
    x, y = np.log(ages[inner]), np.log(-np.log1p(-failed_shares[inner]))
    if x.size < 2 or not np.ptp(x):
        return None
    shape = float(((x - x.mean()) * y).sum() / np.square(x - x.mean()).sum())
    return WeibullGuess(shape, from_log(x.mean() - y.mean() / shape)) if shape > 0 else None


def by_moments(mean: float, cv: float) -> WeibullGuess | None:
    """Fit the Weibull law by the method of moments, from a complete sample's `mean` and coefficient of variation `cv`.

    Source: Cohen (1965), Technometrics 7.
    """

    def excess(log_shape: float) -> float:
        inverse = math.exp(-log_shape)
        return float(special.gammaln(1 + 2 * inverse) - 2 * special.gammaln(1 + inverse)) - math.log1p(cv * cv)

    least, most = map(math.log, SHAPES)
    if not excess(least) > 0 > excess(most):
        return None
    shape = math.exp(optimize.brentq(excess, least, most))
    return WeibullGuess(shape, from_log(math.log(mean) - math.lgamma(1 + 1 / shape)))


def by_quantiles(ages: Floats) -> WeibullGuess | None:
    """Fit the Weibull law by the method of percentiles, through the two quartiles of the complete sample `ages`.

    Source: Dubey (1967), Technometrics 9, for the method.
    """
    return by_least_squares(np.quantile(ages, QUARTILES, method="median_unbiased"), QUARTILES)
