"""The normal law, and the two laws that are made from it."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

import numpy as np
from scipy import special

from analysis.stats.estimate import Floats
from analysis.stats.laws import standard
from analysis.stats.laws.errors import NormalErrors
from analysis.stats.laws.fitted import Fitted
from analysis.stats.laws.law import TOLERANCE, Law
from analysis.stats.laws.location import fit_on_ages, fit_on_logs
from analysis.stats.samples import Lives

if TYPE_CHECKING:
    from analysis.stats.laws.families import LawName


@dataclass(frozen=True)
class Normal(Law):
    """The normal distribution with mean `mu` and standard deviation `sigma`.

    It gives negative ages a probability too, which matters unless `mu` is at least three times `sigma`.
    """

    name: ClassVar["LawName"] = "normal"
    survival_formula = "1 − Φ((t − %(mu)s) / %(sigma)s)"
    mean_formula = "μ"
    allows_negative_ages = True
    signed_parameters = ("mu",)

    mu: float
    sigma: float

    @classmethod
    def fit(cls, lives: Lives, tolerance: float = TOLERANCE) -> Fitted:
        return fit_on_ages(NormalErrors(), lives, cls, tolerance, truncated_at_zero=not cls.allows_negative_ages)

    def parameter_limits(self) -> dict[str, tuple[float, float]]:
        return {"mu": (1e-15, math.inf), "sigma": (1e-9 * self.mu, math.inf)}

    def _log_survival(self, ages: Floats) -> Floats:
        return special.log_ndtr((self.mu - ages) / self.sigma)

    def _log_density(self, ages: Floats) -> Floats:
        return standard.normal_log_density((ages - self.mu) / self.sigma) - math.log(self.sigma)

    def _age_at(self, log_survival: Floats) -> Floats:
        return self.mu - self.sigma * special.ndtri_exp(log_survival)

    def _mean(self) -> float:
        return self.mu


@dataclass(frozen=True)
class TruncatedNormal(Normal):
    """The normal distribution truncated at age 0. `mu` and `sigma` are those of the law before truncation."""

    name = "truncated_normal"
    survival_formula = "Φ((%(mu)s − t) / %(sigma)s) / Φ(%(mu)s / %(sigma)s)"
    mean_formula = "%(mu)s + %(sigma)s · φ(%(mu)s / %(sigma)s) / Φ(%(mu)s / %(sigma)s)"
    allows_negative_ages = False

    def parameter_limits(self) -> dict[str, tuple[float, float]]:
        return super().parameter_limits() | {"mu": (-30 * self.sigma, math.inf)}

    @property
    def _log_kept(self) -> float:
        return float(special.log_ndtr(self.mu / self.sigma))

    def _log_survival(self, ages: Floats) -> Floats:
        return super()._log_survival(ages) - self._log_kept

    def _log_density(self, ages: Floats) -> Floats:
        return super()._log_density(ages) - self._log_kept

    def _age_at(self, log_survival: Floats) -> Floats:
        return np.maximum(super()._age_at(log_survival + self._log_kept), 0)

    def _mean(self) -> float:
        return self.mu + self.sigma * math.sqrt(2 / math.pi) / special.erfcx(-self.mu / self.sigma / math.sqrt(2))


@dataclass(frozen=True)
class Lognormal(Law):
    """The lognormal distribution: ln t is normal with mean `mu` and standard deviation `sigma`."""

    name = "lognormal"
    survival_formula = "1 − Φ((ln t − %(mu)s) / %(sigma)s)"
    mean_formula = "exp(%(mu)s + %(sigma)s² / 2)"
    log_paper = True
    signed_parameters = ("mu",)

    mu: float
    sigma: float

    @classmethod
    def fit(cls, lives: Lives, tolerance: float = TOLERANCE) -> Fitted:
        return fit_on_logs(NormalErrors(), lives, cls, tolerance)

    def parameter_limits(self) -> dict[str, tuple[float, float]]:
        return {"mu": (-35, 35), "sigma": (1e-6, 10)}

    def _log_survival(self, ages: Floats) -> Floats:
        return Normal(self.mu, self.sigma).log_survival(np.log(ages))

    def _log_density(self, ages: Floats) -> Floats:
        return np.where(ages > 0, Normal(self.mu, self.sigma).log_density(np.log(ages)) - np.log(ages), -np.inf)

    def _age_at(self, log_survival: Floats) -> Floats:
        return np.exp(Normal(self.mu, self.sigma).age_at(log_survival))

    def _mean(self) -> float:
        return np.exp(self.mu + self.sigma**2 / 2)
