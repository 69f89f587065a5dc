"""Fitting any of the laws by maximum likelihood, with suspensions and late entry."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from analysis.stats.estimate import from_log
from analysis.stats.laws.families import (
    LAWS,
    Exponential,
    Gamma,
    Law,
    LawName,
    Lognormal,
    Normal,
    TruncatedNormal,
    Weibull,
)
from analysis.stats.laws.fitted import Direction, Fitted
from analysis.stats.laws.location import STEP, LogGammaErrors, NormalErrors, fit_location
from analysis.stats.power_likelihood import NoMaximumError, PowerLikelihood
from analysis.stats.samples import Lives, Tally

TOLERANCE = 1e-8  # of the log of a law's spread
EQUAL_AICC, CLEAR_AICC = 1e-6, 4
NOTABLE_NEGATIVE_SHARE = 1e-3


def fit_law(name: LawName, lives: Lives, tolerance: float = TOLERANCE) -> Fitted:
    """Needs a failure. Raises NoMaximumError if the likelihood has none, or none that a float can hold."""
    if name == "exponential":
        return _exponential(lives)
    if lives.failure_ages.min() == lives.age.max():
        raise NoMaximumError  # ever narrower laws do ever better
    if name == "weibull":
        return fitted_weibull(PowerLikelihood(lives.failure_ages, lives.entry, lives.age))
    unit, entries = float(np.abs(lives.age).max()), lives.entry_tally
    if name == "truncated_normal" and (from_new := lives.age.size - entries.total):
        entries = Tally(np.append(0, entries.values), np.append(from_new, entries.counts))
    tallies = [each.mapped(lambda ages: ages / unit) for each in (lives.failure_tally, lives.suspension_tally, entries)]
    if name in ("normal", "truncated_normal"):
        family = Normal if name == "normal" else TruncatedNormal
        fitted = fit_location(NormalErrors(), tallies, lambda mu, sd: family(mu * unit, sd * unit), tolerance)
        return replace(fitted, log_likelihood=fitted.log_likelihood - lives.failures * math.log(unit))
    logs, log_unit = [each.mapped(np.log) for each in tallies], math.log(unit)
    if name == "lognormal":
        fitted = fit_location(NormalErrors(), logs, lambda mu, sd: Lognormal(mu + log_unit, sd), tolerance)
    else:
        fitted = fit_location(
            LogGammaErrors(), logs, lambda mean, cv: Gamma(cv**-2, _held(mean + log_unit) * cv**2), tolerance
        )
    log_ages = float(logs[0].values @ logs[0].counts) + lives.failures * log_unit
    return replace(fitted, log_likelihood=fitted.log_likelihood - log_ages)


def fit_if_possible(name: LawName, lives: Lives, tolerance: float = TOLERANCE) -> Fitted | None:
    with suppress(NoMaximumError):
        return fit_law(name, lives, tolerance) if lives.failures else None
    return None


def fit_laws(lives: Lives) -> dict[LawName, Fitted]:
    """The laws that have a maximum."""
    return {name: fitted for name in LAWS if (fitted := fit_if_possible(name, lives))}


def best_law(fits: dict[LawName, Fitted], size: int) -> LawName | None:
    """The law with the lowest AICc. Of the two normal ones, when they tie, the plain one if its ages are positive."""
    scores = {name: aicc for name, fitted in fits.items() if (aicc := fitted.aicc(size)) is not None}
    tied = [name for name, score in scores.items() if score <= min(scores.values()) + EQUAL_AICC]
    if {"normal", "truncated_normal"} <= set(tied) and has_negative_ages(fits["normal"].law):
        tied.remove("normal")
    return tied[0] if tied else None


def law_to_rely_on(fits: dict[LawName, Fitted]) -> LawName | None:
    """The Weibull law, unless another is clearly better.

    Near ties in AICc are settled by chance, and the exponential law wins them with intervals that are too narrow.
    """
    rivals = {name: each for name, each in fits.items() if name != "exponential" and not has_negative_ages(each.law)}
    if not rivals:
        return "exponential" if "exponential" in fits else None
    best = max(rivals, key=lambda name: rivals[name].log_likelihood - EQUAL_AICC * (name == "truncated_normal"))
    gain = rivals[best].log_likelihood - fits["weibull"].log_likelihood if "weibull" in fits else math.inf
    return best if 2 * gain > CLEAR_AICC else "weibull"


def has_negative_ages(law: Law) -> bool:
    return law.negative_share() > NOTABLE_NEGATIVE_SHARE


def fitted_weibull(found: PowerLikelihood) -> Fitted:
    def law(by_level: float, by_shape: float) -> Weibull:
        shape = found.shape + by_shape
        level = found.level + by_level - found.centre * by_shape
        return Weibull(shape, _held(math.log(found.largest_age) - level / shape))

    # level + centre·shape has the variance 1/N, and is uncorrelated with the shape.
    step, shape_sd = 1e-5 * min(found.shape, 1), math.sqrt(found.shape_variance)
    if not math.isfinite(shape_sd):
        raise NoMaximumError
    by_level = Direction(law(step, 0), law(-step, 0), step * math.sqrt(found.failures))
    by_shape = Direction(law(0, step * found.shape), law(0, -step * found.shape), step * found.shape / shape_sd)
    return Fitted(law(0, 0), found.log_likelihood, (by_level, by_shape), found)


def _exponential(lives: Lives) -> Fitted:
    mean = float((lives.age - lives.entry).sum()) / lives.failures
    ahead, behind = (Exponential(mean * math.exp(step)) for step in (STEP, -STEP))
    direction = Direction(ahead, behind, STEP * math.sqrt(lives.failures))
    return Fitted(Exponential(mean), -lives.failures * (math.log(mean) + 1), (direction,))


def _held(log: float) -> float:
    if (value := from_log(log)) is None:
        raise NoMaximumError
    return value
