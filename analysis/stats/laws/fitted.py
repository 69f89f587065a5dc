"""A fitted law, and the delta-method (Fisher matrix) intervals of anything that is computed from it."""

from collections.abc import Callable
from dataclasses import astuple, dataclass, fields
from typing import Protocol

import numpy as np

from analysis.stats.estimate import Estimate, Floats, estimates, normal_quantile
from analysis.stats.laws.law import Law
from analysis.stats.power_likelihood import LogAge

__all__ = ["Fitted"]

Quantity = Callable[[Law], Floats]


class Profile(Protocol):
    """The intervals of a Weibull law that hold with few failures."""

    def likelihood_shape(self, confidence: float) -> Estimate: ...

    def likelihood_age(self, log_age: LogAge, confidence: float) -> Estimate | None: ...


@dataclass(frozen=True)
class Direction:
    """One independent part of the estimate's error: the laws that lie `step` standard errors to either side."""

    ahead: Law
    behind: Law
    step: float


@dataclass(frozen=True)
class Fitted:
    """A law fitted by maximum likelihood. Its methods give estimates with Fisher matrix intervals.

    The intervals assume that the estimate is normal on the log of a positive quantity, and on ln(−ln P) for
    probabilities. They are too narrow with few failures.
    """

    law: Law
    log_likelihood: float
    directions: tuple[Direction, ...]  # one for each parameter
    profile: Profile | None = None  # the Weibull law's, for likelihood-ratio intervals

    def aicc(self, size: int) -> float | None:
        """Return Akaike's criterion corrected for a sample of `size` lives, or None if that is too small."""
        spare = size - len(self.directions) - 1
        return 2 * len(self.directions) * size / spare - 2 * self.log_likelihood if spare > 0 else None

    @np.errstate(all="ignore")
    def slopes(self, quantity: Quantity) -> Floats:
        """Return a row for each direction: how far the quantity moves with one standard error."""
        return np.array([(quantity(each.ahead) - quantity(each.behind)) / (2 * each.step) for each in self.directions])

    def parameters(self, confidence: float) -> dict[str, Estimate | None]:
        def estimate(place: int, name: str) -> Estimate | None:
            return self._single(
                lambda law: astuple(law)[place], confidence, positive=name not in self.law.signed_parameters
            )

        return {field.name: estimate(place, field.name) for place, field in enumerate(fields(self.law))}

    def mean_life(self, confidence: float) -> Estimate | None:
        return self._single(Law.mean_life, confidence, positive=not self.law.allows_negative_ages)

    def gamma_life(self, percent: float, confidence: float) -> Estimate | None:
        return self._single(lambda law: law.gamma_life(percent), confidence, positive=not self.law.allows_negative_ages)

    def survival(self, ages: Floats, confidence: float) -> list[Estimate | None]:
        values, most, least = self._cumulative_rates(ages, confidence)
        return estimates(np.exp(-values), np.exp(-least), np.exp(-most))

    def failed(self, ages: Floats, confidence: float) -> list[Estimate | None]:
        return estimates(*(-np.expm1(-each) for each in self._cumulative_rates(ages, confidence)))

    def density(self, ages: Floats, confidence: float) -> list[Estimate | None]:
        return estimates(*self._through_log(lambda law: law.log_density(ages), confidence))

    def rate(self, ages: Floats, confidence: float) -> list[Estimate | None]:
        return estimates(*self._through_log(lambda law: law.log_rate(ages), confidence))

    def _cumulative_rates(self, ages: Floats, confidence: float) -> list[Floats]:
        return self._through_log(lambda law: np.log(-law.log_survival(ages)), confidence)

    @np.errstate(all="ignore")
    def _bounded(self, quantity: Quantity, confidence: float) -> list[Floats]:
        values, margin = quantity(self.law), normal_quantile(confidence) * np.linalg.norm(self.slopes(quantity), axis=0)
        return [values, values - margin, values + margin]

    @np.errstate(over="ignore")
    def _through_log(self, log_quantity: Quantity, confidence: float) -> list[Floats]:
        return [np.exp(each) for each in self._bounded(log_quantity, confidence)]

    def _single(self, quantity: Callable[[Law], float], confidence: float, positive: bool) -> Estimate | None:
        if positive:
            return estimates(*self._through_log(lambda law: np.log([quantity(law)]), confidence))[0]
        return estimates(*self._bounded(lambda law: np.array([quantity(law)]), confidence))[0]
