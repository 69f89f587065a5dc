"""Fit life laws by name, and choose among the fits."""

import math
from contextlib import suppress

from analysis.stats.laws.families import LAWS, Law, LawName, law_named
from analysis.stats.laws.families.weibull import fitted_weibull as fitted_weibull
from analysis.stats.laws.fitted import Fitted
from analysis.stats.laws.law import TOLERANCE
from analysis.stats.newton import NoMaximumError
from analysis.stats.samples import Lives

EQUAL_AICC, CLEAR_AICC = 1e-6, 4
NOTABLE_NEGATIVE_SHARE = 1e-3


def fit_law(name: LawName, lives: Lives, tolerance: float = TOLERANCE) -> Fitted:
    return law_named(name).fit(lives, tolerance)


def fit_if_possible(name: LawName, lives: Lives, tolerance: float = TOLERANCE) -> Fitted | None:
    law = law_named(name)
    with suppress(NoMaximumError):
        return law.fit(lives, tolerance) if lives.failures else None
    return None


def fit_laws(lives: Lives) -> dict[LawName, Fitted]:
    """The laws that have a maximum."""
    return {name: fitted for name in LAWS if (fitted := fit_if_possible(name, lives))}


def best_law(fits: dict[LawName, Fitted], size: int) -> LawName | None:
    """The law with the lowest AICc. Of the two normal ones, when they tie, the plain one if its ages are positive."""
    scores = {name: aicc for name, fitted in fits.items() if (aicc := fitted.aicc(size)) is not None}
    tied = [name for name, score in scores.items() if score <= min(scores.values()) + EQUAL_AICC]
    return min(tied, key=lambda name: has_negative_ages(fits[name].law), default=None)


def law_to_rely_on(fits: dict[LawName, Fitted]) -> LawName | None:
    """The Weibull law, unless another is clearly better.

    Near ties in AICc are settled by chance, and the exponential law wins them with intervals that are too narrow.
    """
    rivals = {name: each for name, each in fits.items() if name != "exponential" and not has_negative_ages(each.law)}
    if not rivals:
        return "exponential" if "exponential" in fits else None
    highest = max(each.log_likelihood for each in rivals.values())
    best = next(name for name, each in rivals.items() if each.log_likelihood >= highest - EQUAL_AICC)
    gain = rivals[best].log_likelihood - fits["weibull"].log_likelihood if "weibull" in fits else math.inf
    return best if 2 * gain > CLEAR_AICC else "weibull"


def has_negative_ages(law: Law) -> bool:
    return law.negative_share() > NOTABLE_NEGATIVE_SHARE
