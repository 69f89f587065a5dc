"""Failures as a Poisson flow."""

import math

import numpy as np
from scipy import special

from analysis.stats.estimate import LARGEST_LOG, Estimate, Floats
from analysis.stats.ratio_of_sums import log_margin

DISPERSION_RATIO = 1.5  # at which an interval is about a fifth too narrow
DISPERSION_Z = 2.326  # one-sided, 1 %


def failure_flow(failures: int, exposure: float, confidence: float) -> Estimate | None:
    """Failures per unit of exposure, with the exact Poisson interval. None with no exposure."""
    if exposure <= 0:
        return None
    tail = (1 - confidence) / 2
    lower = float(special.gammaincinv(failures, tail)) if failures else 0.0
    upper = float(special.gammainccinv(failures + 1, tail))
    return Estimate(failures / exposure, lower / exposure, upper / exposure)


def robust_flow(failures: Floats, exposure: Floats, confidence: float) -> Estimate | None:
    """The flow, given each unit's failures and exposure, with an interval that holds when the units differ.

    It comes from the scatter between units, on the log, and is never narrower than Poisson's.
    """
    exact = failure_flow(round(failures.sum()), float(exposure.sum()), confidence)
    units = np.count_nonzero(exposure)
    if not (exact and exact.value and exact.lower and exact.upper) or units < 2:
        return None
    factor = math.exp(min(log_margin(failures, exposure, int(units), confidence), LARGEST_LOG / 2))
    return Estimate(exact.value, exact.value / factor, exact.value * factor).covering(exact)


def chance_of_none(flow: Estimate, exposure: float) -> Estimate:
    """The chance of no failure over an exposure, at a constant flow."""
    parts = (flow.value, flow.upper, flow.lower)
    return Estimate(*(None if part is None else math.exp(-part * exposure) for part in parts))


def overdispersion(observed: Floats, expected: Floats) -> float | None:
    """How many times the variance of the total exceeds Poisson's, if units differ clearly and much; else None.

    "Clearly" is Dean and Lawless's score test, which, unlike Pearson's χ², stays valid when most expected counts
    are far below 1.
    """
    total = observed.sum()
    if not total or not expected.any():
        return None
    squares = float(np.square(observed - expected).sum())
    score = (squares - total) / math.sqrt(2 * np.square(expected).sum())
    return float(squares / total) if score > DISPERSION_Z and squares > DISPERSION_RATIO * total else None
