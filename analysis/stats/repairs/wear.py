"""One component's law: how its flow grows with age, and what share of that age each kind of repair takes away."""

import math
from dataclasses import dataclass, replace

import numpy as np

from analysis.stats.estimate import LARGEST_LOG, Estimate, Flags, Floats, student_quantile
from analysis.stats.repairs.intervals import profile_bound
from analysis.stats.repairs.likelihood import (
    DEPOT,
    HIGHEST,
    LOWEST,
    OVERHAUL,
    PRIOR_INFORMATION,
    SHAPE,
    TREND,
    ConditionalLikelihood,
    Exposure,
    Point,
    modes_of,
)

# The effects of a depot repair and of an overhaul under which wear is looked for.
GUESSES = ((0.0, 1.0), (1.0, 1.0), (0.0, 0.0))
# The shapes and effects of further modes that are looked for: chance, two kinds of wear, and faults after a repair.
FURTHER_GUESSES = ((1.0, 0.05, 0.9), (2.5, 0.9, 0.9), (2.5, 0.0, 0.9), (0.6, 1.0, 1.0))
WORTH_FITTING, WORTH_SPLITTING = 1.7, 2.5  # a score test's z
CLEARLY_BETTER, CLEARLY_SPLIT = 9.0, 14.0  # twice the gain in ln L, which chance gives about once in a hundred
FEWEST_FAILURES, FEWEST_TO_SPLIT = 15, 200
TRIAL_SHARE = 1e-4  # of a further mode, in its score test
EVEN_WEIGHT_FROM = 2.0  # expected failures


@dataclass(frozen=True)
class Law:
    """Fitted parameters, with what each wagon adds to their error (the infinitesimal jackknife)."""

    parameters: Floats  # the likelihood's, and then the logarithm of the level
    influence: Floats  # a row for each parameter and a column for each wagon
    unseen: Floats  # the covariance that is left where the records say nothing
    pending: Floats  # the step to the likelihood's maximum, for a law that was tested and not adopted

    @classmethod
    def at(cls, likelihood: ConditionalLikelihood, point: Point, free: Flags) -> "Law":
        """Add the level, which is the mean of the wagons' own factors.

        Wagons count alike once they are expected to fail a few times, so the old, which fail most, do not set it alone.
        """
        counts, expected = likelihood.counts, point.expected
        weight = 1 / (EVEN_WEIGHT_FROM + expected * counts.sum() / expected.sum())
        level, level_slopes = (weight @ counts) / (weight @ expected), point.expected_slopes @ weight
        carried = np.vstack([np.eye(free.size), -level_slopes / (weight @ expected)]) @ point.covariance(free)
        influence = carried @ likelihood.wagon_scores(point)
        influence[-1] += weight * (counts - level * expected) / (weight @ counts)
        unseen = carried * PRIOR_INFORMATION[: free.size] @ carried.T
        return cls(np.append(point.parameters, math.log(level)), influence, unseen, np.zeros(free.size + 1))

    @property
    def covariance(self) -> Floats:
        return self.influence @ self.influence.T + self.unseen

    def sd(self, index: int) -> float:
        return math.sqrt(self.covariance[index, index])


