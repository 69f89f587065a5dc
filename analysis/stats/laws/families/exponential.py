"""The exponential law."""

import math
from dataclasses import dataclass

from analysis.stats.estimate import Floats
from analysis.stats.laws.fitted import Direction, Fitted
from analysis.stats.laws.law import TOLERANCE, Law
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
        mean = float((lives.age - lives.entry).sum()) / lives.failures
        ahead, behind = (cls(mean * math.exp(step)) for step in (STEP, -STEP))
        direction = Direction(ahead, behind, STEP * math.sqrt(lives.failures))
        return Fitted(cls(mean), -lives.failures * (math.log(mean) + 1), (direction,))

    def _log_survival(self, ages: Floats) -> Floats:
        return -ages / self.mean

    def _log_density(self, ages: Floats) -> Floats:
        return -ages / self.mean - math.log(self.mean)

    def _age_at(self, log_survival: Floats) -> Floats:
        return -log_survival * self.mean

    def _mean(self) -> float:
        return self.mean
