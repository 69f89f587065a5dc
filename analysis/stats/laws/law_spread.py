"""The standard deviation of any life law."""

import math

import numpy as np

from analysis.stats.laws.families import Law

STEP = 0.02
LOG_CUMULATIVE_RATES = np.arange(-45, 6.5, STEP)


@np.errstate(all="ignore")
def life_sd(law: Law) -> float:
    """By the trapezoid rule over ln(−ln P), on which the integrand is smooth and dies away at both ends.

    Not finite if the law's tail leaves the range of a float.
    """
    rates = np.exp(LOG_CUMULATIVE_RATES)
    deviations = (law.age_at(-rates) - law.mean_life()) * np.exp((LOG_CUMULATIVE_RATES - rates) / 2)
    return math.hypot(*deviations.tolist()) * math.sqrt(STEP)
