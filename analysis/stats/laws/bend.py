"""Detect a bend on Weibull probability paper, such as two mixed failure modes cause."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from analysis.stats.power_likelihood import NoMaximumError, PowerLikelihood
from analysis.stats.samples import Lives

__all__ = ["Bend", "bend"]

LEAST_FAILURES, LEAST_A_SIDE = 20, 5
SPLITS = (0.25, 0.5, 0.75)
LEVEL = 0.02
NOTABLE_RATIO = 1.5


@dataclass(frozen=True)
class Bend:
    """The age at which the plot bends, and the Weibull shape on each side of it."""

    age: float
    shape_before: float
    shape_after: float


def bend(lives: Lives, log_likelihood: float) -> Bend | None:
    """Test `lives` for a change point in the Weibull hazard, at the quartiles of the failures.

    The two shapes must differ 1.5 times, and beat `log_likelihood` at the 2 % level. That is the log-likelihood of the
    best single law, because a lognormal sample bends on this paper too. It needs 20 failures of exact age.

    Source: a likelihood-ratio test with Bonferroni's correction; the thresholds are Relsite's own.
    """
    if lives.failures < LEAST_FAILURES:
        return None
    ages = np.sort(lives.failure_ages)
    found, to_beat = None, log_likelihood + float(special.chdtri(2, LEVEL / len(SPLITS))) / 2
    for after in np.searchsorted(ages, ages[[int(share * ages.size) - 1 for share in SPLITS]], "right").tolist():
        if min(after, ages.size - after) < LEAST_A_SIDE:
            continue
        age = float(ages[after - 1] + ages[after]) / 2
        try:
            early, late = (_fit(part) for part in (lives.between(0, age), lives.between(age, np.inf)))
        except NoMaximumError:
            continue
        both = early.log_likelihood + late.log_likelihood
        if both > to_beat and not 1 / NOTABLE_RATIO < late.shape / early.shape < NOTABLE_RATIO:
            found, to_beat = Bend(age, early.shape, late.shape), both
    return found


def _fit(lives: Lives) -> PowerLikelihood:
    return PowerLikelihood(lives.failure_ages, lives.entry, lives.age)
