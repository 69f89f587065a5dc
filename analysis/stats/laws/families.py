"""Life laws, each given by its parameters. They work in logs, so that far tails keep their digits."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np
from scipy import special

from analysis.stats.estimate import Floats
from analysis.stats.laws import standard

LawName = Literal["weibull", "exponential", "lognormal", "normal", "truncated_normal", "gamma"]


@dataclass(frozen=True)
class Law(ABC):
    """At age 0 and far in a tail, a function may give infinity or NaN; none of them warns."""

    name: ClassVar[LawName]

    @abstractmethod
    def _log_survival(self, ages: Floats) -> Floats: ...

    @abstractmethod
    def _log_density(self, ages: Floats) -> Floats: ...

    @abstractmethod
    def _age_at(self, log_survival: Floats) -> Floats: ...

    @abstractmethod
    def _mean(self) -> float: ...

    @np.errstate(all="ignore")
    def log_survival(self, ages: Floats) -> Floats:
        return self._log_survival(ages)

    @np.errstate(all="ignore")
    def log_density(self, ages: Floats) -> Floats:
        return self._log_density(ages)

    @np.errstate(all="ignore")
    def log_rate(self, ages: Floats) -> Floats:
        return self._log_density(ages) - self._log_survival(ages)

    @np.errstate(all="ignore")
    def age_at(self, log_survival: Floats) -> Floats:
        """The inverse of `log_survival`."""
        return self._age_at(log_survival)

    def survival(self, ages: Floats) -> Floats:
        """P(t)."""
        return np.exp(self.log_survival(ages))

    def failed(self, ages: Floats) -> Floats:
        """Q(t), the distribution function."""
        return -np.expm1(self.log_survival(ages))

    @np.errstate(over="ignore")
    def density(self, ages: Floats) -> Floats:
        """f(t)."""
        return np.exp(self.log_density(ages))

    @np.errstate(over="ignore")
    def rate(self, ages: Floats) -> Floats:
        """The failure rate λ(t)."""
        return np.exp(self.log_rate(ages))

    @np.errstate(all="ignore")
    def mean_life(self) -> float:
        return float(self._mean())

    def negative_share(self) -> float:
        """Of lives below 0, which the normal law alone has."""
        return float(self.failed(np.zeros(1))[0])

    def gamma_life(self, percent: float) -> float:
        """The age that so many percent survive."""
        return float(self.age_at(np.log([percent / 100]))[0])


@dataclass(frozen=True)
class Weibull(Law):
    name = "weibull"
    shape: float
    scale: float

    def _log_survival(self, ages: Floats) -> Floats:
        return -np.exp(self.shape * (np.log(ages) - math.log(self.scale)))

    def _log_density(self, ages: Floats) -> Floats:
        return self.log_rate(ages) + self._log_survival(ages)

    def log_rate(self, ages: Floats) -> Floats:
        return np.add(math.log(self.shape) - self.shape * math.log(self.scale), special.xlogy(self.shape - 1, ages))

    def _age_at(self, log_survival: Floats) -> Floats:
        return np.exp(math.log(self.scale) + np.log(-log_survival) / self.shape)

    def _mean(self) -> float:
        return np.exp(math.log(self.scale) + math.lgamma(1 + 1 / self.shape))


@dataclass(frozen=True)
class Exponential(Law):
    name = "exponential"
    mean: float

    def _log_survival(self, ages: Floats) -> Floats:
        return -ages / self.mean

    def _log_density(self, ages: Floats) -> Floats:
        return -ages / self.mean - math.log(self.mean)

    def _age_at(self, log_survival: Floats) -> Floats:
        return -log_survival * self.mean

    def _mean(self) -> float:
        return self.mean


@dataclass(frozen=True)
class Normal(Law):
    """It gives negative ages a chance too, which matters unless mu is three or more sigmas."""

    name: ClassVar[LawName] = "normal"
    mu: float
    sigma: float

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
    name = "truncated_normal"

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
    name = "lognormal"
    mu: float
    sigma: float

    def _log_survival(self, ages: Floats) -> Floats:
        return Normal(self.mu, self.sigma).log_survival(np.log(ages))

    def _log_density(self, ages: Floats) -> Floats:
        return np.where(ages > 0, Normal(self.mu, self.sigma).log_density(np.log(ages)) - np.log(ages), -np.inf)

    def _age_at(self, log_survival: Floats) -> Floats:
        return np.exp(Normal(self.mu, self.sigma).age_at(log_survival))

    def _mean(self) -> float:
        return np.exp(self.mu + self.sigma**2 / 2)


@dataclass(frozen=True)
class Gamma(Law):
    name = "gamma"
    shape: float
    scale: float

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


LAWS: dict[LawName, type[Law]] = {
    law.name: law for law in (Weibull, Exponential, Lognormal, Normal, TruncatedNormal, Gamma)
}
