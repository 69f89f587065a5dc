"""The Weibull law P(t) = exp(−(t/scale)^shape), fitted by maximum likelihood."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from analysis.stats.estimate import Estimate, Floats, estimates, normal_quantile
from analysis.stats.power_likelihood import PowerLikelihood
from analysis.stats.samples import Lives

Bounds = Literal["likelihood", "fisher"]
PARAMETERS = 2


@dataclass(frozen=True)
class WeibullParameters:
    shape: Estimate
    scale: Estimate | None


@dataclass(frozen=True)
class WeibullFit:
    parameters: WeibullParameters
    log_likelihood: float
    aicc: float | None
    mean: Estimate | None
    gamma_life: Estimate | None


class Weibull:
    def __init__(self, lives: Lives) -> None:
        """Needs a failure. Raises NoMaximumError if no maximum exists, as when every failure is at the largest age."""
        self._size = lives.age.size
        self._likelihood = PowerLikelihood(lives.age[lives.failed], lives.entry, lives.age)
        self.shape = self._likelihood.shape

    def fit(self, confidence: float, gamma: float = 90, bounds: Bounds = "likelihood") -> WeibullFit:
        """`gamma` is the percentage that outlives `gamma_life`. Fisher's bounds are too narrow with few failures."""
        found, exact = self._likelihood, bounds == "likelihood"
        age = found.likelihood_age if exact else found.fisher_age
        log_hazard = math.log(-math.log(gamma / 100))
        spare = self._size - PARAMETERS - 1
        return WeibullFit(
            parameters=WeibullParameters(
                shape=found.likelihood_shape(confidence) if exact else found.fisher_shape(confidence),
                scale=age(lambda level, shape: -level / shape, confidence),
            ),
            log_likelihood=found.log_likelihood,
            aicc=2 * PARAMETERS * self._size / spare - 2 * found.log_likelihood if spare > 0 else None,
            mean=age(lambda level, shape: math.lgamma(1 + 1 / shape) - level / shape, confidence),
            gamma_life=age(lambda level, shape: (log_hazard - level) / shape, confidence),
        )

    def survival(self, ages: Floats, confidence: float) -> list[Estimate | None]:
        """P(t), with Fisher's bounds on ln(−ln P)."""
        found = self._likelihood
        with np.errstate(all="ignore"):  # P(0) = 1 and P(far) = 0 come through infinities
            log_ages = np.log(ages / found.largest_age)
            log_hazard = found.level + found.shape * log_ages
            sd = np.sqrt(1 / found.failures + (log_ages - found.centre) ** 2 * found.shape_variance)
            margin = normal_quantile(confidence) * sd
            return estimates(*(np.exp(-np.exp(log_hazard + shift)) for shift in (0, margin, -margin)))
