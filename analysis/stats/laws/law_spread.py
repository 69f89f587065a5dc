"""The standard deviation of any life law."""

import math

import numpy as np

from analysis.stats.laws.families import Law

__all__ = ["life_sd"]

STEP = 0.02
LOG_CUMULATIVE_RATES = np.arange(-45, 6.5, STEP)


@np.errstate(all="ignore")
def life_sd(law: Law) -> float:
    """Return the standard deviation of `law`. It is not finite if the law's tail leaves the range of a float.

    Source: the definition, integrated by the trapezoid rule over ln(−ln P), where the integrand is smooth and vanishes
    at both ends.
    """
    rates = np.exp(LOG_CUMULATIVE_RATES)
    deviations = (law.age_at(-rates) - law.mean_life()) * np.exp((LOG_CUMULATIVE_RATES - rates) / 2)
    return math.hypot(*deviations.tolist()) * math.sqrt(STEP)
