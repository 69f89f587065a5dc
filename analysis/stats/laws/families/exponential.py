"""The exponential law."""

import math
from dataclasses import dataclass

from analysis.stats.estimate import Floats
from analysis.stats.laws.fitted import Direction, Fitted
from analysis.stats.laws.law import TOLERANCE, Law, parameter_from_log
from analysis.stats.laws.level_likelihood import LevelLikelihood
from analysis.stats.laws.location import STEP
from analysis.stats.samples import Lives


@dataclass(frozen=True)
class Exponential(Law):
    """The exponential distribution, P(t) = exp(−t / `mean`), whose failure rate is constant."""

    name = "exponential"
    survival_formula = "exp(−t / %(mean)s)"
    mean_formula = "1/λ"

    mean: float

    @classmethod
    def fit(cls, lives: Lives, tolerance: float = TOLERANCE) -> Fitted:
        if lives.is_inspected:
            found = LevelLikelihood(lives, shape=1)
            mean = parameter_from_log(math.log(found.unit) - found.level)
            height, information = found.log_likelihood(found.level), found.information
        else:
            mean = float((lives.age - lives.entry).sum()) / lives.failures
            height, information = -lives.failures * (math.log(mean) + 1), lives.failures
        ahead, behind = (cls(mean * math.exp(step)) for step in (STEP, -STEP))
        return Fitted(cls(mean), height, (Direction(ahead, behind, STEP * math.sqrt(information)),))

    def _log_survival(self, ages: Floats) -> Floats:
        return -ages / self.mean

    def _log_density(self, ages: Floats) -> Floats:
        return -ages / self.mean - math.log(self.mean)

    def _age_at(self, log_survival: Floats) -> Floats:
        return -log_survival * self.mean

    def _mean(self) -> float:
        return self.mean
