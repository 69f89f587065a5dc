"""Working units that share spares, with a switch that never fails."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from analysis.stats.estimate import Floats

__all__ = ["Standby"]

NEARLY_COLD = 1e-8  # of the working rate; below it, the stages are too alike for the beta function to tell apart


@dataclass(frozen=True)
class Standby:
    """Cold, warm or hot standby redundancy: `working` units that share `spares`.

    Working units fail at the constant `rate` λ, and spares at `standby_rate` ν. The life is then a sum of exponential
    stages with the rates m·λ + j·ν for j = spares, …, 0. That sum has the law of a negative binomial count, or of a
    Poisson one if ν = 0.

    Source: Gnedenko, Belyayev and Solovyev, Mathematical Methods of Reliability Theory (1969).
    """

    working: int
    spares: int
    rate: float
    standby_rate: float  # up to `rate`

    def survival(self, ages: Floats) -> Floats:
        if self._is_cold:
            return special.gammaincc(self.spares + 1, self._mean_rate * ages)
        survival = 1 - self.failed(ages)
        late = survival < 0.5
        survival[late] = special.betainc(self._ratio, self.spares + 1, np.exp(-self.standby_rate * ages[late]))
        return survival

    def failed(self, ages: Floats) -> Floats:
        if self._is_cold:
            return special.gammainc(self.spares + 1, self._mean_rate * ages)
        return special.betainc(self.spares + 1, self._ratio, -np.expm1(-self.standby_rate * ages))

    @property
    def _is_cold(self) -> bool:
        return self.standby_rate < NEARLY_COLD * self.working * self.rate

    @property
    def _mean_rate(self) -> float:
        return self.working * self.rate + self.standby_rate * self.spares / 2

    @property
    def _ratio(self) -> float:
        return self.working * self.rate / self.standby_rate
