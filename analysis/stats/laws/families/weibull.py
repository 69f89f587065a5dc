"""The Weibull law."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from analysis.stats.estimate import Floats
from analysis.stats.laws.errors import ExtremeValueErrors
from analysis.stats.laws.fitted import Direction, Fitted
from analysis.stats.laws.inspected import InspectedFit
from analysis.stats.laws.law import TOLERANCE, Law, parameter_from_log, require_spread
from analysis.stats.laws.weibull_profile import InspectedProfile
from analysis.stats.power_likelihood import NoMaximumError, PowerLikelihood
from analysis.stats.samples import Lives

MOST_PROFILED = 2000  # with more inspected failures, Fisher's intervals are as good and much quicker


@dataclass(frozen=True)
class Weibull(Law):
    """The two-parameter Weibull distribution, P(t) = exp(−(t / `scale`)^`shape`). Source: Weibull (1951)."""

    name = "weibull"
    survival_formula = "exp(−(t / %(scale)s)<sup>%(shape)s</sup>)"
    mean_formula = "%(scale)s · Γ(1 + 1/%(shape)s)"
    log_paper = True

    shape: float
    scale: float

    @classmethod
    def fit(cls, lives: Lives, tolerance: float = TOLERANCE) -> Fitted:
        if lives.is_inspected:
            found = InspectedFit(ExtremeValueErrors(), lives, on_logs=True)
            is_large = lives.failures > MOST_PROFILED and found.sample.size > MOST_PROFILED
            return replace(found.fitted(weibull_at), profile=None if is_large else InspectedProfile(found))
        require_spread(lives)
        return fitted_weibull(PowerLikelihood(lives.failure_ages, lives.entry, lives.age))

    def _log_survival(self, ages: Floats) -> Floats:
        return -np.exp(self.shape * (np.log(ages) - math.log(self.scale)))

    def _log_density(self, ages: Floats) -> Floats:
        return self.log_rate(ages) + self._log_survival(ages)

    def log_rate(self, ages: Floats) -> Floats:
        return np.add(math.log(self.shape) - self.shape * math.log(self.scale), special.xlogy(self.shape - 1, ages))

    def _age_at(self, log_survival: Floats) -> Floats:
        return np.exp(math.log(self.scale) + np.log(-log_survival) / self.shape)

    def _mean(self) -> float:
        return np.exp(math.log(self.scale) + math.lgamma(1 + 1 / self.shape))


def weibull_at(location: float, spread: float) -> Weibull:
    """Return the Weibull law whose log ages have this location and spread."""
    return Weibull(1 / spread, parameter_from_log(location))


def fitted_weibull(found: PowerLikelihood) -> Fitted:
    """Return the Weibull law of a solved power likelihood, with the errors of its parameters."""

    def law(by_level: float, by_shape: float) -> Weibull:
        shape = found.shape + by_shape
        level = found.level + by_level - found.centre * by_shape
        return Weibull(shape, parameter_from_log(math.log(found.largest_age) - level / shape))

    # level + centre·shape has the variance 1/N, and is uncorrelated with the shape.
    step, shape_sd = 1e-5 * min(found.shape, 1), math.sqrt(found.shape_variance)
    if not math.isfinite(shape_sd):
        raise NoMaximumError
    by_level = Direction(law(step, 0), law(-step, 0), step * math.sqrt(found.failures))
    by_shape = Direction(law(0, step * found.shape), law(0, -step * found.shape), step * found.shape / shape_sd)
    return Fitted(law(0, 0), found.log_likelihood, (by_level, by_shape), found)
