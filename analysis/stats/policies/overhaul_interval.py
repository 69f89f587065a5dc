"""The cheapest interval between overhauls, when failures accumulate as A·T^B and an overhaul makes a unit as new."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from analysis.stats.estimate import Floats, from_log

__all__ = ["Band", "Costs", "cheap_band"]

BAND = 0.05


@dataclass(frozen=True)
class Costs:
    """The costs of periodic overhaul with minimal repair at failures, in money or in hours of downtime.

    The model assumes that an overhaul makes a unit as good as new, and that a repair leaves its age unchanged.

    Source: policy II of Barlow and Hunter (1960), Operations Research 8.
    """

    overhaul: float
    failure: float
    running: float = 0.0  # per unit of age

    def per_unit(self, ages: Floats, mean_failures: Floats) -> Floats:
        """Return the cost per unit of age c(T), given n(T). It is not finite at age 0."""
        with np.errstate(all="ignore"):
            return (self.overhaul + self.failure * mean_failures) / ages + self.running

    def failures_at_optimum(self, b: float) -> float:
        """Return the expected failures in a cycle of the optimal length."""
        return self.overhaul / (self.failure * (b - 1))

    def log_optimum(self, log_a: float, b: float) -> float:
        """Return ln T* for B > 1. It is a log because T* grows without bound as B nears 1."""
        return (math.log(self.failures_at_optimum(b)) - log_a) / b


@dataclass(frozen=True)
class Band:
    """A range of ages."""

    lower: float | None
    upper: float | None


def excess_cost(shift: float, b: float) -> float:
    """Return the share by which the unit cost at T*·e^`shift`, less the running cost, exceeds its minimum."""
    return math.expm1(_log_cost_ratio(shift, b))


def cheap_band(log_optimum: float, b: float) -> Band:
    """Return the ages at which the unit cost, less the running cost, is within 5 % of its minimum.

    `log_optimum` is ln T*, and `b` the power law's exponent, above 1.

    Source and assumptions: as for `Costs`.
    """
    log_limit = math.log(b * (1 + BAND))
    ends = (math.log(b - 1) - log_limit - 1, (log_limit + 1) / (b - 1))
    shifts = (optimize.brentq(lambda shift: _log_cost_ratio(shift, b) - math.log1p(BAND), end, 0) for end in ends)
    return Band(*(from_log(log_optimum + float(shift)) for shift in shifts))


def _log_cost_ratio(shift: float, b: float) -> float:
    return float(np.logaddexp(math.log(b - 1) - shift, (b - 1) * shift)) - math.log(b)
