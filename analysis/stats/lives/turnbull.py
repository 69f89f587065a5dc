"""Turnbull's estimate of the survival function from inspection (interval-censored) data.

The likelihood depends only on the hazard of some innermost intervals, here called steps. `step_hazards` maximises it.
"""

from dataclasses import dataclass

import numpy as np

from analysis.stats.estimate import Floats, Indexes
from analysis.stats.lives.kaplan_meier import KaplanMeier, kaplan_meier
from analysis.stats.lives.step_hazards import LEAST_HAZARD, StepHazards
from analysis.stats.ranking import stable_sort
from analysis.stats.samples import Lives

__all__ = ["Turnbull", "observed_curve", "turnbull"]

MANY_TO_A_STEP = 4  # failures; with more, it pays to count those of equal intervals together
# What each kind of age in `_steps` adds to the units known to be sound, and to the failures' open intervals.
JOINED, OPENED = np.array([[-1, 0, 0, 1, -1, -1], [1, -1, -1, 0, 1, 0]], np.int8)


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
        corners, heights = np.zeros(2 * self.ages.size + 1), np.ones(2 * self.ages.size + 1)
        corners[1::2], corners[2::2] = self.starts, self.ages
        heights[2::2], heights[3::2] = self.survival, self.survival[:-1]
        return np.interp(ages, corners, heights)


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
    truncation; Wellner and Zhan (1997), Journal of the American Statistical Association 92, and Wang (2008),
    Computational Statistics and Data Analysis 52, for the two kinds of step.
    """
    starts, ends, survivors, first, past = _steps(lives)
    # Nobody is known to have survived a step with no survivors, so the curve ends there.
    size = survivors.size if survivors.all() else int(survivors.argmin())
    inside = past <= size
    first, past = first[inside], past[inside]
    counts = np.ones(first.size)
    if first.size > MANY_TO_A_STEP * size:
        pairs, repeats = np.unique(first * (size + 1) + past, return_counts=True)
        first, past, counts = pairs // (size + 1), pairs % (size + 1), repeats.astype(float)
    problem = StepHazards(survivors[:size], first, past, counts)
    best = problem.solve()
    kept = (best.hazards[1:] - best.hazards[:-1] > LEAST_HAZARD).nonzero()[0]
    survival, variances = np.exp(-best.hazards[kept + 1]), problem.variances(best, kept)
    if size < survivors.size:
        kept, survival = np.concatenate([kept, [size]]), np.concatenate([survival, [0.0]])
        variances = np.concatenate([variances, [np.inf]])
    return Turnbull(ends[kept], survival, variances, float(lives.age.max(initial=-np.inf)), starts[kept])


def _steps(lives: Lives) -> tuple[Floats, Floats, Floats, Indexes, Indexes]:
    """Return the steps' starts, ends and known survivors, and each failure's first step and the one past its last.

    A step lies between an age up to which a unit was sound, and the next age at which one had failed or entered.
    """
    exact, inspected = lives.age.compress(lives.failed ^ lives.inspected), lives.inspected
    found, late = lives.age.compress(inspected), lives.entry.compress(lives.entry > 0)
    sound, suspended = lives.sound_until.compress(inspected), lives.age.compress(~lives.failed)
    # Equal ages stay in this order: a unit that fails at an exact age was sound only until just before it.
    parts = [exact, exact, found, late, sound, suspended]
    sizes = [part.size for part in parts]
    ages, order = stable_sort(np.concatenate(parts))
    joined = JOINED.repeat(sizes)[order]
    is_step = (joined[:-1] < 0) & (joined[1:] >= 0)
    if late.size:  # an entry ends a step only within some failure's interval
        is_step &= OPENED.repeat(sizes)[order[:-1]].cumsum() > 0
    starts = is_step.nonzero()[0]
    survivors = joined.cumsum()[starts] + float(lives.age.size - late.size)
    passed = np.zeros(ages.size, np.intp)
    passed[order[1:]] = is_step.cumsum()
    failures, end = exact.size + found.size, ages.size - suspended.size
    first = np.concatenate([passed[: exact.size], passed[end - sound.size : end]])
    return ages[starts], ages[starts + 1], survivors, first, passed[exact.size : exact.size + failures]
