"""The cheapest interval between overhauls, when failures accumulate as A·T^B and an overhaul makes a unit as new."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from analysis.stats.estimate import Floats, from_log

BAND = 0.05


@dataclass(frozen=True)
class Costs:
    """In money, or in hours of downtime."""

    overhaul: float
    failure: float
    running: float = 0.0  # per unit of age

    def per_unit(self, ages: Floats, mean_failures: Floats) -> Floats:
        """c(T), given n(T). Not finite at age 0."""
        with np.errstate(all="ignore"):
            return (self.overhaul + self.failure * mean_failures) / ages + self.running

    def failures_at_optimum(self, b: float) -> float:
        return self.overhaul / (self.failure * (b - 1))

    def log_optimum(self, log_a: float, b: float) -> float:
        """ln T*. Needs B > 1. In logs, since T* grows without bound as B nears 1."""
        return (math.log(self.failures_at_optimum(b)) - log_a) / b


@dataclass(frozen=True)
class Band:
    lower: float | None
    upper: float | None


def excess_cost(shift: float, b: float) -> float:
    """By what share the unit cost at T*·e^shift, less the running cost, exceeds its least."""
    return math.expm1(_log_cost_ratio(shift, b))


def cheap_band(log_optimum: float, b: float) -> Band:
    """The ages at which the unit cost, less the running cost, is within 5 % of its least."""
    log_limit = math.log(b * (1 + BAND))
    ends = (math.log(b - 1) - log_limit - 1, (log_limit + 1) / (b - 1))
    shifts = (optimize.brentq(lambda shift: _log_cost_ratio(shift, b) - math.log1p(BAND), end, 0) for end in ends)
    return Band(*(from_log(log_optimum + float(shift)) for shift in shifts))


def _log_cost_ratio(shift: float, b: float) -> float:
    return float(np.logaddexp(math.log(b - 1) - shift, (b - 1) * shift)) - math.log(b)
