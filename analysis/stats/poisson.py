"""Failures as a Poisson flow."""

import math

import numpy as np
from scipy import special

from analysis.stats.estimate import Estimate, Floats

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
