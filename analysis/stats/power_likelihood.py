"""The likelihood that the Weibull law and the power-law process share.

Both have the cumulative intensity A·t^B, so for N failures in stretches (entry, exit]

    ln L = N ln(AB) + (B − 1) Σ ln t − A·S(B),   S(B) = Σ(exit^B − entry^B).

For a given B the best A is N/S(B). That leaves one equation in B, whose profile is concave because S(B)/B is
log-convex. Ages are divided by the largest, so no power overflows, and `level` is ln A on that scale.
"""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy import optimize

from analysis.stats.estimate import Estimate, Floats, from_logs, normal_quantile

LEAST_SHAPE, GREATEST_SHAPE = 1e-4, 1e7  # a maximum outside these is taken to be none
TOLERANCE = 1e-12

# The log of an age, on the scale of the largest, as a function of level and shape. It must fall as the level rises.
LogAge = Callable[[float, float], float]


class NoMaximumError(Exception):
    """The likelihood keeps rising as the shape goes to 0 or to infinity."""


class PowerLikelihood:
    def __init__(self, failure_ages: Floats, entry: Floats, exit: Floats) -> None:
        """Needs a failure, and 0 ≤ entry < exit. Raises NoMaximumError if there is no maximum."""
        self.failures = failure_ages.size
        self.largest_age = float(exit.max())
        self.log_failure_ages = np.log(failure_ages / self.largest_age)
        self._mean_log_age = float(self.log_failure_ages.mean())
        self._log_exit = np.log(exit / self.largest_age)
        self._late = np.flatnonzero(entry > 0)
        self._log_span = np.log1p((exit[self._late] - entry[self._late]) / entry[self._late])
        self._log_sums: dict[float, float] = {}
        shape = _root(self._score, 1.0, rising=self._score(1.0) > 0)
        if shape is None:
            raise NoMaximumError
        self.shape = shape
        self.level = self._best_level(shape)

    @property
    def log_likelihood(self) -> float:
        return self._profile(self.shape) + self.failures * (math.log(self.failures / self.largest_age) - 1)

    def terms(self, shape: float) -> Floats:
        """Each stretch's part of S(B), without the cancellation of a plain difference."""
        terms = np.exp(shape * self._log_exit)
        terms[self._late] *= -np.expm1(-shape * self._log_span)
        return terms

    def slopes(self, shape: float, terms: Floats) -> Floats:
        """Each stretch's part of S′(B), given its part of S(B)."""
        slopes = terms * self._log_exit
        slopes[self._late] += self._log_span * self._entry_powers(shape)
        return slopes

    @cached_property
    def centre(self) -> float:
        """S′/S at the maximum: the log age at which the fitted ln(A·t^B) does not depend on the shape."""
        return 1 / self.shape + self._mean_log_age

    @cached_property
    def shape_variance(self) -> float:
        """From the observed information."""
        terms = self.terms(self.shape)
        offset = self._log_exit - self.centre
        late = self._entry_powers(self.shape) * self._log_span * (2 * offset[self._late] - self._log_span)
        spread = float(((terms * offset**2).sum() + late.sum()) / terms.sum())
        information = self.failures * (1 / self.shape**2 + spread)
        return 1 / information if information > 0 else math.inf

    def shape_within(self, log_margin: float) -> Estimate:
        log_shape = math.log(self.shape)
        bounds = from_logs(log_shape, log_shape - log_margin, log_shape + log_margin)
        assert bounds
        return Estimate(self.shape, bounds.lower, bounds.upper)

    def gradient(self, log_age: LogAge) -> tuple[float, float]:
        """By level + centre·shape, which has the variance 1/N, and by the shape, which is uncorrelated with that."""
        step = 1e-6 * self.shape

        def slope(by_level: float, by_shape: float) -> float:
            ahead = log_age(self.level + by_level * step, self.shape + by_shape * step)
            return (ahead - log_age(self.level - by_level * step, self.shape - by_shape * step)) / (2 * step)

        return slope(1, 0), slope(-self.centre, 1)

    def fisher_age(self, log_age: LogAge, confidence: float) -> Estimate | None:
        """An age with the delta-method interval on its log."""
        by_level, by_shape = self.gradient(log_age)
        variance = by_level**2 / self.failures + by_shape**2 * self.shape_variance
        return self.age_within(log_age, normal_quantile(confidence) * math.sqrt(variance))

    def age_within(self, log_age: LogAge, log_margin: float) -> Estimate | None:
        value = log_age(self.level, self.shape)
        return self._age(value, value - log_margin, value + log_margin)

    def likelihood_shape(self, confidence: float) -> Estimate:
        """The likelihood-ratio interval. With late entries alone it can reach down to 0."""
        floor = self._floor(confidence)
        lower, upper = (_root(lambda b: self._profile(b) - floor, self.shape, rising) for rising in (False, True))
        return Estimate(self.shape, lower or 0.0, upper)

    def likelihood_age(self, log_age: LogAge, confidence: float) -> Estimate | None:
        """An age with its likelihood-ratio interval: its extremes along the edge of the confidence region."""
        shapes, floor = self.likelihood_shape(confidence), self._floor(confidence)
        least, greatest = math.log(shapes.lower or LEAST_SHAPE), math.log(shapes.upper or GREATEST_SHAPE)

        def extreme(side: int) -> float:
            def on_edge(angle: float) -> float:
                # The sine slows the walk at the region's two tips, where its edge turns fastest.
                shape = math.exp((least + greatest + (greatest - least) * math.sin(angle)) / 2)
                slack = max(self._profile(shape) - floor, 0) / self.failures
                return -side * log_age(self._best_level(shape) + _level_shift(slack, -side), shape)

            angles = np.linspace(-math.pi / 2, math.pi / 2, 9).tolist()
            heights = [on_edge(angle) for angle in angles]
            best = int(np.argmin(heights))
            around = (angles[max(best - 1, 0)], angles[min(best + 1, len(angles) - 1)])
            found = optimize.minimize_scalar(on_edge, bounds=around, method="bounded", options={"xatol": 1e-6})
            return -side * min(float(found.fun), heights[best])

        return self._age(log_age(self.level, self.shape), extreme(-1), extreme(1))

    def _age(self, *logs: float) -> Estimate | None:
        return from_logs(*(log + math.log(self.largest_age) for log in logs))

    def _entry_powers(self, shape: float) -> Floats:
        return np.exp(shape * (self._log_exit[self._late] - self._log_span))

    def _log_sum(self, shape: float) -> float:
        if shape not in self._log_sums:
            self._log_sums[shape] = math.log(self.terms(shape).sum())
        return self._log_sums[shape]

    def _best_level(self, shape: float) -> float:
        return math.log(self.failures) - self._log_sum(shape)

    def _profile(self, shape: float) -> float:
        """ln L at the best level for this shape, less a constant."""
        return self.failures * (math.log(shape) - self._log_sum(shape) + (shape - 1) * self._mean_log_age)

    def _score(self, shape: float) -> float:
        terms = self.terms(shape)
        return float(1 / shape + self._mean_log_age - self.slopes(shape, terms).sum() / terms.sum())

    def _floor(self, confidence: float) -> float:
        return self._profile(self.shape) - normal_quantile(confidence) ** 2 / 2


def _root(function: Callable[[float], float], start: float, rising: bool) -> float | None:
    """The nearest shape above or below `start` at which `function` changes sign."""
    near, positive = start, function(start) > 0
    limit = GREATEST_SHAPE if rising else LEAST_SHAPE
    while near != limit:
        far = min(near * 2, limit) if rising else max(near / 2, limit)
        if (function(far) > 0) != positive:
            return float(optimize.brentq(function, near, far, xtol=TOLERANCE * LEAST_SHAPE, rtol=TOLERANCE))
        near = far
    return None


def _level_shift(slack: float, side: int) -> float:
    """The root y, on one side of 0, of e^y − 1 − y = slack: how far the level can move for that much likelihood."""
    shift = side * math.sqrt(2 * slack)
    for _ in range(100 if slack > 1e-14 else 0):
        step = (math.expm1(shift) - shift - slack) / math.expm1(shift)  # Newton's, which convexity makes safe
        shift -= step
        if abs(step) < TOLERANCE:
            break
    return shift
