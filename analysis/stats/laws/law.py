"""What every life law provides: its functions of age, and its own fit."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from analysis.stats.estimate import Floats, from_log
from analysis.stats.newton import NoMaximumError
from analysis.stats.samples import Lives

if TYPE_CHECKING:
    from analysis.stats.laws.families import LawName
    from analysis.stats.laws.fitted import Fitted

TOLERANCE = 1e-8  # of the log of a law's spread


@dataclass(frozen=True)
class Law(ABC):
    """A lifetime distribution. The fields of a subclass are its parameters, in the unit of the ages.

    The methods work in logs, so that far tails keep their precision. At age 0 and far in a tail they may return
    infinity or NaN, without a warning.
    """

    name: ClassVar["LawName"]
    survival_formula: ClassVar[str]  # P(t) in HTML, with a placeholder for each parameter
    mean_formula: ClassVar[str]
    log_paper: ClassVar[bool] = False  # whether its probability paper has a logarithmic age axis
    allows_negative_ages: ClassVar[bool] = False
    clear_gain: ClassVar[float] = 0  # in 2·ln L over a simpler law, for one that AICc alone would choose too often
    signed_parameters: ClassVar[tuple[str, ...]] = ()  # the others are positive, and get intervals on their logs

    @classmethod
    def fit(cls, lives: Lives, tolerance: float = TOLERANCE) -> "Fitted":
        """Fit the law by maximum likelihood to `lives`, which must hold a failure.

        `tolerance` is the accuracy wanted in the log of the law's spread. Raises NoMaximumError if the likelihood has
        no maximum that a float can hold.
        """
        raise NotImplementedError(f"{cls.__name__} cannot be fitted.")

    def paper_law(self) -> "Law":
        """Return a law that is a straight line on the probability paper on which this one is drawn."""
        return self

    def parameter_limits(self) -> dict[str, tuple[float, float]]:
        """Return the range within which each restricted parameter gives accurate figures, given the others."""
        return {}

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
        """Return ln P(t)."""
        return self._log_survival(ages)

    @np.errstate(all="ignore")
    def log_density(self, ages: Floats) -> Floats:
        """Return ln f(t)."""
        return self._log_density(ages)

    @np.errstate(all="ignore")
    def log_rate(self, ages: Floats) -> Floats:
        """Return ln λ(t)."""
        return self._log_density(ages) - self._log_survival(ages)

    @np.errstate(all="ignore")
    def age_at(self, log_survival: Floats) -> Floats:
        """Return the age at which ln P has each value: the inverse of `log_survival`."""
        return self._age_at(log_survival)

    def survival(self, ages: Floats) -> Floats:
        """Return the reliability (survival function) P(t)."""
        return np.exp(self.log_survival(ages))

    def failed(self, ages: Floats) -> Floats:
        """Return the distribution function Q(t)."""
        return -np.expm1(self.log_survival(ages))

    @np.errstate(over="ignore")
    def density(self, ages: Floats) -> Floats:
        """Return the density f(t)."""
        return np.exp(self.log_density(ages))

    @np.errstate(over="ignore")
    def rate(self, ages: Floats) -> Floats:
        """Return the failure rate (hazard) λ(t)."""
        return np.exp(self.log_rate(ages))

    @np.errstate(all="ignore")
    def mean_life(self) -> float:
        """Return the mean life (MTTF)."""
        return float(self._mean())

    def negative_share(self) -> float:
        """Return the share of lives below 0."""
        return float(self.failed(np.zeros(1))[0])

    def gamma_life(self, percent: float) -> float:
        """Return the γ-percent life: the age that `percent` of the units survive. At 90 it is the B10 life."""
        return float(self.age_at(np.log([percent / 100]))[0])


def require_spread(lives: Lives) -> None:
    """Raise NoMaximumError if every failure is at the largest age, where a narrower law always fits better."""
    if lives.failure_ages.min() == lives.age.max():
        raise NoMaximumError


def parameter_from_log(log: float) -> float:
    """Return exp(`log`). Raises NoMaximumError if a float cannot hold it."""
    if (value := from_log(log)) is None:
        raise NoMaximumError
    return value
