"""A fitted law's figures, with their intervals."""

import math
from dataclasses import dataclass
from typing import Literal

from analysis.stats.estimate import Estimate
from analysis.stats.laws.families import Law, LawName, law_named
from analysis.stats.laws.fitted import Fitted, Profile

__all__ = ["LawFit", "summarise"]

Bounds = Literal["likelihood", "fisher"]
USUAL_GAMMA = 90.0


@dataclass(frozen=True)
class LawFit:
    """A fitted law's parameters, mean life and γ-percent life with their intervals, and how well it fits."""

    parameters: dict[str, Estimate | None]
    log_likelihood: float
    aicc: float | None
    mean: Estimate | None
    gamma_life: Estimate | None

    def as_law(self, name: LawName) -> Law | None:
        """Return the law with these parameters, or None if one of them is missing."""
        values = {key: each.value for key, each in self.parameters.items() if each and each.value is not None}
        return law_named(name)(**values) if len(values) == len(self.parameters) else None


def summarise(
    fitted: Fitted, size: int, confidence: float, gamma: float = USUAL_GAMMA, bounds: Bounds = "likelihood"
) -> LawFit:
    """Return the figures of a `fitted` law with their confidence intervals.

    `size` is the number of lives, and `gamma` the percentage that outlives the γ-percent life. `bounds` chooses
    likelihood-ratio or Fisher matrix intervals. Only the Weibull law has the first kind; the second is too narrow with
    few failures.

    Source: Meeker and Escobar, Statistical Methods for Reliability Data (1998), chapter 8.
    """
    if bounds == "likelihood" and (profile := fitted.profile):
        parameters, mean, gamma_life = profile_figures(profile, confidence, gamma)
    else:
        parameters, mean = fitted.parameters(confidence), fitted.mean_life(confidence)
        gamma_life = fitted.gamma_life(gamma, confidence)
    return LawFit(parameters, fitted.log_likelihood, fitted.aicc(size), mean, gamma_life)


def profile_figures(
    profile: Profile, confidence: float, gamma: float
) -> tuple[dict[str, Estimate | None], Estimate | None, Estimate | None]:
    """Return a Weibull law's parameters, mean life and γ-percent life, with the intervals of its profile."""
    log_hazard = math.log(-math.log(gamma / 100))
    scale = profile.likelihood_age(lambda level, shape: -level / shape, confidence)
    parameters = {"shape": profile.likelihood_shape(confidence), "scale": scale}
    mean = profile.likelihood_age(lambda level, shape: math.lgamma(1 + 1 / shape) - level / shape, confidence)
    gamma_life = profile.likelihood_age(lambda level, shape: (log_hazard - level) / shape, confidence)
    return parameters, mean, gamma_life
