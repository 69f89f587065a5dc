"""Gamma frailty: each unit fails a lasting multiple of what the law expects, and the multiples follow a gamma law."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from analysis.stats.estimate import Floats

__all__ = ["Factors", "frailty_variance"]

GREATEST_VARIANCE = 10.0


@dataclass(frozen=True)
class Factors:
    """The posterior gamma distribution of each unit's frailty, given its own failures (empirical Bayes)."""

    mean: Floats
    relative_variance: Floats  # the variance over the squared mean

    @classmethod
    def given(cls, observed: Floats, expected: Floats, variance: float) -> "Factors":
        """Update a prior of mean 1 and this `variance` with each unit's `observed` and `expected` failures."""
        return cls((1 + variance * observed) / (1 + variance * expected), variance / (1 + variance * observed))

    def chance_of_any(self, expected: Floats) -> Floats:
        """Return the probability of at least one failure, where a unit of frailty 1 would have `expected` failures."""
        due, spread = expected * self.mean, self.relative_variance
        return -np.expm1(-np.log1p(due * spread) / spread if spread.any() else -due)


def frailty_variance(observed: Floats, expected: Floats) -> float:
    """Estimate the variance of a gamma frailty of mean 1, by maximum likelihood.

    `observed` and `expected` hold each unit's failures. The counts are assumed independent and negative binomial, and
    `expected` known. The result is 0 unless the counts vary more than Poisson's.

    Source: Lawless (1987), Negative binomial and mixed Poisson regression, Canadian Journal of Statistics 15.
    """
    observed, expected = observed[expected > 0], expected[expected > 0]
    if observed.size < 2 or np.square(observed - expected).sum() <= observed.sum():
        return 0.0
    above = observed.size - np.cumsum(np.bincount(observed.astype(int)))  # the units with more than 0, 1, 2, …
    ranks = np.arange(above.size)

    def loss(log_variance: float) -> float:
        variance = math.exp(log_variance)
        return (observed + 1 / variance) @ np.log1p(variance * expected) - above @ np.log1p(variance * ranks)

    bounds = (math.log(1e-4), math.log(GREATEST_VARIANCE))
    return math.exp(optimize.minimize_scalar(loss, bounds=bounds, method="bounded", options={"xatol": 1e-3}).x)
