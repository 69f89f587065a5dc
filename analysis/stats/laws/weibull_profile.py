"""Likelihood-ratio intervals of a Weibull law that was fitted to inspection data."""

import math
from collections.abc import Callable

import numpy as np

from analysis.stats.estimate import LARGEST_LOG, Estimate, Floats, from_logs, normal_quantile
from analysis.stats.laws.inspected import LOG_PRECISIONS, InspectedFit
from analysis.stats.newton import NoMaximumError, crossing
from analysis.stats.power_likelihood import LogAge

TOLERANCE = 1e-7
STEP = 1e-4  # of the log shape, for derivatives

# Given a quantity's value, a profile returns the highest ln L with that value, and its derivative by the value.
ProfileFunction = Callable[[float], tuple[float, float]]


class InspectedProfile:
    """The profile likelihood. In the fit's parameters, level = −point[0] and shape = exp(point[1]) / scatter."""

    def __init__(self, fit: InspectedFit) -> None:
        self._likelihood = fit.sample.likelihood(fit.model_of)
        self._axis, self._maximum = fit.axis, fit.maximum

    def likelihood_shape(self, confidence: float) -> Estimate:
        """Return the shape with its interval, which may reach down to 0 or have no upper end."""
        location, peak = self._maximum.point.tolist()

        def profile(log_precision: float) -> tuple[float, float]:
            def slopes(place: float) -> tuple[float, float]:
                found.append(self._likelihood(np.array([place, log_precision])))
                return found[-1][1][0], found[-1][2][0, 0]

            found: list[tuple[float, Floats, Floats]] = []
            crossing(slopes, location, (-LARGEST_LOG, 1e6), TOLERANCE)
            return found[-1][0], found[-1][1][1]

        lower, upper = self._bounds(profile, peak, np.array([0, 1]), LOG_PRECISIONS, confidence)
        return Estimate(self._shape(peak), self._shape(lower), self._shape(upper) if upper < math.inf else None)

    def likelihood_age(self, log_age: LogAge, confidence: float) -> Estimate | None:
        """Return an age with its interval. `log_age` must have the form (a function of the shape − level) / shape."""
        best_location, peak = self._maximum.point.tolist()

        def location(value: float, log_precision: float) -> tuple[float, float, float]:
            """Return the location at which the log age is `value`, and its two derivatives by the log precision."""
            shapes = [self._shape(log_precision + step) for step in (-STEP, 0, STEP)]
            behind, middle, ahead = (shape * (value - log_age(0, shape)) for shape in shapes)
            return middle, (ahead - behind) / (2 * STEP), (ahead - 2 * middle + behind) / STEP**2

        def profile(value: float) -> tuple[float, float]:
            def slopes(log_precision: float) -> tuple[float, float]:
                place, drift, bend = location(value, log_precision)
                height, gradient, hessian = self._likelihood(np.array([place, log_precision]))
                found.append((height, gradient[0] * self._shape(log_precision)))
                if not math.isfinite(height):  # so far from the data, only a wider law can be likelier
                    return -1.0, 0.0
                along = np.array([drift, 1])
                return gradient @ along, along @ hessian @ along + gradient[0] * bend

            found: list[tuple[float, float]] = []
            crossing(slopes, peak, (-LOG_PRECISIONS, LOG_PRECISIONS), TOLERANCE, stride=0.5, growth=1)
            return found[-1]

        value = log_age(-best_location, self._shape(peak))
        gradient = np.array([1, -location(value, peak)[1]]) / self._shape(peak)
        logs = (value, *self._bounds(profile, value, gradient, LARGEST_LOG, confidence))
        return from_logs(*(log + self._axis.centre for log in logs))

    def _shape(self, log_precision: float) -> float:
        return math.exp(log_precision) / self._axis.scatter

    @np.errstate(all="ignore")
    def _bounds(
        self, profile: ProfileFunction, value: float, gradient: Floats, reach: float, confidence: float
    ) -> tuple[float, float]:
        """Return where the profile falls to its limit on each side, or infinity. Fisher's are the first guess."""
        z, maximum = normal_quantile(confidence), self._maximum
        guess = min(z * math.sqrt((np.square(gradient @ maximum.axes) / maximum.information).sum()), 1)

        def bound(side: int) -> float:
            def above_limit(distance: float) -> tuple[float, float]:
                height, slope = profile(value + side * distance)
                return height - maximum.height + z**2 / 2, side * slope

            try:
                distance = crossing(above_limit, guess, (0, reach), TOLERANCE * guess, stride=guess)
            except NoMaximumError:
                distance = None
            return value + side * (math.inf if distance is None else distance)

        return bound(-1), bound(1)
