"""The ratio of treated units' failures to those that they would have had untreated."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy import special

from analysis.stats.effects.changing_factors import changing_factors
from analysis.stats.effects.spells import Spells
from analysis.stats.effects.untreated_flow import UntreatedFlow, untreated_flow
from analysis.stats.estimate import Estimate, Flags, Floats, Indexes, finite
from analysis.stats.verdicts.requirement import MOST_GROWTH

__all__ = ["Effect", "treatment_effect"]

Verdict = Literal["better", "worse", "undecided"]

LEAST_COMPARED_SHARE = 0.1  # of the treated exposure must lie in periods that also have untreated exposure
LEAST_FAILURES_FOR_SECOND_OPINION = 50
NOTABLE_HEAD_START = 1.28  # standard deviations, which one random choice of units in ten exceeds
RECENCY_PERIODS = (1, 3, 8)
NOTABLE_GAIN, DECISIVE_GAIN = 3.0, 7.0  # in log likelihood
CORRECTION_ERROR = 0.4  # the second opinion is a model too, so this share of its correction counts as a standard error


@dataclass(frozen=True)
class Effect:
    """What `treatment_effect` finds. A ratio below 1 means fewer failures than without the treatment."""

    ratio: Estimate
    compared: Flags  # the treated spells that the ratio rests on
    expected: Floats  # each spell's failures without the treatment; 0 for those not compared
    controlled: bool  # False: no untreated units were left, so this is before and after
    gamma_fits: bool  # False: a lasting gamma factor describes the units poorly, so the second opinion is used
    differed_before: bool  # the treated units differed from the rest beforehand as they did afterwards
    growth: float | None  # how many times the treated exposure must grow for a verdict, if the ratio stays

    @property
    def verdict(self) -> Verdict:
        if self.ratio.upper is not None and self.ratio.upper < 1:
            return "better"
        return "worse" if self.ratio.lower and self.ratio.lower > 1 else "undecided"


def treatment_effect(spells: Spells, confidence: float) -> Effect | None:
    """Estimate the standardised ratio observed / expected of the failures in the treated `spells`.

    The expectation is the flow of untreated units in the same periods and at the same ages, times each unit's
    empirical-Bayes factor given its own earlier record. That removes a change of the whole fleet, and regression to
    the mean. The interval covers the gamma frailty's answer, that of `changing_factors`, and one in which the flow
    depends on the time since the unit last failed, if the data favour that.

    That assumes that whatever decided the treatment shows in the records. Units that already differed in the same
    direction beforehand may do so for a reason that does not, so the interval then also covers their own level.
    None: there is no treated exposure or no untreated failure.

    Source: the empirical Bayes before-after study with a comparison group (Hauer), with a Poisson-gamma model.
    """
    untreated = ~spells.treated
    after = spells.exposure * spells.treated
    if not after.any() or not spells.failures[untreated].any():
        return None
    compared = spells.treated & (spells.by_period(spells.exposure * untreated) > 0)[spells.period]
    controlled = bool(after[compared].sum() >= LEAST_COMPARED_SHARE * after.sum())
    if controlled:
        fitted = replace(spells, exposure=spells.exposure * (compared | untreated))
    else:
        compared, fitted = spells.treated, replace(spells, period=np.zeros_like(spells.period), ages=spells.ages[:0])
    flow = untreated_flow(fitted)
    everywhere = flow.typical * flow.factors.mean[spells.unit]
    expected, failures = everywhere * compared, spells.failures * compared
    observed, total = float(failures.sum()), float(expected.sum())

    by_unit = spells.by_unit(expected)
    lasting = float(np.square(by_unit / total) @ flow.factors.relative_variance)  # the factors' own uncertainty
    scatter = np.square(spells.by_unit(failures) - by_unit * observed / total).sum() - lasting * observed**2
    dispersion = max(float(scatter) / max(observed, 1), 1.0)  # above 1 where failures come in clusters
    if not controlled:
        dispersion = max(dispersion, _period_dispersion(spells, everywhere))
    uncertainty = lasting + dispersion * flow.fit_variance
    ratio, gamma_fits = _ratio(observed, total, dispersion, uncertainty, confidence), True

    if controlled and spells.failures[untreated].sum() >= LEAST_FAILURES_FOR_SECOND_OPINION:
        second = changing_factors(fitted, flow)
        second_total = float(second.expected @ compared)
        doubt = second.variance + (CORRECTION_ERROR * math.log(second_total / total)) ** 2
        other = _ratio(observed, second_total, dispersion, uncertainty + doubt, confidence)
        gamma_fits = second.gain < DECISIVE_GAIN
        ratio = ratio.covering(other) if gamma_fits else other.covering(ratio)
        expected = expected if gamma_fits else second.expected * compared
        by_recency = _refitted(fitted, _recency(spells))
        if by_recency.log_likelihood - flow.log_likelihood > NOTABLE_GAIN:
            ratio = ratio.covering(_ratio_under(by_recency, spells, observed, dispersion, confidence))
    # Units that differed beforehand in the same direction as afterwards may simply have stayed as they were.
    differed_before = controlled and _head_start(spells, flow) * np.sign(total - observed) > NOTABLE_HEAD_START
    if differed_before:
        # Giving the treated units a level of their own makes this a difference in differences.
        own_level = _refitted(fitted, spells.of_treated_unit.astype(np.intp))
        ratio = ratio.covering(_ratio_under(own_level, spells, observed, dispersion, confidence))
    lasting_share = lasting / (uncertainty + dispersion / max(observed, 1))
    return Effect(
        ratio, compared, expected, controlled, gamma_fits, bool(differed_before), _growth(ratio, lasting_share)
    )


def _ratio(observed: float, expected: float, dispersion: float, uncertainty: float, confidence: float) -> Estimate:
    """Garwood's exact limits of a quasi-Poisson count, over a gamma expectation with this relative variance."""
    count, shape, tail = observed / dispersion, 1 / uncertainty, (1 - confidence) / 2

    def limit(count: float, probability: float) -> float | None:
        share = float(special.betaincinv(count, shape, probability))
        return finite(share / (1 - share) * shape * dispersion / expected) if share < 1 else None

    return Estimate(observed / expected, limit(count, tail) if count else 0.0, limit(count + 1, 1 - tail))


