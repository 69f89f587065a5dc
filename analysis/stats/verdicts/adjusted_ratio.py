"""The ratio of one group's failure flow to that of the rest, adjusted for age and robust to units that differ."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from analysis.stats.estimate import Estimate, Flags, Floats, Indexes, normal_quantile, student_quantile
from analysis.stats.samples import Segments

__all__ = ["Contrast", "RiskSets"]

FARTHEST_LOG = 30.0  # of a ratio; past it a bound counts as 0 or as unknown
ODDS_STEP = 0.01  # failures whose log odds lie this close are solved for together, at their mean


@dataclass(frozen=True)
class Contrast:
    """One group against the rest: its observed and expected failures, the score test and the rate ratio."""

    observed: int
    expected: float  # of the group's failures, if it were like the rest
    variance: float  # of observed − expected
    p_value: float
    ratio: Estimate
    overlap: float  # the share of its observed and expected failures that came while the rest was at risk too


class RiskSets:
    """The stratified Andersen–Gill proportional rates model of `segments`, each of which lies in a `stratum`.

    The two flows may be any function of age, and are assumed to keep one ratio. Each failure is compared with the units
    of its stratum that were at risk at its age.

    Source: Andersen and Gill (1982), Annals of Statistics 10; Lin, Wei, Yang and Ying (2000), Journal of the Royal
    Statistical Society B 62, for the robust variance.
    """

    def __init__(self, segments: Segments, stratum: Indexes) -> None:
        ages = np.unique(segments.failure_age)

        def keys(strata: Indexes, age: Floats) -> Indexes:
            return strata * (ages.size + 1) + np.searchsorted(ages, age, "right")

        failures = keys(stratum[segments.failure_segment], segments.failure_age)
        order = np.argsort(failures)
        self._segment, self._unit = segments.failure_segment[order], segments.unit
        self._enters, self._leaves = (
            np.searchsorted(failures[order], keys(stratum, edge), "right") for edge in (segments.entry, segments.exit)
        )
        self._units = int(segments.unit.max(initial=-1)) + 1
        self._failure_unit = segments.unit[self._segment]
        self._by_unit = np.bincount(self._failure_unit, minlength=self._units)
        self._all = self._watched(self._enters, self._leaves)

    def contrast(self, group: Flags, confidence: float) -> Contrast | None:
        """Compare the segments flagged in `group` with all others; None if no failure came while both were at risk.

        The test is the score test, and the interval holds the ratios that it does not reject.
        """
        inside = self._watched(self._enters[group], self._leaves[group])
        own, shared = group[self._segment], (inside > 0) & (inside < self._all)
        if not shared.any():
            return None
        observed, expected = int(own.sum()), float((inside / self._all).sum())
        score = _Score(np.log(inside[shared] / (self._all - inside)[shared]), int(own[shared].sum()))
        dispersion = self._dispersion(group, inside, 1.0)
        variance = dispersion * score.information(0)
        p_value = float(2 * special.ndtr(-abs(observed - expected) / math.sqrt(variance)))
        value, z = score.ratio_at(0), normal_quantile(confidence)
        margin = z * math.sqrt(dispersion)
        if value and p_value < 1 - confidence:
            # A real difference looks like overdispersion at a ratio of 1, and would make the interval far too wide.
            units = min(int(np.count_nonzero(np.bincount(self._unit[side]))) for side in (group, ~group))
            t = student_quantile(confidence, max(units - 2, 1))
            margin = min(margin, t * math.sqrt(self._dispersion(group, inside, value)))
        ratio = Estimate(value, score.ratio_at(margin), score.ratio_at(-margin))
        alone = int((inside == self._all).sum())
        return Contrast(observed, expected, variance, p_value, ratio, 1 - 2 * alone / (observed + expected))

    def _watched(self, enters: Indexes, leaves: Indexes) -> Floats:
        size = self._segment.size + 1
        return np.cumsum(np.bincount(enters, minlength=size) - np.bincount(leaves, minlength=size), dtype=float)[:-1]

    def _dispersion(self, group: Flags, inside: Floats, ratio: float) -> float:
        """Return the ratio of the score's variance to Poisson's at this rate ratio; at least 1.

        The sandwich by unit assumes nothing, but shrinks when a small group is lucky. The variance under a gamma
        frailty fitted to all units does not. The larger of the two is used.
        """
        rate = 1 / (self._all + (ratio - 1) * inside)
        share, weight = ratio * inside * rate, np.where(group, ratio, 1.0)

        def over_segments(steps: Floats) -> Floats:
            running = np.append(0, np.cumsum(steps))
            return weight * (running[self._leaves] - running[self._enters])

        due = over_segments(rate)
        leverage = np.bincount(self._unit, group * due - over_segments(share * rate), self._units)
        scores = np.bincount(self._failure_unit, group[self._segment] - share, self._units)
        expected = np.bincount(self._unit, due, self._units)
        frailty = (np.square(self._by_unit - expected).sum() - self._segment.size) / np.square(expected).sum()
        extra, sandwich = max(frailty, 0) * np.square(leverage).sum(), np.square(scores - leverage).sum()
        poisson = (share * (1 - share)).sum()
        return float(max(poisson + extra, sandwich) / poisson)


class _Score:
    """The score of the log ratio, given at each failure the log odds that a segment at risk is the group's."""

    def __init__(self, log_odds: Floats, observed: int) -> None:
        steps = ((log_odds - log_odds.min()) / ODDS_STEP).astype(int)
        counts, sums = np.bincount(steps), np.bincount(steps, log_odds)
        self._counts, self._log_odds = counts[counts > 0], sums[counts > 0] / counts[counts > 0]
        self._observed, self._others = observed, log_odds.size - observed

    def information(self, log_ratio: float) -> float:
        log_odds = self._log_odds + log_ratio
        return float(self._counts @ (special.expit(log_odds) * special.expit(-log_odds)))

    def ratio_at(self, z: float) -> float | None:
        """Return the ratio at which the failures lie z standard deviations above expectation; None if infinite."""

        def excess(log_ratio: float) -> float:
            # Counted from the smaller side, so that a far tail keeps its precision.
            if log_ratio < 0:
                score = self._observed - self._counts @ special.expit(self._log_odds + log_ratio)
            else:
                score = self._counts @ special.expit(-self._log_odds - log_ratio) - self._others
            return float(score) - z * math.sqrt(self.information(log_ratio))

        if excess(-FARTHEST_LOG) <= 0:
            return 0.0
        if excess(FARTHEST_LOG) >= 0:
            return None
        return math.exp(optimize.brentq(excess, -FARTHEST_LOG, FARTHEST_LOG, xtol=1e-8))
