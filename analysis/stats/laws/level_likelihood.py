"""The likelihood of a Weibull law whose shape is fixed. With a shape of 1 it is the exponential law's."""

import math

import numpy as np
from scipy import special

from analysis.stats.estimate import LARGEST_LOG, Estimate, Floats, from_logs, normal_quantile
from analysis.stats.flows.poisson import failure_flow
from analysis.stats.newton import NoMaximumError, crossing
from analysis.stats.power_likelihood import TOLERANCE, LogAge
from analysis.stats.samples import Lives

LIMITS = (-LARGEST_LOG, LARGEST_LOG)
CERTAIN = 6.0  # the log of a cumulative hazard that nothing survives
SMALL = -20.0  # the log of a cumulative hazard that equals its probability of failure


class LevelLikelihood:
    """The cumulative hazard is exp(level)·(t / unit)^`shape`. With no failure, the level is minus infinity.

    Raises NoMaximumError if no unit of `lives` is known to have survived any time.
    """

    @np.errstate(divide="ignore")
    def __init__(self, lives: Lives, shape: float) -> None:
        sound, inspected = lives.sound_until, lives.inspected
        survived = sound > lives.entry
        if not survived.any():
            raise NoMaximumError
        self.shape, self.unit, self.failures = shape, float(sound[survived].max()), lives.failures
        self._exposure = float(np.exp(self._log_hazards(lives.entry[survived], sound[survived])).sum())
        self._log_widths = self._log_hazards(sound[inspected], lives.age[inspected])
        exact = lives.age[lives.failed & ~inspected] / self.unit
        self._exact = exact.size
        self._constant = exact.size * math.log(shape / self.unit) + (shape - 1) * float(np.log(exact).sum())
        self.level = float(np.log(self.failures / self._exposure))
        if self._log_widths.size:
            if (level := crossing(self._slopes, self.level, LIMITS, TOLERANCE)) is None:
                raise NoMaximumError
            self.level = level

    @property
    def information(self) -> float:
        """The observed information about the level."""
        return -self._slopes(self.level)[1]

    def log_likelihood(self, level: float) -> float:
        logs = np.minimum(level + self._log_widths, CERTAIN)
        found = np.where(logs < SMALL, logs, np.log(-np.expm1(-np.exp(np.maximum(logs, SMALL)))))
        return self._constant + self._exact * level - math.exp(level) * self._exposure + float(found.sum())

    def likelihood_shape(self, confidence: float) -> Estimate:
        """Return the shape, which was given and so has no interval."""
        return Estimate(self.shape)

    def likelihood_age(self, log_age: LogAge, confidence: float) -> Estimate | None:
        """Return an age with its χ² interval, or with a likelihood-ratio one for inspection data."""
        least, most = self._ratio_bounds(confidence) if self._log_widths.size else self._poisson_bounds(confidence)
        return from_logs(*(log_age(level, self.shape) + math.log(self.unit) for level in (self.level, most, least)))

    def _poisson_bounds(self, confidence: float) -> tuple[float, float]:
        rate = failure_flow(self.failures, self._exposure, confidence)
        assert rate
        return math.log(rate.lower) if rate.lower else -math.inf, math.log(rate.upper or math.inf)

    def _ratio_bounds(self, confidence: float) -> tuple[float, float]:
        floor = self.log_likelihood(self.level) - normal_quantile(confidence) ** 2 / 2

        def bound(side: int) -> float:
            def above_floor(distance: float) -> tuple[float, float]:
                level = self.level + side * distance
                return self.log_likelihood(level) - floor, side * self._slopes(level)[0]

            distance = crossing(above_floor, 1 / math.sqrt(self.failures), (0, LARGEST_LOG / 2), TOLERANCE)
            return self.level + side * (math.inf if distance is None else distance)

        return bound(-1), bound(1)

    def _slopes(self, level: float) -> tuple[float, float]:
        hazards, expected = np.exp(np.minimum(level + self._log_widths, CERTAIN)), math.exp(level) * self._exposure
        shares = 1 / special.exprel(hazards)
        return self._exact + float(shares.sum()) - expected, float(shares @ (1 - shares - hazards)) - expected

    def _log_hazards(self, starts: Floats, ends: Floats) -> Floats:
        """Return ln(end^shape − start^shape) on the scale of `unit`, without cancellation."""
        logs = self.shape * np.log(ends / self.unit)
        return logs + np.log(-np.expm1(self.shape * np.log(starts / ends))) if starts.any() else logs
