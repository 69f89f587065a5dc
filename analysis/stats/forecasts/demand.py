"""The predictive distribution of a future count, and the stock that covers it."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from analysis.stats.estimate import Estimate, Floats, Indexes
from analysis.stats.forecasts.calendar_effects import Effect
from analysis.stats.forecasts.fleet_law import FleetLaw
from analysis.stats.forecasts.outlook import Outlook
from analysis.stats.trials.sample_size import least_sufficient

__all__ = ["Demand", "failures_ahead"]

LEAST_EXCESS = 1e-6  # of the variance over the mean; below it the law is Poisson's


@dataclass(frozen=True)
class Demand:
    """A future count: negative binomial with this mean and variance, or Poisson if the variance is no larger."""

    mean: float = 0.0
    variance: float = 0.0

    def __add__(self, other: "Demand") -> "Demand":
        return Demand(self.mean + other.mean, self.variance + other.variance)

    def under(self, effect: Effect) -> "Demand":
        """Return the demand multiplied by an uncertain factor."""
        mean = self.mean * effect.factor
        return Demand(mean, mean + (self.variance - self.mean) * effect.factor**2 + self.mean**2 * effect.variance)

    def in_lots(self, sizes: Floats) -> "Demand":
        """Return the compound demand when each event takes a lot like one of `sizes`, whose mean is an estimate."""
        size, scatter = float(sizes.mean()), float(sizes.var())
        return Demand(self.mean * size, self.variance * size**2 + scatter * self.mean * (1 + self.mean / sizes.size))

    def stock(self, probability: float) -> int:
        """Return the least stock that suffices with this probability."""
        return least_sufficient(lambda count: self._at_most(count) >= probability, start=0)

    def estimate(self, confidence: float) -> Estimate:
        """Return the mean with the prediction interval of the count."""
        lower, upper = self.stock((1 - confidence) / 2), self.stock((1 + confidence) / 2)
        return Estimate(self.mean, min(float(lower), self.mean), max(float(upper), self.mean))

    def _at_most(self, count: int) -> float:
        if self.variance <= self.mean * (1 + LEAST_EXCESS):
            return float(special.gammaincc(count + 1.0, self.mean))
        return float(
            special.betainc(self.mean**2 / (self.variance - self.mean), count + 1.0, self.mean / self.variance)
        )


def failures_ahead(law: FleetLaw, outlook: Outlook, units: Indexes) -> Demand:
    """Forecast the total failures of `units` over their `outlook`, under the fleet's `law`.

    The variance includes Poisson chance, the uncertainty of each unit's frailty and path, and the error of the fit.
    Units are assumed independent.

    Source: the mixed Poisson process of Lawless (1987), Journal of the American Statistical Association 82.
    """
    due, factors = law.ahead(outlook), law.factors(units)
    means = factors.mean * outlook.mean(due)
    squares = np.square(factors.mean) * (1 + factors.relative_variance) * outlook.mean(np.square(due))
    slopes = law.slopes(lambda other: np.array([law.total_ahead(outlook, units, other)]))
    of_fit = law.dispersion * np.square(slopes).sum()
    return Demand(float(means.sum()), float((means + squares - np.square(means)).sum() + of_fit))
