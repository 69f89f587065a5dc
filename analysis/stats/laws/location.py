"""Maximum likelihood for a law that has a location and a spread, on ages or on their logs.

For a given spread the likelihood has one peak in the location, which Newton's method finds. That leaves a search in
one dimension, which can neither wander along a ridge nor mistake a slope that never ends for a maximum.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy import special

from analysis.stats.estimate import Floats
from analysis.stats.laws import standard
from analysis.stats.laws.families import Law
from analysis.stats.laws.fitted import Direction, Fitted
from analysis.stats.power_likelihood import NoMaximumError
from analysis.stats.samples import Tally

STEP = 1e-3  # of the log spread, for its derivatives; and in standard errors, for the directions
MOST_STEPS = 200


class Errors(Protocol):
    """The law of a value less the location."""

    spreads: tuple[float, float]  # a maximum outside these is taken to be none

    def reach(self, spread: float) -> float:
        """How far below the least value the location may lie."""

    def log_survival(self, error: Floats, spread: float) -> Floats: ...

    def log_density(self, error: Floats, spread: float) -> tuple[Floats, Floats, Floats | float]:
        """With its first two derivatives by the location."""


class NormalErrors:
    spreads = (1e-12, 1e4)

    def reach(self, spread: float) -> float:
        return 100 * spread  # so far out, the tail cannot be told from an exponential one

    def log_survival(self, error: Floats, spread: float) -> Floats:
        return special.log_ndtr(-error / spread)

    def log_density(self, error: Floats, spread: float) -> tuple[Floats, Floats, float]:
        return standard.normal_log_density(error / spread) - math.log(spread), error / spread**2, -1 / spread**2


class LogGammaErrors:
    """The location is the log of the mean, and the spread the coefficient of variation: shape^−½."""

    spreads = (1e-6, 100.0)

    def reach(self, spread: float) -> float:
        return 100

    def log_survival(self, error: Floats, spread: float) -> Floats:
        return standard.log_gamma_log_survival(error, spread**-2)

    def log_density(self, error: Floats, spread: float) -> tuple[Floats, Floats, Floats]:
        shape, excess = spread**-2, np.expm1(error)
        return standard.log_gamma_log_density(error, shape), shape * excess, -shape * (excess + 1)


@dataclass(frozen=True)
class Peak:
    place: float
    height: float
    curvature: float
    inside: bool  # False if the function still rose at a limit


@np.errstate(all="ignore")
def fit_location(
    errors: Errors, failures: Tally, others: Tally, law_at: Callable[[float, float], Law], tolerance: float
) -> Fitted:
    """`others` holds the suspensions, and the entries with negative counts. The values should span about 1.

    `law_at` makes the law of a location and a spread. The log-likelihood is that of the values as they are given.
    """
    values, size = np.concatenate([failures.values, others.values]), failures.values.size
    least, most = float(values.min()), float(values.max())
    location = float(np.average(failures.values, weights=failures.counts))
    scatter = math.sqrt(np.average(np.square(failures.values - location), weights=failures.counts))
    peaks: list[Peak] = []

    def best_location(spread: float, start: float) -> Peak:
        def likelihood(location: float) -> tuple[float, float, float]:
            density, slope, bend = errors.log_density(values - location, spread)
            survival = errors.log_survival(others.values - location, spread)
            rate = np.exp(density[size:] - survival)
            of_failures = (density[:size], slope[:size], np.broadcast_to(bend, values.shape)[:size])
            of_others = (survival, rate, rate * (slope[size:] - rate))
            height, rise, curvature = np.dot(of_failures, failures.counts) + np.dot(of_others, others.counts)
            return height, rise, curvature

        reach = errors.reach(spread)
        return _peak(likelihood, start, (least - reach, most + 5 * reach), spread, tolerance * spread * STEP)

    def profile(log_spread: float) -> tuple[float, float, float]:
        middle = best_location(math.exp(log_spread), peaks[1].place if peaks else location)
        behind = best_location(math.exp(log_spread - STEP), middle.place)
        ahead = best_location(math.exp(log_spread + STEP), 2 * middle.place - behind.place)
        peaks[:] = behind, middle, ahead
        slope = (ahead.height - behind.height) / (2 * STEP)
        return middle.height, slope, (ahead.height - 2 * middle.height + behind.height) / STEP**2

    start = min(max(scatter, (most - location) / 2), 2)
    found = _peak(profile, math.log(start), (math.log(errors.spreads[0]), math.log(errors.spreads[1])), 1, tolerance, 1)
    behind, middle, ahead = peaks
    if not (found.inside and all(each.inside for each in peaks) and found.curvature < 0 and middle.curvature < 0):
        raise NoMaximumError
    spread, shift = math.exp(found.place), STEP / math.sqrt(-middle.curvature)
    by_location = Direction(law_at(middle.place + shift, spread), law_at(middle.place - shift, spread), STEP)
    by_spread = Direction(
        law_at(ahead.place, spread * math.exp(STEP)),
        law_at(behind.place, spread / math.exp(STEP)),
        STEP * math.sqrt(-found.curvature),
    )
    return Fitted(law_at(middle.place, spread), float(middle.height), (by_location, by_spread))


def _peak(
    function: Callable[[float], tuple[float, float, float]],
    start: float,
    limits: tuple[float, float],
    stride: float,
    tolerance: float,
    growth: float = 2,
) -> Peak:
    """Climb a function that gives its height, slope and curvature. The peak is the last place that was tried.

    Newton's steps are kept within a stride, which grows, and within the places already known to lie on either side.
    """
    low, high, place, last_step = -math.inf, math.inf, min(max(start, limits[0]), limits[1]), math.inf
    for _ in range(MOST_STEPS):
        height, slope, curvature = function(place)
        if math.isnan(slope):
            break
        low, high = (place, high) if slope > 0 else (low, place)
        step = -slope / curvature if curvature < 0 else math.copysign(math.inf, slope)
        if abs(step) <= tolerance or high - low <= tolerance or place + step == place:
            return Peak(place, height, curvature, inside=True)
        if place == limits[int(slope > 0)]:
            return Peak(place, height, curvature, inside=False)
        if abs(step) > last_step / 2:  # Newton's method is not closing in
            step = math.copysign(math.inf, slope) if math.isfinite(high - low) or growth > 1 else step
        target = place + min(max(step, -stride), stride)
        target = min(max(target, limits[0]), limits[1]) if low < target < high else (low + high) / 2
        place, last_step, stride = target, abs(target - place), stride * growth
    raise NoMaximumError
