"""The Weibull law with a shape that is known from elsewhere (Weibayes), for a sample with few failures or none."""

import math
from dataclasses import dataclass

from scipy import special

from analysis.stats.estimate import Estimate
from analysis.stats.laws.families import Weibull
from analysis.stats.laws.fitted import Direction, Fitted
from analysis.stats.laws.law import parameter_from_log
from analysis.stats.laws.level_likelihood import LevelLikelihood
from analysis.stats.laws.likelihood import STEP
from analysis.stats.laws.summary import LawFit, profile_figures
from analysis.stats.samples import Lives

__all__ = ["fit_known_shape", "known_shape_bounds", "shape_p_value"]


@dataclass(frozen=True)
class _FittedWithShape(Fitted):
    def parameters(self, confidence: float) -> dict[str, Estimate | None]:
        found = super().parameters(confidence)
        return found | {"shape": found["shape"] and Estimate(found["shape"].value)}


def fit_known_shape(lives: Lives, shape: float) -> Fitted:
    """Fit the Weibull scale to `lives`, which must hold a failure, assuming that the `shape` is right (Weibayes).

    For r exact failures the scale is (Σ(age^shape − entry^shape) / r)^(1/shape). A shape of 2 gives Rayleigh's law.
    The intervals leave out any error in the shape. Raises NoMaximumError if there is no maximum.

    Source: Nelson (1985), Weibull analysis of reliability data with few or no failures, Journal of Quality
    Technology 17.
    """
    found = LevelLikelihood(lives, shape)

    def law(by_level: float) -> Weibull:
        return Weibull(shape, parameter_from_log(math.log(found.unit) - (found.level + by_level) / shape))

    direction = Direction(law(STEP), law(-STEP), STEP * math.sqrt(found.information))
    return _FittedWithShape(law(0), found.log_likelihood(found.level), (direction,), found)


def known_shape_bounds(lives: Lives, shape: float, confidence: float, gamma: float) -> LawFit:
    """Return the lower bounds of the scale, the mean and the `gamma`-percent life, from `lives` with no failure.

    It assumes a Weibull law with this `shape`. Each bound is the lower end of a two-sided interval.

    Source: Nelson (1985), Journal of Quality Technology 17.
    """
    parameters, mean, gamma_life = profile_figures(LevelLikelihood(lives, shape), confidence, gamma)
    return LawFit(parameters, 0.0, None, mean, gamma_life)


def shape_p_value(known: Fitted, free: Fitted) -> float:
    """Test the shape of the `known` fit against the `free` Weibull fit to the same lives.

    Source: the likelihood-ratio test, with the large-sample χ² law on one degree of freedom.
    """
    return float(special.chdtrc(1, max(2 * (free.log_likelihood - known.log_likelihood), 0)))
