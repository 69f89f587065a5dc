"""Turnbull's estimate of the survival function from inspection (interval-censored) data.

The likelihood depends only on the hazard of some innermost intervals, here called steps. In their cumulative hazards
it is concave, even with late entry. Iterations alternate the EM algorithm with the iterative convex minorant.
"""

from dataclasses import dataclass

import numpy as np
from scipy import optimize, sparse

from analysis.stats.estimate import Floats, Indexes
from analysis.stats.lives.kaplan_meier import KaplanMeier, kaplan_meier
from analysis.stats.ranking import distinct
from analysis.stats.samples import Lives
from analysis.stats.thinning import thinned

__all__ = ["Turnbull", "observed_curve", "turnbull"]

MOST_ITERATIONS = 2000
TOLERANCE = 1e-8  # of a change in the survival function
LEAST_HAZARD = 1e-10
MOST_KNOTS = 300  # the variance of a curve with more steps is interpolated between so many


@dataclass(frozen=True)
class Turnbull(KaplanMeier):
    """A survival curve whose steps fall somewhere in (`starts`, `ages`]. Inside a step it is unknown."""

    starts: Floats

    @property
    def falls_from(self) -> Floats:
        return self.starts

    def bounded(self, ages: Floats, confidence: float) -> tuple[Floats, Floats, Floats]:
        inside = np.append(self.starts, np.inf)[np.searchsorted(self.ages, ages, "right")] < ages
        value, lower, upper = (np.where(inside, np.nan, each) for each in super().bounded(ages, confidence))
        return value, lower, upper

    def heights(self, ages: Floats) -> Floats:
        steps = np.searchsorted(self.ages, ages, "right")
        before, after = np.append(1, self.survival)[steps], np.append(self.survival, 0)[steps]
        start, end = np.append(self.starts, np.inf)[steps], np.append(self.ages, np.inf)[steps]
        inside = start < ages
        before[inside] -= (before - after)[inside] * (ages - start)[inside] / (end[inside] - start[inside])
        return before


def observed_curve(lives: Lives) -> KaplanMeier:
    """Estimate the survival function of `lives` with no law: Turnbull's for inspection data, else Kaplan–Meier's.

    Source and assumptions: see `turnbull` and `kaplan_meier`.
    """
    return turnbull(lives) if lives.is_inspected else kaplan_meier(lives)


