"""Fit life laws by name, and choose among the fits."""

import math
from contextlib import suppress

from analysis.stats.laws.families import LAWS, Law, LawName, law_named
from analysis.stats.laws.families.weibull import fitted_weibull as fitted_weibull
from analysis.stats.laws.fitted import Fitted
from analysis.stats.laws.law import TOLERANCE
from analysis.stats.newton import NoMaximumError
from analysis.stats.samples import Lives

__all__ = ["best_law", "fit_if_possible", "fit_law", "fit_laws", "law_to_rely_on"]

EQUAL_AICC, CLEAR_AICC = 1e-6, 4
NOTABLE_NEGATIVE_SHARE = 1e-3


def fit_law(name: LawName, lives: Lives, tolerance: float = TOLERANCE) -> Fitted:
    """Fit the law called `name` to `lives` by maximum likelihood (MLE), with censoring and left truncation.

    The lives must hold a failure. `tolerance` is the accuracy wanted in the log of the law's spread. Raises ValueError
    for an unknown name, and NoMaximumError if the likelihood has no maximum that a float can hold.

    Source: Meeker and Escobar, Statistical Methods for Reliability Data (1998), chapters 8 and 11.
    """
    return law_named(name).fit(lives, tolerance)


def fit_if_possible(name: LawName, lives: Lives, tolerance: float = TOLERANCE) -> Fitted | None:
    """Fit the law called `name` to `lives`, or return None if there is no failure or no maximum.

    Source, assumptions and `tolerance`: as for `fit_law`.
    """
    law = law_named(name)
    with suppress(NoMaximumError):
        return law.fit(lives, tolerance) if lives.failures else None
    return None


def fit_laws(lives: Lives) -> dict[LawName, Fitted]:
    """Fit each of the usual laws to `lives`, and return those that have a maximum.

    Source and assumptions: as for `fit_law`.
    """
    return {name: fitted for name in LAWS if (fitted := fit_if_possible(name, lives))}


def best_law(fits: dict[LawName, Fitted], size: int) -> LawName | None:
    """Return the name of the law among `fits` with the lowest AICc, for a sample of `size` lives.

    All must be fitted to the same lives. In a tie, a law with no negative ages is preferred.

    Source: Hurvich and Tsai (1989), Biometrika 76.
    """
    scores = {name: aicc for name, fitted in fits.items() if (aicc := fitted.aicc(size)) is not None}
    tied = [name for name, score in scores.items() if score <= min(scores.values()) + EQUAL_AICC]
    return min(tied, key=lambda name: has_negative_ages(fits[name].law), default=None)


def law_to_rely_on(fits: dict[LawName, Fitted]) -> LawName | None:
    """Choose among `fits` the Weibull law, unless another's AICc is lower by more than 4.

    Near ties in AICc are settled by chance, and the exponential law wins them with intervals that are too narrow.

    Source: Burnham and Anderson, Model Selection and Multimodel Inference (2002), for the size of a clear difference.
    """
    rivals = {name: each for name, each in fits.items() if name != "exponential" and not has_negative_ages(each.law)}
    if not rivals:
        return "exponential" if "exponential" in fits else None
    highest = max(each.log_likelihood for each in rivals.values())
    best = next(name for name, each in rivals.items() if each.log_likelihood >= highest - EQUAL_AICC)
    gain = rivals[best].log_likelihood - fits["weibull"].log_likelihood if "weibull" in fits else math.inf
    return best if 2 * gain > CLEAR_AICC else "weibull"


def has_negative_ages(law: Law) -> bool:
    """Tell whether the law puts a notable share of its lives below age 0."""
    return law.negative_share() > NOTABLE_NEGATIVE_SHARE
