"""Judging a figure against a required one."""

import math
from collections.abc import Callable
from typing import Literal

from scipy import optimize, special

from analysis.stats.estimate import Estimate

Verdict = Literal["met", "not_met", "undecided"]
MOST_GROWTH = 100.0  # a figure that needs more observation than this lies too near its requirement to be told


def judged(estimate: Estimate | None, required: float, at_least: bool) -> Verdict:
    """Met or not only when the whole interval lies on one side."""
    above = estimate is not None and estimate.lower is not None and estimate.lower >= required
    below = estimate is not None and estimate.upper is not None and estimate.upper <= required
    if above == below:
        return "undecided"
    return "met" if above == at_least else "not_met"


def flow_growth(failures: int, allowed: float, confidence: float) -> float | None:
    """How many times the exposure must grow for the exact interval to leave the required flow, if the flow stays.

    `allowed` is the number of failures that the required flow gives over the present exposure.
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
    """The same for an interval whose width, on this scale, shrinks as the root of the observation."""
    bound = estimate.value and (estimate.lower if required < estimate.value else estimate.upper)
    if not bound or not estimate.value or not required:
        return None
    width, distance = (scale(each) - scale(estimate.value) for each in (bound, required))
    growth = (width / distance) ** 2 if distance else math.inf
    return growth if 1 < growth <= MOST_GROWTH else None
