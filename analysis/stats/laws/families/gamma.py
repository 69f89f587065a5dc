"""The gamma law."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from analysis.stats.estimate import Floats
from analysis.stats.laws import standard
from analysis.stats.laws.errors import LogGammaErrors
from analysis.stats.laws.fitted import Fitted
from analysis.stats.laws.law import TOLERANCE, Law, parameter_from_log
from analysis.stats.laws.location import fit_on_logs
from analysis.stats.samples import Lives


@dataclass(frozen=True)
class Gamma(Law):
    """The gamma distribution with mean `shape` · `scale`. A whole `shape` gives Erlang's distribution."""

    name = "gamma"
    survival_formula = "Γ(%(shape)s; t / %(scale)s) / Γ(%(shape)s)"
    mean_formula = "%(shape)s · %(scale)s"

    shape: float
    scale: float

    @classmethod
    def fit(cls, lives: Lives, tolerance: float = TOLERANCE) -> Fitted:
        def law_at(log_mean: float, cv: float) -> Gamma:
            return cls(cv**-2, parameter_from_log(log_mean) * cv**2)

        return fit_on_logs(LogGammaErrors(), lives, law_at, tolerance)

    def _log_survival(self, ages: Floats) -> Floats:
        return standard.log_gamma_log_survival(self._log_ratio(ages), self.shape)

    def _log_density(self, ages: Floats) -> Floats:
        at_zero = special.xlogy(self.shape - 1, 0) - math.log(self.scale)
        inner = standard.log_gamma_log_density(self._log_ratio(ages), self.shape) - np.log(ages)
        return np.where(ages > 0, inner, at_zero)

    def _age_at(self, log_survival: Floats) -> Floats:
        early, ages = log_survival > math.log(0.5), np.empty_like(log_survival)
        ages[early] = special.gammaincinv(self.shape, -np.expm1(log_survival[early]))
        ages[~early] = special.gammainccinv(self.shape, np.exp(log_survival[~early]))
        return self.scale * ages

    def _mean(self) -> float:
        return self.shape * self.scale

    def _log_ratio(self, ages: Floats) -> Floats:
        return np.log(ages) - math.log(self._mean())
