"""A flow that follows one power of age up to a knee, and another from there.

One power cannot follow a flow that sets in late and levels off, nor one that falls after an overhaul and then rises.
Fitted to the first, it goes on rising steeply, and forecasts several times the failures that come.

The failures are counted in narrow bins of age, which makes the fit a Poisson regression whose cost does not grow with
their number.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from analysis.stats.estimate import Floats
from analysis.stats.laws.bend import LEAST_FAILURES, NOTABLE_RATIO
from analysis.stats.samples import Segments, exposure_up_to

__all__ = ["BentFit", "BentFlow", "bent_fit"]

KNEES = np.linspace(0.1, 0.65, 12)  # the shares of the failures that may come before the knee
CLEAR_GAIN = 8.0  # twice the log-likelihood that the best knee must add
LEAST_SCORE = 3.0  # a knee with less is not worth fitting
BINS = 100  # of equal width, and as many of equal ratio
LEAST_SHAPE = 0.1  # before the knee; at 0 the failures of the first ages would be infinite
STEEPEST = 10.0  # past the knee, either way; a steeper one comes from failures bunched at one age
MOST_STEPS, TOLERANCE = 50, 1e-8
ROUNDING = 1e-12
STEP = 1e-3  # in standard errors, for slopes


@dataclass(frozen=True)
class BentFlow:
    """A piecewise power-law intensity: `shape_before` holds up to the age `knee`, and `shape` from there."""

    knee: float
    log_rate: float  # at the knee
    shape_before: float
    shape: float

    def rate(self, ages: Floats) -> Floats:
        shapes = np.where(ages < self.knee, self.shape_before, self.shape)
        return np.exp(self.log_rate + special.xlogy(shapes - 1, ages / self.knee))

    def log_survival(self, ages: Floats) -> Floats:
        """Return the log of the probability of no failure by each age, which is minus the expected failures."""
        before = np.minimum(ages / self.knee, 1) ** self.shape_before / self.shape_before
        past = np.log(np.maximum(ages / self.knee, 1))
        return -math.exp(self.log_rate) * self.knee * (before + past * special.exprel(self.shape * past))


@dataclass(frozen=True)
class BentFit:
    """A fitted piecewise power law, and the errors of its parameters."""

    law: BentFlow
    errors: Floats  # a row for each independent part of the error: how far one standard error moves the parameters

    def slopes(self, quantity: Callable[[BentFlow], Floats]) -> Floats:
        """Return a row for each independent part of the error: how far one standard error moves the quantity."""
        law = self.law

        def moved(by: Floats) -> Floats:
            return quantity(BentFlow(law.knee, *by + np.array([law.log_rate, law.shape_before, law.shape])))

        return np.array([(moved(STEP * each) - moved(-STEP * each)) / (2 * STEP) for each in self.errors])


def bent_fit(segments: Segments, shape: float, dispersion: float) -> BentFit | None:
    """Fit a piecewise power-law NHPP with one change point to `segments`.

    `shape` is that of the best single power law, and `dispersion` the ratio of the counts' variance to Poisson's. The
    change point is then treated as known. Returns None unless the flow bends clearly, and either levels off or is a
    bathtub.

    Source: Poisson regression on binned counts; McCullagh and Nelder, Generalized Linear Models (1989). The thresholds
    are Relsite's own.
    """
    if segments.failure_age.size < LEAST_FAILURES:
        return None
    log_ages, counts, exposure = _binned(segments)
    if not counts.any():
        return None
    due = exposure * np.exp((shape - 1) * log_ages)
    level = math.log(counts.sum() / due.sum())
    due *= math.exp(level)
    knees = np.unique(log_ages[np.searchsorted(np.cumsum(counts), counts.sum() * KNEES)])
    found, to_beat = None, (counts * (level + (shape - 1) * log_ages)).sum() + CLEAR_GAIN * dispersion / 2
    for knee in knees[_scores(log_ages, counts, due, knees) > LEAST_SCORE * dispersion].tolist():
        terms = np.array([np.ones(counts.size), np.minimum(log_ages - knee, 0), np.maximum(log_ages - knee, 0)])
        start = np.array([level + (shape - 1) * knee, shape - 1, shape - 1])
        if (fit := _regression(terms, counts, exposure, start)) and (height := fit[0] @ terms @ counts) > to_beat:
            log_rate, before, after = fit[0].tolist()
            found, to_beat = BentFit(BentFlow(math.exp(knee), log_rate, before + 1, after + 1), fit[1]), height
    return found if found and _is_notable(found.law) else None


def _is_notable(law: BentFlow) -> bool:
    """A rise that steepens does not count: in a fleet of one age it may be just a bad year."""
    levels_off = law.shape < law.shape_before / NOTABLE_RATIO
    is_bathtub = law.shape_before < 1 and law.shape > law.shape_before * NOTABLE_RATIO
    return law.shape_before >= LEAST_SHAPE and abs(law.shape) <= STEEPEST and (levels_off or is_bathtub)


def _binned(segments: Segments) -> tuple[Floats, Floats, Floats]:
    """Return the log of the middle age, the failures and the exposure of each bin that has any exposure."""
    first, last = float(segments.entry.min()), segments.largest_exit
    edges = np.union1d(np.linspace(first, last, BINS + 1), np.geomspace(max(first, 1e-4 * last), last, BINS)[1:-1])
    exposure = np.diff(exposure_up_to(segments.entry, segments.exit, edges))
    counts = np.diff(np.searchsorted(np.sort(segments.failure_age), edges, "right")).astype(float)
    seen = exposure > ROUNDING * segments.exit.size * edges[1:]
    return np.log((edges[:-1] + edges[1:]) / 2)[seen], counts[seen], exposure[seen]


def _scores(log_ages: Floats, counts: Floats, due: Floats, knees: Floats) -> Floats:
    """Return the score test of a change of power at each knee, given the counts that one power expects."""
    line, hinges = np.vander(log_ages - log_ages[-1], 2), np.maximum(log_ages[:, None] - knees, 0)
    weights = np.sqrt(due)[:, None]
    hinges -= line @ np.linalg.lstsq(weights * line, weights * hinges)[0]  # the part that one power can follow
    variances = due @ np.square(hinges)
    return np.square((counts - due) @ hinges) / np.where(variances > TOLERANCE, variances, np.inf)


def _regression(terms: Floats, counts: Floats, exposure: Floats, start: Floats) -> tuple[Floats, Floats] | None:
    """Return the coefficients of the terms in the log of the flow, and their errors; None if there is no maximum."""
    factors = start
    for _ in range(MOST_STEPS):
        due = exposure * np.exp(factors @ terms)
        information, directions = np.linalg.eigh(terms * due @ terms.T)
        if information[0] < TOLERANCE:
            break
        errors = (directions / np.sqrt(information)).T
        step = errors @ terms @ (counts - due) @ errors
        if np.abs(step).max() < TOLERANCE:
            return factors, errors
        factors = factors + step / max((step @ terms).max(), 1)  # limits the rise of any bin's flow
    return None
