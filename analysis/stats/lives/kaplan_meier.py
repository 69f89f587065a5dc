"""The Kaplan–Meier estimate of the survival function."""

from dataclasses import dataclass

import numpy as np

from analysis.stats.estimate import Estimate, Floats, estimates, normal_quantile
from analysis.stats.samples import Lives

__all__ = ["KaplanMeier", "kaplan_meier"]


@dataclass(frozen=True)
class KaplanMeier:
    """The steps of a survival curve, one at each distinct failure age."""

    ages: Floats
    survival: Floats
    greenwood: Floats  # the variance of ln P
    largest_age: float

    @property
    def falls_from(self) -> Floats:
        """The age at which each step may begin."""
        return self.ages

    def at(self, ages: Floats, confidence: float) -> list[Estimate | None]:
        """Return P at each age, with log-log bounds unless it is 0 or 1. It is None past the largest age, unless 0."""
        return estimates(*self.bounded(ages, confidence))

    def heights(self, ages: Floats) -> Floats:
        """Return the curve at each age, for drawing. It is level past its last step, and straight across a wide one."""
        return np.append(1, self.survival)[np.searchsorted(self.ages, ages, "right")]

    @np.errstate(over="ignore")  # a huge variance rightly gives the bounds 0 and 1
    def bounded(self, ages: Floats, confidence: float) -> tuple[Floats, Floats, Floats]:
        """Return the values and bounds of `at` as three arrays, with NaN for None."""
        steps = np.searchsorted(self.ages, ages, "right")
        survival = np.append(1, self.survival)[steps]
        survival[(ages > self.largest_age) & (survival > 0)] = np.nan
        inner = np.where((survival > 0) & (survival < 1), survival, np.nan)
        power = np.exp(normal_quantile(confidence) * np.sqrt(np.append(0, self.greenwood)[steps]) / -np.log(inner))
        return survival, inner**power, inner ** (1 / power)


def kaplan_meier(lives: Lives) -> KaplanMeier:
    """Estimate the survival function of `lives` by the Kaplan–Meier (product-limit) method, with Greenwood's variance.

    It assumes independent censoring and truncation. If every life enters late, the curve is conditional on surviving to
    the earliest entry.

    Source: Kaplan and Meier (1958), Journal of the American Statistical Association 53; Greenwood (1926).
    """
    ages, failures = lives.failure_tally.values, lives.failure_tally.counts
    watched = lives.at_risk(ages)
    with np.errstate(divide="ignore"):
        greenwood = np.cumsum(failures / (watched * (watched - failures)))
    return KaplanMeier(
        ages, np.cumprod(1 - failures / watched, dtype=np.float64), greenwood, float(lives.age.max(initial=-np.inf))
    )
