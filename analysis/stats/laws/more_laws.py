"""Decide whether a threshold or a mixture describes a sample better than the usual laws do.

AICc alone cannot decide it. Neither law is regular where it turns into the plain Weibull law, so on plain Weibull
samples each has the lower AICc far too often. Each must therefore add its `clear_gain` to twice the log-likelihood.
"""

import math
from dataclasses import replace

import numpy as np

from analysis.stats.laws.families import MORE_LAWS, LawName
from analysis.stats.laws.fitted import Fitted
from analysis.stats.laws.fitting import fit_if_possible
from analysis.stats.samples import Lives

__all__ = ["clear_winner", "contenders", "fit_more_laws", "proves_threshold", "sudden_threshold"]

PROVING_GAIN = 10  # in 2·ln L, over every usual law


def fit_more_laws(lives: Lives) -> dict[LawName, Fitted]:
    """Fit the three-parameter Weibull law and the Weibull mixture to `lives`, and return those that have a maximum.

    Source and assumptions: see `ThresholdWeibull` and `WeibullMixture`.
    """
    return {name: fitted for name in MORE_LAWS if (fitted := fit_if_possible(name, lives))}


def contenders(fits: dict[LawName, Fitted]) -> dict[LawName, Fitted]:
    """Return the `fits` that may rank first: the usual laws, and any other that clearly beats the simpler Weibull laws.

    Source: likelihood-ratio tests whose critical values were set by simulation; see benchmarks/more_laws.md.
    """
    usual = _usual(fits)
    rivals: dict[LawName, Fitted] = {"weibull": usual["weibull"]} if "weibull" in usual else usual
    return usual | {name: fits[name] for name in _clear_steps(fits, _highest(rivals))}


def clear_winner(fits: dict[LawName, Fitted]) -> LawName | None:
    """Return the name of the threshold law or the mixture, if it clearly beats every simpler law among `fits`.

    Source: as for `contenders`.
    """
    steps = _clear_steps(fits, _highest(_usual(fits)))
    return steps[-1] if steps else None


def proves_threshold(fits: dict[LawName, Fitted]) -> bool:
    """Return whether the threshold law beats every usual law among `fits` by enough to claim a failure-free period.

    Ranking first is not enough: a lognormal law has no threshold, yet its samples often look as if they had one.

    Source: as for `contenders`.
    """
    return "weibull_3" in fits and 2 * (fits["weibull_3"].log_likelihood - _highest(_usual(fits))) > PROVING_GAIN


def sudden_threshold(lives: Lives, fits: dict[LawName, Fitted]) -> float | None:
    """Return the first failure's age, if `lives` start to fail only there, and at once at their full rate.

    The three-parameter Weibull law has no maximum on such a sample. This test puts the threshold at the first failure,
    takes a constant rate from there, and requires that to beat the usual laws clearly, and not to lose clearly to the
    mixture among `fits`. The ages must be exact.

    Source: the two-parameter exponential law, whose threshold is estimated by the first failure.
    """
    first = float(lives.failure_ages.min())
    exposure = float(np.maximum(lives.age - np.maximum(lives.entry, first), 0).sum())
    if "weibull_3" in fits or not fits or not exposure:
        return None
    height = lives.failures * (math.log(lives.failures / exposure) - 1)
    tried: dict[LawName, Fitted] = fits | {"weibull_3": replace(next(iter(fits.values())), log_likelihood=height)}
    return first if proves_threshold(tried) and clear_winner(tried) == "weibull_3" else None


def _usual(fits: dict[LawName, Fitted]) -> dict[LawName, Fitted]:
    return {name: fitted for name, fitted in fits.items() if name not in MORE_LAWS}


def _highest(fits: dict[LawName, Fitted]) -> float:
    return max((each.log_likelihood for each in fits.values()), default=math.inf)


def _clear_steps(fits: dict[LawName, Fitted], to_beat: float) -> list[LawName]:
    """Return the further laws that clearly beat this log-likelihood and the last such law, the simplest first."""
    steps: list[LawName] = []
    for name, law in MORE_LAWS.items():
        if name in fits and 2 * (fits[name].log_likelihood - to_beat) > law.clear_gain:
            steps.append(name)
            to_beat = fits[name].log_likelihood
    return steps