def _head_start(spells: Spells, flow: UntreatedFlow) -> float:
    """Return by how many standard deviations the treated units failed less than expected beforehand."""
    before = ~spells.treated & spells.of_treated_unit
    due = spells.by_unit(flow.typical * before)
    share = due.sum() / (flow.typical @ ~spells.treated)  # the expectation was fitted to these units too
    variance = (due.sum() + flow.variance * due @ due) * (1 - share)
    return float((due.sum() - spells.failures @ before) / math.sqrt(variance)) if variance > 1e-9 else 0.0


def _recency(spells: Spells) -> Indexes:
    """Class each spell by the periods since its unit last failed. A part that was just replaced fails less."""
    index = np.arange(spells.unit.size)
    last = np.append(-1, np.maximum.accumulate(np.where(spells.failures > 0, index, -1))[:-1])
    periods = np.where((last >= 0) & (spells.unit[last] == spells.unit), spells.period - spells.period[last], np.inf)
    return np.searchsorted(RECENCY_PERIODS, periods)


def _refitted(spells: Spells, classes: Indexes) -> UntreatedFlow:
    """Fit again, with a level for each class of spells in each stratum."""
    stratum = (classes.max() + 1) * (0 if spells.stratum is None else spells.stratum) + classes
    return untreated_flow(replace(spells, stratum=stratum))


def _ratio_under(
    flow: UntreatedFlow, spells: Spells, observed: float, dispersion: float, confidence: float
) -> Estimate:
    by_unit = spells.by_unit(flow.typical * spells.treated) * flow.factors.mean
    lasting = float(np.square(by_unit / by_unit.sum()) @ flow.factors.relative_variance)
    return _ratio(observed, float(by_unit.sum()), dispersion, lasting + dispersion * flow.fit_variance, confidence)


def _period_dispersion(spells: Spells, expected: Floats) -> float:
    """Pearson's dispersion of the untreated periods' counts: how much the flow wandered before the treatment."""
    counts, due = (spells.by_period(values * ~spells.treated) for values in (spells.failures, expected))
    seen = due >= 1
    return float((np.square(counts - due)[seen] / due[seen]).sum() / max(seen.sum() - 1, 1))


def _growth(ratio: Estimate, lasting_share: float) -> float | None:
    """More run shrinks the interval's variance, but for the share that comes from not knowing the units' factors."""
    value = ratio.value or 0
    bound = ratio.upper if value < 1 else ratio.lower
    if not bound:
        return None
    growth = bound
    if value:
        room = (math.log(value) / math.log(bound / value)) ** 2 - lasting_share
        growth = (1 - lasting_share) / room if room > 0 else math.inf
    return growth if 1 < growth <= MOST_GROWTH else None
