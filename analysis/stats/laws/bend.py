"""Whether the points bend on Weibull paper, as they do when two modes of failure are mixed."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from analysis.stats.power_likelihood import NoMaximumError, PowerLikelihood
from analysis.stats.samples import Lives

LEAST_FAILURES, LEAST_A_SIDE = 20, 5
SPLITS = (0.25, 0.5, 0.75)
LEVEL = 0.02
NOTABLE_RATIO = 1.5


@dataclass(frozen=True)
class Bend:
    age: float
    shape_before: float
    shape_after: float


def bend(lives: Lives, log_likelihood: float) -> Bend | None:
    """Two Weibull laws that meet at a quartile of the failures, if they differ much and beat one law clearly.

    `log_likelihood` is that of the best single law, since a lognormal sample bends on this paper too.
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
