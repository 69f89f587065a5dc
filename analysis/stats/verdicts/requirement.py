"""Judge an estimate against a required value."""

import math
from collections.abc import Callable
from typing import Literal

from scipy import optimize, special

from analysis.stats.estimate import Estimate

__all__ = ["flow_growth", "interval_growth", "judged"]

Verdict = Literal["met", "not_met", "undecided"]
MOST_GROWTH = 100.0  # a figure that needs more observation than this lies too near its requirement to decide


def judged(estimate: Estimate | None, required: float, at_least: bool) -> Verdict:
    """Call a requirement met or not met only if the whole interval of `estimate` lies on one side of `required`.

    `at_least` is true if larger values are better.

    Source: two one-sided tests, each at half of the interval's error rate.
    """
    above = estimate is not None and estimate.lower is not None and estimate.lower >= required
    below = estimate is not None and estimate.upper is not None and estimate.upper <= required
    if above == below:
        return "undecided"
    return "met" if above == at_least else "not_met"


def flow_growth(failures: int, allowed: float, confidence: float) -> float | None:
    """Return the factor by which the exposure must grow for the exact Poisson interval to exclude a required flow.

    `failures` were observed where the required flow gives `allowed`. The observed flow is assumed to continue. Returns
    None if the factor is over 100, or if the interval already excludes it.

    Source: Garwood (1936), Biometrika 28, for the interval.
    """
    tail = (1 - confidence) / 2

    def short(growth: float) -> float:
        if failures < allowed:
            return float(special.gammainccinv(growth * failures + 1, tail)) - growth * allowed
        return growth * allowed - float(special.gammaincinv(growth * failures, tail))

    if not allowed or short(1) <= 0 or short(MOST_GROWTH) > 0:
        return None
    return float(optimize.brentq(short, 1, MOST_GROWTH))


def interval_growth(estimate: Estimate, required: float, scale: Callable[[float], float]) -> float | None:
    """Return the factor by which observation must grow for the interval of `estimate` to exclude `required`.

    The width of the interval, after the transformation `scale`, is assumed to shrink as the square root of the
    observation. Returns None unless the factor lies between 1 and 100.

    Source: the large-sample behaviour of a standard error.
    """
    bound = estimate.value and (estimate.lower if required < estimate.value else estimate.upper)
    if not bound or not estimate.value or not required:
        return None
    width, distance = (scale(each) - scale(estimate.value) for each in (bound, required))
    growth = (width / distance) ** 2 if distance else math.inf
    return growth if 1 < growth <= MOST_GROWTH else None
