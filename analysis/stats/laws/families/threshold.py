"""The three-parameter Weibull law, under which nothing fails before a threshold."""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from analysis.stats.estimate import Estimate, Floats
from analysis.stats.laws.errors import LARGEST_ERROR
from analysis.stats.laws.families.weibull import Weibull
from analysis.stats.laws.fitted import Fitted
from analysis.stats.laws.law import TOLERANCE, Law, parameter_from_log
from analysis.stats.laws.likelihood import Model, Observations, Terms, directions
from analysis.stats.newton import NoMaximumError
from analysis.stats.samples import Lives

LEAST_FAILURES = 4
SHAPES = (0.7, 1000.0)  # a search that leaves these will not come back to a maximum
LEAST_LOG_GAP = -20.0


@dataclass(frozen=True)
class ThresholdWeibull(Law):
    """The three-parameter Weibull distribution: a Weibull law of the age past `threshold` (the location parameter).

    Its likelihood grows without bound as the threshold nears the first failure with a shape below 1. The fit is
    therefore the local maximum with a shape above 1 and a threshold above 0. Below a shape of 2 the intervals are only
    approximate.

    Source: Smith (1985), Maximum likelihood estimation in a class of nonregular cases, Biometrika 72.
    """

    name = "weibull_3"
    survival_formula = "exp(−((t − %(threshold)s) / %(scale)s)<sup>%(shape)s</sup>)"
    mean_formula = "%(threshold)s + %(scale)s · Γ(1 + 1/%(shape)s)"
    log_paper = True
    clear_gain = 6.0

    shape: float
    scale: float
    threshold: float

    @classmethod
    def fit(cls, lives: Lives, tolerance: float = TOLERANCE) -> Fitted:
        search = _Search(lives)
        # The gap to the first failure shrinks as failures accrue. The second start approaches from the far side.
        for gap in sorted({min(3 / math.sqrt(lives.failures), search.first / 2), 0.9 * search.first}):
            with suppress(NoMaximumError):
                found = search.sample.maximum(search.model_of, search.start(gap), search.is_allowed)
                if (law := search.law_at(found.point)).shape > 1 and law.threshold > 0:
                    errors = directions(found, search.law_at)
                    return _FittedThreshold(law, found.height, errors, first_failure=search.first * search.unit)
        raise NoMaximumError

    def paper_law(self) -> Law:
        return self._past_threshold

    @property
    def _past_threshold(self) -> Weibull:
        return Weibull(self.shape, self.scale)

    def _log_survival(self, ages: Floats) -> Floats:
        return self._past_threshold.log_survival(np.maximum(ages - self.threshold, 0))

    def _log_density(self, ages: Floats) -> Floats:
        return np.where(ages < self.threshold, -np.inf, self._past_threshold.log_density(ages - self.threshold))

    def _age_at(self, log_survival: Floats) -> Floats:
        return self.threshold + self._past_threshold.age_at(log_survival)

    def _mean(self) -> float:
        return self.threshold + self._past_threshold.mean_life()


@dataclass(frozen=True)
class _FittedThreshold(Fitted):
    first_failure: float = math.inf

    def parameters(self, confidence: float) -> dict[str, Estimate | None]:
        """The threshold's interval is on the log of its distance to the first failure, which it cannot pass."""

        def log_gap(law: Law) -> Floats:
            assert isinstance(law, ThresholdWeibull)
            return np.log([self.first_failure - law.threshold])

        value, upper, lower = (self.first_failure - float(gap[0]) for gap in self._through_log(log_gap, confidence))
        return super().parameters(confidence) | {"threshold": Estimate(value, max(lower, 0.0), upper)}


class _Search:
    """The likelihood in three nearly independent parameters, on ages divided by the failures' scatter.

    With z the log of the cumulative hazard, they are −z and ln(dz/dt) at the failures' mean age, and the log of the gap
    between the threshold and the first failure.
    """

    def __init__(self, lives: Lives) -> None:
        self.sample, ages = Observations.of(lives), lives.failure_ages
        self.unit = float(ages.std())
        if ages.size < LEAST_FAILURES or not self.unit > 1e-9 * ages.max():
            raise NoMaximumError
        first = min(self.sample.exact.values.min(initial=np.inf), self.sample.ends.min(initial=np.inf))
        self.first, self._lead = float(first) / self.unit, float(ages.mean() - first) / self.unit

    def start(self, gap: float) -> Floats:
        """Guess the shape from the scatter, and give the level that is best with it."""
        sample, span = self.sample, self._lead + gap
        shape = min(max(span, 1.2), 20)
        ages = np.concatenate([sample.rough_failures.values, sample.suspensions.values, sample.entries.values])
        counts = np.concatenate([sample.rough_failures.counts, sample.suspensions.counts, -sample.entries.counts])
        exposure = (np.maximum(ages / self.unit - self.first + gap, 0) / span) ** shape @ counts
        level = math.log(max(float(exposure) / sample.rough_failures.total, 1e-9))
        return np.array([level, math.log(shape / span), math.log(gap)])

    def is_allowed(self, point: Floats) -> bool:
        if not (LEAST_LOG_GAP < point[2] < math.log(self.first) + 1 and abs(point[1]) < 30):
            return False
        return SHAPES[0] < math.exp(point[1]) * (self._lead + math.exp(point[2])) < SHAPES[1]

    def law_at(self, point: Floats) -> ThresholdWeibull:
        gap = math.exp(point[2])
        shape = math.exp(point[1]) * (self._lead + gap)
        scale = parameter_from_log(math.log(self.unit * (self._lead + gap)) + point[0] / shape)
        return ThresholdWeibull(shape, scale, (self.first - gap) * self.unit)

    def model_of(self, sample: Observations) -> Model:
        failures, others = (ages / self.unit - self.first for ages in (sample.exact.values, sample.survival_ages))
        return lambda point: (self._terms(failures, point, True), self._terms(others, point, False))

    def _terms(self, past_first: Floats, point: Floats, of_density: bool) -> Terms:
        """Return ln P = −e^z, or ln f = point[1] + z − v − e^z, where z = shape·v − point[0]."""
        gap = np.exp(point[2])
        span = self._lead + gap
        shape, share, begun = np.exp(point[1]) * span, gap / span, past_first > -gap
        ages = np.where(begun, past_first + gap, span)
        v, nearness = np.log(ages / span), gap / ages
        v_slope = nearness - share  # by the log gap, as is `v_bend`
        v_bend = v_slope * (1 - share - nearness)
        z_slopes = np.empty((3, ages.size))
        z_slopes[0], z_slopes[1], z_slopes[2] = -1, shape * v, shape * (share * v + v_slope)
        z = np.minimum(z_slopes[1] - point[0], LARGEST_ERROR)
        hazards = np.exp(z) * begun
        by_z = of_density - hazards
        values, slopes = -hazards, z_slopes * by_z
        if of_density:
            values += z - v + (point[1] - math.log(self.unit))
            slopes[1] += 1
            slopes[2] -= v_slope

        def curvature(weights: Floats) -> Floats:
            pulls = weights * by_z
            _, by_precision, by_gap = z_slopes @ pulls
            twice_by_gap = share * by_precision + shape * (2 * share * (v_slope @ pulls) + v_bend @ pulls)
            twice_by_gap -= v_bend @ weights if of_density else 0
            through_z = np.array([[0, 0, 0], [0, by_precision, by_gap], [0, by_gap, twice_by_gap]])
            return through_z - (z_slopes * (weights * hazards)) @ z_slopes.T

        return Terms(values, slopes, curvature)
