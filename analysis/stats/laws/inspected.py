"""Fit a law that has a location and a spread to inspection (interval-censored) data.

The ages, or their logs, are first standardised by the failures' rough centre and scatter. The two parameters are then
the location in those units, and the log of the precision: the standard error term is z = y·exp(point[1]) − point[0].
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from analysis.stats.ascent import Maximum
from analysis.stats.estimate import Floats
from analysis.stats.laws.errors import Derivatives, ErrorLaw
from analysis.stats.laws.fitted import Fitted
from analysis.stats.laws.law import Law
from analysis.stats.laws.likelihood import Model, Observations, Terms, directions
from analysis.stats.newton import NoMaximumError
from analysis.stats.samples import Lives, Tally

LEAST_LOCATION = -30.0  # in spreads; further out a normal tail cannot be told from an exponential one
LOG_PRECISIONS = 12.0  # either way from the first guess
STEP = 1e-3  # of the log spread, for its derivatives


@dataclass(frozen=True)
class Axis:
    """The standardised values y = (age − centre) / scatter, or the same of ln age."""

    on_logs: bool
    centre: float
    scatter: float

    @classmethod
    def around(cls, failures: Tally, largest_age: float, on_logs: bool) -> "Axis":
        values, most = (np.log(failures.values), math.log(largest_age)) if on_logs else (failures.values, largest_age)
        centre = failures.mean_of(values)
        scatter = max(math.sqrt(failures.mean_of(np.square(values - centre))), (most - centre) / 4)
        if not scatter > 1e-12 * (1 if on_logs else largest_age):
            raise NoMaximumError
        return cls(on_logs, centre, scatter)

    def model(self, errors: ErrorLaw, sample: Observations) -> Model:
        """Return the model of a law whose values on this axis are a location plus `errors`."""
        failures, others = sample.exact.values, sample.survival_ages
        begun = None
        log_slopes: Floats | float = -math.log(self.scatter)  # ln dy/dt
        if self.on_logs:
            begun = None if others.all() else others > 0  # at age 0, ln P is 0
            failures, others = np.log(failures), np.log(others, where=others > 0, out=np.full(others.size, self.centre))
            log_slopes = log_slopes - failures
        failures, others = (failures - self.centre) / self.scatter, (others - self.centre) / self.scatter

        def log_survival(error: Floats, spread: float) -> Derivatives:
            values, slopes, curvatures = found = errors.log_survival(error, spread)
            return found if begun is None else (values * begun, slopes * begun, curvatures * begun)

        def model(point: Floats) -> tuple[Terms, Terms]:
            if errors.is_scale_family:
                density = _scaled(errors.log_density, failures, point)
                density = replace(density, slopes=density.slopes + np.array([[0], [1]]))
                values, survival = density.values + point[1], _scaled(log_survival, others, point)
            else:
                density = _differenced(errors.log_density, failures, point, self.scatter)
                values = density.values + math.log(self.scatter)
                survival = _differenced(log_survival, others, point, self.scatter)
            return Terms(values + log_slopes, density.slopes, density.curvature), survival

        return model

    def location_and_spread(self, errors: ErrorLaw, point: Floats) -> tuple[float, float]:
        spread = self.scatter * math.exp(-point[1])
        return self.centre + float(point[0]) * (spread if errors.is_scale_family else self.scatter), spread


class InspectedFit:
    """The maximum of the likelihood of `lives`. Raises NoMaximumError if there is none."""

    def __init__(self, errors: ErrorLaw, lives: Lives, on_logs: bool, truncated_at_zero: bool = False) -> None:
        self.errors, self.sample = errors, Observations.of(lives)
        if truncated_at_zero:
            self.sample = replace(self.sample, entries=lives.entry_tally_from_zero)
        self.axis = Axis.around(self.sample.rough_failures, float(lives.age.max()), on_logs)
        start = np.array([0.7 * math.log(lives.age.size / lives.failures), 0.0])
        self.maximum: Maximum = self.sample.maximum(self.model_of, start, self._is_allowed)

    def model_of(self, sample: Observations) -> Model:
        return self.axis.model(self.errors, sample)

    def fitted(self, law_of: Callable[[float, float], Law]) -> Fitted:
        """Return the fit, given the function that makes the law of a location and a spread."""

        def law_at(point: Floats) -> Law:
            return law_of(*self.axis.location_and_spread(self.errors, point))

        return Fitted(law_at(self.maximum.point), self.maximum.height, directions(self.maximum, law_at))

    def _is_allowed(self, point: Floats) -> bool:
        return bool(point[0] > LEAST_LOCATION and abs(point[1]) < LOG_PRECISIONS)


def _scaled(function: Callable[[Floats, float], Derivatives], values: Floats, point: Floats) -> Terms:
    """Return the terms of a law whose spread only rescales its errors, so that all derivatives are exact."""
    if not values.size:
        return Terms(values, np.empty((2, 0)), lambda weights: np.zeros((2, 2)))
    scaled = values * np.exp(point[1])
    logs, slopes, curvatures = function(scaled - point[0], 1.0)
    both = np.array([slopes, -slopes * scaled])

    def curvature(weights: Floats) -> Floats:
        weighted = weights * curvatures
        mixed = weighted * scaled
        across = -mixed.sum()
        return np.array([[weighted.sum(), across], [across, mixed @ scaled + both[1] @ weights]])

    return Terms(logs, both, curvature)


def _differenced(
    function: Callable[[Floats, float], Derivatives], values: Floats, point: Floats, scatter: float
) -> Terms:
    """Return the terms of a law whose spread changes its shape, with the derivatives by that from differences."""
    errors = (values - point[0]) * scatter
    behind, (logs, slopes, curvatures), ahead = (
        function(errors, scatter * math.exp(-point[1] - step)) for step in (-STEP, 0, STEP)
    )

    def curvature(weights: Floats) -> Floats:
        across = scatter * (ahead[1] - behind[1]) @ weights / (2 * STEP)
        along = (ahead[0] - 2 * logs + behind[0]) @ weights / STEP**2
        return np.array([[scatter**2 * curvatures @ weights, across], [across, along]])

    return Terms(logs, np.array([scatter * slopes, (ahead[0] - behind[0]) / (2 * STEP)]), curvature)
