"""The likelihood that the Weibull law and the power-law process share.

Both have the cumulative intensity A·t^B, so for N failures in the intervals (entry, exit]

    ln L = N ln(AB) + (B − 1) Σ ln t − A·S(B),   S(B) = Σ(exit^B − entry^B).

For a given B the best A is N/S(B). That leaves one equation in B, whose profile is concave because S(B)/B is
log-convex. Ages are divided by the largest, so no power overflows, and `level` is ln A on that scale.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import optimize

from analysis.stats.estimate import Estimate, Floats, from_logs, normal_quantile
from analysis.stats.newton import NoMaximumError as NoMaximumError
from analysis.stats.newton import crossing
from analysis.stats.power_sums import PowerSums

__all__ = ["PowerLikelihood"]

LOG_SHAPES = math.log(1e-4), math.log(1e7)  # a maximum outside these is taken to be none
TOLERANCE = 1e-10  # of the log of a shape
ORDERS = np.arange(9)
ANGLES = np.linspace(0, math.pi, ORDERS.size).tolist()
TO_COSINE_SERIES = np.linalg.inv(np.cos(np.outer(ANGLES, ORDERS)))  # from a function's values at those angles
SERIES_TOLERANCE = 1e-7  # of ln L
ANGLE_TOLERANCE = 1e-4  # an extreme's error goes as the square of this

# The log of an age, on the scale of the largest, as a function of level and shape. It must fall as the level rises.
LogAge = Callable[[float, float], float]


class PowerLikelihood:
    """The maximum-likelihood fit of a cumulative intensity A·t^B, with its profile likelihood.

    It fits both the Weibull distribution and the power-law NHPP. `failure_ages` are the failures seen over the
    intervals (`entry`, `exit`]. It needs a failure and 0 ≤ entry < exit, and raises NoMaximumError if there is no
    maximum.

    Source: Cohen (1965), Technometrics 7, for the Weibull equation; Meeker and Escobar, Statistical Methods for
    Reliability Data (1998), chapter 8, for the likelihood-ratio intervals.
    """

    def __init__(self, failure_ages: Floats, entry: Floats, exit: Floats) -> None:
        self.failures = failure_ages.size
        self.sums = PowerSums(entry, exit)
        self.largest_age = self.sums.largest_age
        self.log_failure_ages = np.log(failure_ages / self.largest_age)
        self._mean_log_age = float(self.log_failure_ages.sum()) / self.failures
        self._log_sums: dict[float, float] = {}
        self._slopes: dict[float, tuple[float, float]] = {}
        self._shape_intervals: dict[float, Estimate] = {}

        def score(log_shape: float) -> tuple[float, float]:
            slope, bend = self._profile_slopes(shape := math.exp(log_shape))
            return slope, bend * shape

        if (log_shape := crossing(score, 0, LOG_SHAPES, TOLERANCE)) is None:
            raise NoMaximumError
        self.shape = math.exp(log_shape)
        self.level = math.log(self.failures) - self._log_sum(self.shape)

    @property
    def log_likelihood(self) -> float:
        return self._profile(self.shape) + self.failures * (math.log(self.failures / self.largest_age) - 1)

    @property
    def centre(self) -> float:
        """S′/S at the maximum: the log age at which the fitted ln(A·t^B) does not depend on the shape."""
        return 1 / self.shape + self._mean_log_age

    @property
    def shape_variance(self) -> float:
        """The variance of the shape, from the observed information."""
        information = -self._profile_slopes(self.shape)[1]
        return 1 / information if information > 0 else math.inf

    def shape_within(self, log_margin: float) -> Estimate:
        log_shape = math.log(self.shape)
        bounds = from_logs(log_shape, log_shape - log_margin, log_shape + log_margin)
        assert bounds
        return Estimate(self.shape, bounds.lower, bounds.upper)

    def gradient(self, log_age: LogAge) -> tuple[float, float]:
        """Return the derivatives of `log_age` by two uncorrelated parameters.

        The first is level + centre·shape, whose variance is 1/N. The second is the shape.
        """
        step = 1e-6 * self.shape

        def slope(by_level: float, by_shape: float) -> float:
            ahead = log_age(self.level + by_level * step, self.shape + by_shape * step)
            return (ahead - log_age(self.level - by_level * step, self.shape - by_shape * step)) / (2 * step)

        return slope(1, 0), slope(-self.centre, 1)

    def fisher_age(self, log_age: LogAge, confidence: float) -> Estimate | None:
        """Return an age with the delta-method (Fisher matrix) interval on its log."""
        by_level, by_shape = self.gradient(log_age)
        variance = by_level**2 / self.failures + by_shape**2 * self.shape_variance
        return self.age_within(log_age, normal_quantile(confidence) * math.sqrt(variance))

    def age_within(self, log_age: LogAge, log_margin: float) -> Estimate | None:
        value = log_age(self.level, self.shape)
        return self._age(value, value - log_margin, value + log_margin)

    def likelihood_shape(self, confidence: float) -> Estimate:
        """Return the shape with its likelihood-ratio interval, which can reach 0 if every unit entered late."""
        if confidence not in self._shape_intervals:
            lower, upper = (self._shape_bound(side, confidence) for side in (-1, 1))
            self._shape_intervals[confidence] = Estimate(self.shape, lower or 0.0, upper)
        return self._shape_intervals[confidence]

    def likelihood_age(self, log_age: LogAge, confidence: float) -> Estimate | None:
        """Return an age with its likelihood-ratio interval: its extremes along the edge of the confidence region."""
        shapes, floor = self.likelihood_shape(confidence), self._floor(confidence)
        least = math.log(shapes.lower) if shapes.lower else LOG_SHAPES[0]
        greatest = math.log(shapes.upper) if shapes.upper else LOG_SHAPES[1]

        def shape_at(angle: float) -> float:
            # The cosine slows the walk at the region's two tips, where its edge turns fastest.
            return math.exp((least + greatest - (greatest - least) * math.cos(angle)) / 2)

        # Across a narrow region, Chebyshev's series through a few values of ln S gives all others.
        series = TO_COSINE_SERIES @ [self._log_sum(shape_at(angle)) for angle in ANGLES]
        is_exact = self.failures * np.abs(series[-2:]).sum() < SERIES_TOLERANCE

        def extreme(side: int) -> float:
            def on_edge(angle: float) -> float:
                shape = shape_at(angle)
                log_sum = float(series @ np.cos(ORDERS * angle)) if is_exact else self._log_sum(shape)
                slack = max(self._profile(shape, log_sum) - floor, 0) / self.failures
                return -side * log_age(math.log(self.failures) - log_sum + _level_shift(slack, -side), shape)

            heights = [on_edge(angle) for angle in ANGLES]
            best = heights.index(min(heights))
            around = (ANGLES[max(best - 1, 0)], ANGLES[min(best + 1, len(ANGLES) - 1)])
            found = optimize.minimize_scalar(on_edge, bounds=around, options={"xatol": ANGLE_TOLERANCE})
            return -side * min(float(found.fun), heights[best])

        return self._age(log_age(self.level, self.shape), extreme(-1), extreme(1))

    def _age(self, *logs: float) -> Estimate | None:
        return from_logs(*(log + math.log(self.largest_age) for log in logs))

    def _shape_bound(self, side: int, confidence: float) -> float | None:
        """Return the likelihood-ratio bound of the shape on one side. The search starts from Fisher's bound."""
        floor, peak = self._floor(confidence), math.log(self.shape)

        def above_floor(distance: float) -> tuple[float, float]:
            slope = self._profile_slopes(shape := math.exp(peak + side * distance))[0]
            return self._profile(shape) - floor, side * slope * shape

        guess = min(normal_quantile(confidence) * math.sqrt(self.shape_variance) / self.shape, 1)
        distance = crossing(above_floor, guess, (0, abs(LOG_SHAPES[side > 0] - peak)), TOLERANCE)
        return None if distance is None else math.exp(peak + side * distance)

    def _log_sum(self, shape: float) -> float:
        if shape not in self._log_sums:
            self._log_sums[shape] = math.log(self.sums.total(shape))
        return self._log_sums[shape]

    def _profile(self, shape: float, log_sum: float | None = None) -> float:
        """Return ln L at the best level for this shape, less a constant. `log_sum` is ln S, if already known."""
        log_sum = self._log_sum(shape) if log_sum is None else log_sum
        return self.failures * (math.log(shape) - log_sum + (shape - 1) * self._mean_log_age)

    def _profile_slopes(self, shape: float) -> tuple[float, float]:
        """Return the profile's first two derivatives."""
        if shape not in self._slopes:
            total, slope, bend = self.sums.derivatives(shape)
            score = 1 / shape + self._mean_log_age - slope / total
            information = 1 / shape**2 + bend / total - (slope / total) ** 2
            self._log_sums[shape] = math.log(total)
            self._slopes[shape] = self.failures * score, -self.failures * information
        return self._slopes[shape]

    def _floor(self, confidence: float) -> float:
        return self._profile(self.shape) - normal_quantile(confidence) ** 2 / 2


def _level_shift(slack: float, side: int) -> float:
    """Return the root y of e^y − 1 − y = `slack` on one side of 0: how far the level can move for that likelihood."""
    shift = side * math.sqrt(2 * slack)
    for _ in range(100 if slack > 1e-14 else 0):
        step = (math.expm1(shift) - shift - slack) / math.expm1(shift)  # Newton's step, safe on a convex function
        shift -= step
        if abs(step) < TOLERANCE:
            break
    return shift
