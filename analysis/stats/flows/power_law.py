"""The power-law process (Crow-AMSAA): failures accumulate with age as n(T) = A·T^B."""

import math
from dataclasses import dataclass

import numpy as np

from analysis.stats.estimate import Estimate, Floats, from_log, student_quantile
from analysis.stats.flows.pace import age_margin
from analysis.stats.power_likelihood import LogAge, PowerLikelihood
from analysis.stats.samples import Segments

__all__ = ["LeastSquaresFit", "PowerLaw", "PowerLawFit", "least_squares"]


@dataclass(frozen=True)
class PowerLawFit:
    """A and B of the power law. `b` has a likelihood-ratio interval, and `b_robust` a sandwich interval by unit."""

    a: float | None
    b: Estimate
    b_robust: Estimate | None


@dataclass(frozen=True)
class LeastSquaresFit:
    """A and B of the power law by least squares, with the variances of ln A and B."""

    a: float | None
    b: float
    log_a_variance: float | None
    b_variance: float | None


class PowerLaw:
    """The maximum-likelihood fit of the power-law NHPP (Crow-AMSAA model, Weibull process) to `segments`.

    It assumes minimal repair: a repaired unit is as old as it was before the failure. It needs a failure, and raises
    NoMaximumError if there is no maximum.

    Source: Crow (1974), Reliability analysis for complex, repairable systems; Lawless and Nadeau (1995), Technometrics
    37, for the robust variance.
    """

    def __init__(self, segments: Segments) -> None:
        self._segments = segments
        self.likelihood = PowerLikelihood(segments.failure_age, segments.entry, segments.exit)
        self.b = self.likelihood.shape
        self.log_a = self.likelihood.level - self.b * math.log(self.likelihood.largest_age)

    def fit(self, confidence: float, exposure_error: float = 0.0) -> PowerLawFit:
        """Return the parameters with their intervals, widened by the relative standard error of an estimated run."""
        margin, robust = age_margin(exposure_error, confidence), self._robust(confidence)
        b = self.likelihood.likelihood_shape(confidence).widened(margin)
        return PowerLawFit(from_log(self.log_a), b, robust and robust.widened(margin))

    def mean_failures(self, ages: Floats) -> Floats:
        """Return the expected number of failures per unit by each age."""
        with np.errstate(divide="ignore", over="ignore"):
            return np.exp(self.log_a + self.b * np.log(ages))

    def robust_age(self, log_age: LogAge, confidence: float) -> Estimate | None:
        """Return an age that follows from the law, with a sandwich interval on its log that covers Fisher's."""
        margin = self._robust_margin(*self.likelihood.gradient(log_age), confidence)
        age = None if margin is None else self.likelihood.age_within(log_age, margin)
        return age and age.covering(self.likelihood.fisher_age(log_age, confidence))

    def _robust(self, confidence: float) -> Estimate | None:
        """Return B with its sandwich interval, widened to the plain one, because a few units may agree by chance."""
        if (margin := self._robust_margin(0, 1, confidence)) is None:
            return None
        return self.likelihood.shape_within(margin / self.b).covering(self.likelihood.likelihood_shape(confidence))

    def _robust_margin(self, by_level: float, by_shape: float, confidence: float) -> float | None:
        """Return the sandwich margin, which holds when units differ and when failures come in clusters."""
        segments, found, units = self._segments, self.likelihood, self._segments.units
        if units < 2:
            return None
        (terms, slopes), rate = found.sums.by_stretch(self.b), math.exp(found.level)
        level_scores = segments.by_segment() - rate * terms
        observed = segments.by_segment(1 / self.b + found.log_failure_ages - found.centre)
        shape_scores = observed - rate * (slopes - found.centre * terms)
        pulls = by_level * level_scores / found.failures + by_shape * shape_scores * found.shape_variance
        sd = math.sqrt(units / (units - 1) * float(np.square(segments.by_unit(pulls)).sum()))
        return student_quantile(confidence, units - 1) * sd


def least_squares(ages: Floats, mean_failures: Floats) -> LeastSquaresFit | None:
    """Fit the power law by least squares of ln `mean_failures` on ln `ages`, as on a Duane plot.

    It needs two distinct ages. The variances assume independent points, which those of a cumulative curve are not, so
    they are far too small.

    Source: Duane (1964), IEEE Transactions on Aerospace 2.
    """
    if ages.size < 2:
        return None
    x, y = np.log(ages), np.log(mean_failures)
    spread = float(np.square(x - x.mean()).sum())
    if not spread:
        return None
    b = float(((x - x.mean()) * y).sum()) / spread
    log_a = float(y.mean() - b * x.mean())
    if ages.size == 2:
        return LeastSquaresFit(from_log(log_a), b, None, None)
    b_variance = float(np.square(y - log_a - b * x).sum()) / (ages.size - 2) / spread
    return LeastSquaresFit(from_log(log_a), b, b_variance * float(np.square(x).mean()), b_variance)
