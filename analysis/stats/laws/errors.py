"""The distributions of the error in a law that has a location and a spread, with the derivatives that fits need."""

import math
from typing import Protocol

import numpy as np
from scipy import special

from analysis.stats.estimate import Floats
from analysis.stats.laws import standard
from analysis.stats.samples import Tally

LARGEST_ERROR = 200.0  # in spreads; nothing survives this far, and the square of its exponential is still a float

Derivatives = tuple[Floats, Floats, Floats]  # a function's values, and its first two derivatives by the location


class ErrorLaw(Protocol):
    """The distribution of a value less the location."""

    is_scale_family: bool  # whether the spread only rescales the error, and leaves its shape alone

    def log_density(self, error: Floats, spread: float) -> Derivatives: ...

    def log_survival(self, error: Floats, spread: float) -> Derivatives: ...


class Errors(ErrorLaw, Protocol):
    """An error law whose exact failures have sufficient statistics."""

    spreads: tuple[float, float]  # a maximum outside these is taken to be none

    def reach(self, spread: float) -> float:
        """Return how far below the least value the location may lie."""

    def sufficient(self, values: Tally) -> tuple[float, float]:
        """Return a centre and a scatter: the values' mean log density is the centre's, less scatter / spread²."""


class ExtremeValueErrors:
    """The smallest extreme value law, which the log of a Weibull life follows. The spread is 1 / shape."""

    is_scale_family = True

    def log_density(self, error: Floats, spread: float) -> Derivatives:
        logs, slopes, curvatures = self.log_survival(error, spread)
        return logs + (error / spread - math.log(spread)), slopes - 1 / spread, curvatures

    def log_survival(self, error: Floats, spread: float) -> Derivatives:
        hazards = np.exp(np.minimum(error / spread, LARGEST_ERROR))
        return -hazards, hazards / spread, hazards / -(spread**2)


class NormalErrors:
    """Normal errors, whose spread is the standard deviation."""

    is_scale_family = True
    spreads = (1e-12, 1e4)

    def reach(self, spread: float) -> float:
        return 100 * spread  # so far out, the tail cannot be told from an exponential one

    def sufficient(self, values: Tally) -> tuple[float, float]:
        centre = values.mean_of(values.values)
        return centre, values.mean_of(np.square(values.values - centre)) / 2

    def log_density(self, error: Floats, spread: float) -> Derivatives:
        z = error / spread
        return standard.normal_log_density(z) - math.log(spread), z / spread, np.full_like(z, -1 / spread**2)

    def log_survival(self, error: Floats, spread: float) -> Derivatives:
        z = error / spread
        logs = special.log_ndtr(-z)
        rate = np.exp(standard.normal_log_density(z) - logs)
        return logs, rate / spread, rate * (z - rate) / spread**2


class LogGammaErrors:
    """The location is the log of the mean, and the spread the coefficient of variation: shape^−½."""

    is_scale_family = False
    spreads = (1e-6, 100.0)

    def reach(self, spread: float) -> float:
        return 100

    def sufficient(self, values: Tally) -> tuple[float, float]:
        top = float(values.values[-1])
        centre = top + math.log(values.mean_of(np.exp(values.values - top)))
        return centre, values.mean_of(np.expm1(values.values - centre) - (values.values - centre))

    def log_density(self, error: Floats, spread: float) -> Derivatives:
        shape = spread**-2
        slope = shape * np.expm1(error)
        return standard.log_gamma_log_density(error, shape), slope, -slope - shape

    def log_survival(self, error: Floats, spread: float) -> Derivatives:
        shape = spread**-2
        logs, line = standard.log_gamma_log_survival(error, shape), shape * np.expm1(error)
        rate = np.exp(standard.log_gamma_log_density(error, shape) - logs)
        excess = rate - line
        if (far := logs < standard.UNDERFLOW).any():  # out here those two differences lose all precision
            excess[far] = standard.log_gamma_far_excess(error[far], shape)
            rate[far] = line[far] + excess[far]
        return logs, rate, -rate * excess