def turnbull(lives: Lives) -> Turnbull:
    """Estimate the survival function of interval-censored `lives` by Turnbull's nonparametric maximum likelihood.

    It allows for suspensions and late entry, and assumes that the ages of the inspections do not depend on the state
    of a unit. On exact ages it is the Kaplan–Meier curve. The variance comes from the observed information, and on
    exact ages is Greenwood's; it is approximate when every unit has its own ages of inspection.

    Source: Turnbull (1976), Journal of the Royal Statistical Society B 38; Frydman (1994), the same journal 56, for
    truncation; Wellner and Zhan (1997), Journal of the American Statistical Association 92, for the algorithm.
    """
    starts, ends, survivors, first, past = _steps(lives)
    # Nobody is known to have survived a step with no survivors, so the curve ends there.
    size = int(np.argmin(np.append(survivors, 0) > 0))
    pairs, counts = np.unique((first * (size + 1) + past)[past <= size], return_counts=True)
    problem = _Problem(survivors[:size], pairs // (size + 1), pairs % (size + 1), counts.astype(float))
    hazards = problem.solve()
    kept = np.flatnonzero(np.diff(hazards) > LEAST_HAZARD)
    survival, variances = np.exp(-hazards[kept + 1]), problem.variances(hazards, kept)
    if size < survivors.size:
        kept, survival, variances = np.append(kept, size), np.append(survival, 0), np.append(variances, np.inf)
    return Turnbull(ends[kept], survival, variances, float(lives.age.max(initial=-np.inf)), starts[kept])


def _steps(lives: Lives) -> tuple[Floats, Floats, Floats, Indexes, Indexes]:
    """Return the steps' starts, ends and known survivors, and each failure's first step and the one past its last.

    A step lies between an age up to which a unit was sound, and the next age at which one had failed or entered. Ages
    are numbered as cuts: 2·rank just below an age, and 2·rank + 1 just above it.
    """
    size, failed, late = lives.age.size, lives.failed, lives.entry[lives.entry > 0]
    ages, ranks = distinct(np.concatenate([lives.sound_until, lives.failure_ages, late]))
    sound, found, entered = np.split(2 * ranks + 1, [size, size + lives.failures])
    sound = sound - (failed & ~lives.inspected)

    def tally(cuts: Indexes) -> Indexes:
        return np.bincount(cuts, minlength=2 * ages.size)

    left, closed, joined = tally(sound), tally(found), tally(entered)
    cuts = np.flatnonzero(left + closed + joined)
    is_open = np.cumsum(tally(sound[failed]) - closed) > 0
    is_step = ((left > 0) & is_open)[cuts[:-1]] & (closed + joined > 0)[cuts[1:]]
    starts, ends = cuts[:-1][is_step], cuts[1:][is_step]
    survivors = size - late.size + np.cumsum(joined - left)[starts]
    done = np.cumsum(tally(ends))
    return ages[starts // 2], ages[ends // 2], survivors.astype(float), done[sound[failed]], done[found]


@dataclass(frozen=True)
class _Problem:
    """ln L = Σ counts·ln(1 − exp(Λ[first] − Λ[past])) − Σ survivors·ΔΛ, for cumulative hazards Λ that start at 0."""

    survivors: Floats
    first: Indexes
    past: Indexes
    counts: Floats

    @np.errstate(all="ignore")
    def solve(self) -> Floats:
        exposed = self.survivors + self._covering(self.counts)
        hazards = np.append(0, np.cumsum(self._covering(self.counts / (self.past - self.first)) / exposed))
        for _ in range(MOST_ITERATIONS if self.counts.size else 0):
            failures = self._covering(self.counts / -np.expm1(hazards[self.first] - hazards[self.past]))
            last, hazards = hazards, self._minorant_step(np.append(0, np.cumsum(np.diff(hazards) * failures / exposed)))
            if (np.abs(hazards - last) * np.exp(-hazards)).max() < TOLERANCE:
                break
        return hazards

    def variances(self, hazards: Floats, kept: Indexes) -> Floats:
        """Return the variance of Λ after each of the `kept` steps, from the inverse of the observed information."""
        if not kept.size:
            return np.empty(0)
        knots = np.append(0, hazards[kept[thinned(kept.size, MOST_KNOTS)] + 1])
        place = np.interp(hazards, knots, np.arange(knots.size))
        below = np.minimum(place.astype(np.intp), knots.size - 2)
        weights, rows = np.append(1 + below - place, place - below), np.tile(np.arange(place.size), 2)
        basis = sparse.csr_array((weights, (rows, np.append(below, below + 1))))
        design = basis[self.past] - basis[self.first]
        information = (design.T @ design.multiply(self._slopes(hazards)[1][:, None])).toarray()[1:, 1:]
        information[np.diag_indices_from(information)] += 1e-9  # a hazard that the data do not fix gets no bounds
        return np.interp(hazards[kept + 1], knots[1:], np.linalg.inv(information).diagonal())

    def _minorant_step(self, hazards: Floats) -> Floats:
        """Take a Newton step with the diagonal of the Hessian, keep the hazards rising, and shorten it as needed."""
        pulls, stiffness = self._slopes(hazards)
        slopes = self._at(self.past, pulls) - self._at(self.first, pulls) + np.diff(self.survivors, append=0)
        weights = self._at(self.past, stiffness) + self._at(self.first, stiffness) + LEAST_HAZARD
        target = optimize.isotonic_regression(hazards[1:] + slopes / weights, weights=weights).x
        step, height = np.append(0, np.maximum(target, 0)) - hazards, self._height(hazards)
        for share in (1, 0.5, 0.25, 0.05, 0.005):
            if self._height(moved := hazards + share * step) >= height:
                return moved
        return hazards

    def _height(self, hazards: Floats) -> float:
        found = np.log(-np.expm1(hazards[self.first] - hazards[self.past]))
        return float(found @ self.counts - self.survivors @ np.diff(hazards))

    def _slopes(self, hazards: Floats) -> tuple[Floats, Floats]:
        """Return each failure term's derivative by its interval's hazard, and minus its second derivative."""
        odds = 1 / np.expm1(hazards[self.past] - hazards[self.first])
        return (pulls := self.counts * odds), pulls * (1 + odds)

    def _at(self, indexes: Indexes, values: Floats) -> Floats:
        return np.asarray(np.bincount(indexes, values, self.survivors.size + 1)[1:], float)

    def _covering(self, values: Floats) -> Floats:
        """Return for each step the sum of `values` over the failures whose intervals cover it."""
        size = self.survivors.size + 1
        return np.cumsum(np.bincount(self.first, values, size) - np.bincount(self.past, values, size), dtype=float)[:-1]
