"""Pearson's χ² test of a fitted life law, in a form that holds with censoring, truncation and fitted parameters."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from analysis.stats.estimate import Floats
from analysis.stats.laws.families import Law
from analysis.stats.laws.fitted import Fitted
from analysis.stats.samples import Lives, Tally

__all__ = ["ChiSquare", "chi_square"]

LEAST_PER_CELL, LEAST_CELLS, MOST_CELLS = 5, 4, 13
SEED = 0
MOST_IMPUTED = 50_000  # failures; a larger sample is tested on an even part of it
LOG_HAZARDS = np.linspace(-20, 6, 1301)


@dataclass(frozen=True)
class ChiSquare:
    """The χ² statistic, its degrees of freedom and its p-value."""

    statistic: float
    degrees: int
    p_value: float
    misplaced: float  # the share of the failures that would have to change cells to match the law


@np.errstate(all="ignore")
def chi_square(fitted: Fitted, lives: Lives) -> ChiSquare | None:
    """Test the `fitted` law against `lives` by a Pearson-type χ² goodness-of-fit test.

    A cell of age expects the law's cumulative hazard over the exposure in it. The part of the residuals that fitting
    can remove is projected out, which leaves the cells less the parameters as degrees of freedom. A failure that
    lies in an interval is first given a seeded random age there, drawn from the law; that keeps the test's level, but
    costs power. Returns None with under 20 failures, or with too few distinct ages among them.

    Source: Akritas (1988), Journal of the American Statistical Association 83, for the cells; Dzhaparidze and Nikulin
    (1974), Theory of Probability and Its Applications 19, for the projection.
    """
    if lives.failures < LEAST_PER_CELL * LEAST_CELLS:
        return None
    if lives.is_inspected:
        lives = _imputed(fitted.law, lives)
    failures = lives.failure_tally
    cells = int(np.clip(2 * lives.failures**0.4, LEAST_CELLS, min(MOST_CELLS, lives.failures // LEAST_PER_CELL)))

    # Edges lie midway between failures, so that rounded ages fall in the cells where they belong.
    between = np.append((failures.values[:-1] + failures.values[1:]) / 2, lives.age.max())
    so_far = _due(fitted.law, lives.departures, between)
    wanted = so_far[-1] * np.arange(1, cells) / cells
    nearest = [np.abs(so_far - each).argmin() for each in wanted]
    places = np.union1d(nearest, [between.size - 1])

    def expected(law: Law) -> Floats:
        return np.diff(_due(law, lives.departures, between[places]), prepend=0)

    counts, means = np.diff(np.cumsum(failures.counts)[places], prepend=0), np.diff(so_far[places], prepend=0)
    residuals, slopes = (counts - means) / np.sqrt(means), (fitted.slopes(expected) / np.sqrt(means)).T
    degrees = places.size - len(fitted.directions)
    if degrees < 1 or not (np.isfinite(residuals).all() and np.isfinite(slopes).all()):
        return None
    statistic = float(np.square(residuals - slopes @ np.linalg.lstsq(slopes, residuals)[0]).sum())
    misplaced = min(float(np.abs(counts - means).sum()) / 2 / lives.failures, 1.0)
    return ChiSquare(statistic, degrees, float(special.chdtrc(degrees, statistic)), misplaced)


def _due(law: Law, departures: Tally, ages: Floats) -> Floats:
    """Return the failures expected by each age: Σ −ln P(min(departure, age)) over the departures."""
    below = np.searchsorted(departures.values, ages)
    passed = np.append(0, np.cumsum(-law.log_survival(departures.values) * departures.counts))[below]
    watched = departures.total - np.append(0, np.cumsum(departures.counts))[below]
    return passed - np.where(watched > 0, watched * law.log_survival(ages), 0)


def _imputed(law: Law, lives: Lives) -> Lives:
    """Return the lives with exact ages, those of the inspected failures drawn from the law within their intervals."""
    lives = lives.in_order().where(np.arange(lives.age.size) % math.ceil(lives.failures / MOST_IMPUTED) == 0)
    starts, ends, ages = lives.sound_until[lives.inspected], lives.age[lives.inspected], lives.age.copy()
    at_start, shares = law.log_survival(starts), np.random.default_rng(SEED).random(ends.size)
    drawn = at_start + np.log1p(shares * np.expm1(law.log_survival(ends) - at_start))
    found = np.interp(np.log(-drawn), LOG_HAZARDS, law.age_at(-np.exp(LOG_HAZARDS)))  # quicker than inverting each
    ages[lives.inspected] = np.fmin(np.fmax(found, np.nextafter(starts, np.inf)), ends)
    return Lives(ages, lives.failed, lives.entry)
