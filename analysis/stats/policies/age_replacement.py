"""The cheapest age at which to replace a part that wears."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from analysis.stats.estimate import Floats, from_log
from analysis.stats.laws.families import Weibull

__all__ = ["AgeReplacement"]

LOG_HAZARDS = (-690.0, 690.0)
TINY_HAZARD = 1e-17  # below it, the mean service is the age itself


@dataclass(frozen=True)
class AgeReplacement:
    """The age replacement policy: a part is replaced at a set age for `planned_cost`, or on failure for `failure_cost`.

    It assumes that each new part follows `law` independently, that a failure is noticed at once, and a long horizon
    with no discounting.

    Source: policy I of Barlow and Hunter (1960), Operations Research 8.
    """

    law: Weibull
    planned_cost: float
    failure_cost: float

    @np.errstate(divide="ignore", over="ignore")
    def unit_cost(self, ages: Floats) -> Floats:
        """Return the long-run cost per unit of age, if parts are replaced at each age."""
        spent = self.planned_cost * self.law.survival(ages) + self.failure_cost * self.law.failed(ages)
        hazards = -self.law.log_survival(ages)
        service = self.law.mean_life() * special.gammainc(1 / self.law.shape, hazards)
        return spent / np.where(hazards < TINY_HAZARD, ages, service)

    @property
    def run_to_failure_cost(self) -> float:
        """The cost per unit of age if parts are replaced only when they fail."""
        return self.failure_cost / self.law.mean_life()

    def best_age(self) -> float | None:
        """Return the cheapest age; None if the part does not wear, a failure costs no more, or no float can hold it."""
        shape = self.law.shape
        if shape <= 1 or self.failure_cost <= self.planned_cost:
            return None

        def excess(log_hazard: float) -> float:
            """At the optimum, λ(T)·∫P − Q(T) = planned / (failure − planned). The left side rises with T."""
            hazard = math.exp(log_hazard)
            rate_by_service = hazard ** (1 - 1 / shape) * math.gamma(1 / shape) * special.gammainc(1 / shape, hazard)
            return rate_by_service + math.expm1(-hazard) - self.planned_cost / (self.failure_cost - self.planned_cost)

        if not excess(LOG_HAZARDS[0]) < 0 < excess(LOG_HAZARDS[1]):
            return None
        return from_log(math.log(self.law.scale) + optimize.brentq(excess, *LOG_HAZARDS, maxiter=500) / shape)