@dataclass(frozen=True)
class Wear:
    likelihood: ConditionalLikelihood
    point: Point
    law: Law
    # Empty if age matters. For a flow kept constant, the slight wear that may have gone unseen under each guess.
    doubts: list[Law]

    @classmethod
    def fit(cls, likelihood: ConditionalLikelihood) -> "Wear":
        """Fit one mode to at least one failure. The flow is kept constant in age unless age is clearly better."""
        constant = likelihood.maximum(np.array([1.0, 0.0, 0.0, 0.0]), _only(TREND))
        doubts = []
        for effects in GUESSES:
            point = likelihood.at(np.array([1.0, *effects, constant.parameters[TREND]]))
            step = point.covariance(_only(SHAPE, TREND)) @ point.gradient
            doubts.append(replace(Law.at(likelihood, point, _only(SHAPE, TREND)), pending=np.append(step, 0)))
        starts = _starts(doubts) if likelihood.wagon.size >= FEWEST_FAILURES else []
        found = cls._better(likelihood, starts, constant, CLEARLY_BETTER)
        return found or cls(likelihood, constant, Law.at(likelihood, constant, _only(TREND)), doubts)

    def split(self) -> "Wear":
        """Add modes while that is clearly better, up to three in all.

        One name often covers several ways to fail, which a repair treats differently; no name at all always does.
        """
        if not self.ages or self.likelihood.wagon.size < FEWEST_TO_SPLIT or self.point.parameters.size == LOWEST.size:
            return self
        tested = sorted((self._test_mode(guess) for guess in FURTHER_GUESSES), key=lambda each: -each[0])
        starts = [start for z, start in tested[:2] if z > WORTH_SPLITTING]
        found = self._better(self.likelihood, starts, self.point, CLEARLY_SPLIT)
        return found.split() if found else self

    @property
    def ages(self) -> bool:
        return not self.doubts

    @property
    def failing_wagons(self) -> int:
        return int(np.count_nonzero(self.likelihood.counts))

    def expected(self, exposure: Exposure) -> Floats:
        """Return the failures that are expected for u = 1: a row for each mode and a column for each piece."""
        rows, levels = modes_of(self.point.parameters)
        ages = (self.likelihood.histories.virtual_ages(row[DEPOT], row[OVERHAUL]) for row in rows)
        return levels[:, None] * np.array([exposure.expected(*each)[0] for each in zip(rows, ages, strict=True)])

    def shape(self, confidence: float, mode: int = 0) -> Estimate:
        """For a flow kept constant this is 1, with the farthest bounds that any guess at the effects allows."""
        if self.ages:
            return self._bounded(4 * mode + SHAPE, confidence)
        found, sides = Estimate(1.0, 1.0, 1.0), self._quantile(confidence) * np.array([-1, 1])
        for law in self.doubts:
            bounds = np.clip(1 + law.pending[SHAPE] + sides * law.sd(SHAPE), LOWEST[SHAPE], HIGHEST[SHAPE])
            found = found.covering(Estimate(1.0, *bounds.tolist()))
        return found

    def effect(self, kind: int, confidence: float, mode: int = 0) -> Estimate | None:
        """Return the share of age that a DEPOT repair or an OVERHAUL takes away; None if the records cannot show it."""
        if not self.ages or not self.point.scores[4 * mode + kind].any():
            return None
        return self._bounded(4 * mode + kind, confidence)

    def yearly_change(self, confidence: float) -> Estimate:
        """Return the share by which the flow grows each calendar year, at the same age."""
        margin = self._quantile(confidence) * self.law.sd(TREND)
        rates = (
            self.law.parameters[TREND] + np.array([0, -margin, margin])
        ) / self.likelihood.histories.time_unit_years
        return Estimate(*np.expm1(np.minimum(rates, LARGEST_LOG)).tolist())

    @classmethod
    def _better(cls, likelihood: ConditionalLikelihood, starts: list[Floats], than: Point, by: float) -> "Wear | None":
        if not starts:
            return None
        free = np.ones(starts[0].size, bool)
        best = max((likelihood.maximum(start, free) for start in starts), key=lambda each: each.log_likelihood)
        found = cls(likelihood, best, Law.at(likelihood, best, free), [])
        return found if 2 * (best.log_likelihood - than.log_likelihood) > by * found._dispersion(SHAPE) else None

    def _test_mode(self, guess: tuple[float, float, float]) -> tuple[float, Floats]:
        """Return the score test's z for adding a mode, and the parameters from which to fit it."""
        likelihood, present = self.likelihood, self.point.parameters
        ages = likelihood.histories.virtual_ages(guess[DEPOT], guess[OVERHAUL])
        own = likelihood.exposure.expected(np.array([*guess, present[TREND]]), ages)[0].sum()
        even = math.log(self.point.expected.sum() / own)  # the level at which it would give as many failures again
        point = likelihood.at(np.array([*present, *guess, even + math.log(TRIAL_SHARE)]))
        inside = np.flatnonzero((LOWEST[: present.size] < present) & (present < HIGHEST[: present.size]))
        scores = point.scores[[*inside, -1]]
        scores[-1] /= TRIAL_SHARE
        inverse = np.linalg.inv(scores @ scores.T + np.diag(PRIOR_INFORMATION[[*inside, -1]]))[-1]
        share = inverse @ scores.sum(axis=1)
        return share / math.sqrt(inverse[-1]), np.array([*present, *guess, even + math.log(np.clip(share, 0.1, 0.5))])

    def _quantile(self, confidence: float) -> float:
        return student_quantile(confidence, max(self.failing_wagons - 1, 1))

    def _dispersion(self, index: int) -> float:
        """Return the robust variance over the model's, and at least 1. It is above 1 where failures come in bursts."""
        return max(self.law.sd(index) ** 2 / np.linalg.inv(self.point.information)[index, index], 1.0)

    def _bounded(self, index: int, confidence: float) -> Estimate:
        """Return the profile-likelihood interval, widened by the dispersion; for one of several modes, Wald's."""
        value, targets = float(self.point.parameters[index]), self._quantile(confidence) * np.array([-1, 1])
        if self.point.parameters.size > 4:
            return Estimate(
                value, *np.clip(value + targets * self.law.sd(index), LOWEST[index], HIGHEST[index]).tolist()
            )
        targets *= math.sqrt(self._dispersion(index))
        return Estimate(value, *(profile_bound(self.likelihood, self.point, index, each) for each in targets))


def _only(*indexes: int) -> Flags:
    return np.isin(np.arange(4), indexes)


def _starts(doubts: list[Law]) -> list[Floats]:
    """Return the most promising guess for a rising flow, and that for a falling one."""
    scores, starts = np.array([law.pending[SHAPE] / law.sd(SHAPE) for law in doubts]), []
    for side in (1, -1):
        if (side * scores).max() > WORTH_FITTING:
            law = doubts[int(np.argmax(side * scores))]
            start = (law.parameters + law.pending)[:-1]
            start[SHAPE] = np.clip(start[SHAPE], 0.5, 3)
            start[[DEPOT, OVERHAUL]] = np.clip(start[[DEPOT, OVERHAUL]], 0.05, 0.9)
            starts.append(start)
    return starts
