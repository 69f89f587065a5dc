"""The likelihood of each wagon's number of failures, when its factor is gamma-distributed around that of its cohort.

Conditioning on that number overstates wear if failures themselves bring repairs forward. With this term added, the
likelihood is the full one, which such a practice does not bias. Cohorts keep an old batch from passing for wear.
"""

from dataclasses import dataclass

import numpy as np

from analysis.stats.estimate import Floats, Indexes
from analysis.stats.forecasts.frailty import frailty_variance
from analysis.stats.repairs.histories import Histories

MOST_COHORTS, FEWEST_IN_COHORT = 12, 10
LEAST_VARIANCE = 0.05
STEPS = 6


@dataclass(frozen=True)
class Pooling:
    wagons: Indexes  # those that were observed
    cohort: Indexes  # of each of them
    variance: float

    @classmethod
    def of(cls, histories: Histories, counts: Floats, expected: Floats) -> "Pooling":
        """Form cohorts by the run since the build, and estimate the factors' variance within them."""
        wagons = np.flatnonzero(expected > 0)
        rank = np.argsort(np.argsort(np.bincount(histories.wagon, histories.length_km)[wagons]))
        cohort = rank * int(np.clip(wagons.size // FEWEST_IN_COHORT, 1, MOST_COHORTS)) // wagons.size
        counts, expected = counts[wagons], expected[wagons]
        means = expected * (np.bincount(cohort, counts) / np.bincount(cohort, expected))[cohort]
        return cls(wagons, cohort, max(frailty_variance(counts, means), LEAST_VARIANCE))

    def terms(self, counts: Floats, expected: Floats, slopes: Floats) -> tuple[float, Floats, Floats]:
        """Return the negative binomial ln L at the cohorts' best levels, every wagon's score, and the information."""
        scores, cohort = np.zeros_like(slopes), self.cohort
        counts, expected = counts[self.wagons], expected[self.wagons]
        means, slopes = expected, slopes[:, self.wagons] / expected
        weight = np.ones(cohort.size)
        for _ in range(STEPS):
            due = np.maximum(np.bincount(cohort, weight * means), np.finfo(float).tiny)
            means = means * (np.bincount(cohort, weight * counts) / due)[cohort]
            weight = 1 / (1 + self.variance * means)
        total = np.maximum(np.bincount(cohort, weight * means), np.finfo(float).tiny)
        slopes = slopes - np.array([np.bincount(cohort, weight * means * row) / total for row in slopes])[:, cohort]
        scores[:, self.wagons] = slopes * weight * (counts - means)
        value = counts @ np.log(np.where(counts > 0, means, 1)) + (counts + 1 / self.variance) @ np.log(weight)
        return float(value), scores, (slopes * weight * means) @ slopes.T
