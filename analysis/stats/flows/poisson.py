"""The constant failure rate of a homogeneous Poisson process (HPP)."""

import math

import numpy as np
from scipy import special

from analysis.stats.estimate import LARGEST_LOG, Estimate, Floats, normal_quantile
from analysis.stats.ratio_of_sums import log_margin

__all__ = ["chance_of_none", "failure_flow", "overdispersion", "robust_flow"]

DISPERSION_RATIO = 1.5  # at which an interval is about a fifth too narrow
DISPERSION_Z = 2.326  # one-sided, 1 %


def failure_flow(failures: int, exposure: float, confidence: float, exposure_error: float = 0.0) -> Estimate | None:
    """Estimate the failure flow parameter (ROCOF) as `failures` / `exposure`, with the exact Poisson interval.

    It assumes independent failures at a constant rate. Returns None if there is no exposure. If the exposure is
    itself an estimate, `exposure_error` is its relative standard error, and widens the interval.

    Source: Garwood (1936), Biometrika 28.
    """
    if exposure <= 0:
        return None
    tail = (1 - confidence) / 2
    lower = float(special.gammaincinv(failures, tail)) if failures else 0.0
    upper = float(special.gammainccinv(failures + 1, tail))
    flow = Estimate(failures / exposure, lower / exposure, upper / exposure)
    return flow.widened(normal_quantile(confidence) * exposure_error) if exposure_error else flow


def robust_flow(failures: Floats, exposure: Floats, confidence: float, exposure_error: float = 0.0) -> Estimate | None:
    """Estimate the failure flow parameter with an interval that holds when the units differ.

    `failures` and `exposure` hold one value for each unit, and the units must be independent. The interval comes from
    the variation between them, on the log, and is never narrower than Poisson's. Returns None with no failure or with
    fewer than two units. `exposure_error` is as for `failure_flow`.

    Source: the ratio estimator; Cochran, Sampling Techniques (1977), chapter 6.
    """
    exact = failure_flow(round(failures.sum()), float(exposure.sum()), confidence)
    units = np.count_nonzero(exposure)
    if not (exact and exact.value and exact.lower and exact.upper) or units < 2:
        return None
    factor = math.exp(min(log_margin(failures, exposure, int(units), confidence), LARGEST_LOG / 2))
    flow = Estimate(exact.value, exact.value / factor, exact.value * factor).covering(exact)
    return flow.widened(normal_quantile(confidence) * exposure_error)


def chance_of_none(flow: Estimate, exposure: float) -> Estimate:
    """Return the probability of no failure over `exposure`, assuming a Poisson process with the constant `flow`.

    Source: the Poisson distribution's probability of 0, exp(−ω·s).
    """
    parts = (flow.value, flow.upper, flow.lower)
    return Estimate(*(None if part is None else math.exp(-part * exposure) for part in parts))


def overdispersion(observed: Floats, expected: Floats) -> float | None:
    """Return the ratio of the variance of the units' counts to Poisson's, if they are clearly overdispersed.

    `observed` and `expected` hold each independent unit's failures. The result is None unless the ratio is above 1.5
    and a score test agrees at 1 %. Unlike Pearson's χ², that test stays valid when most expected counts are far below
    1.

    Source: Dean and Lawless (1989), Journal of the American Statistical Association 84.
    """
    total = observed.sum()
    if not total or not expected.any():
        return None
    squares = float(np.square(observed - expected).sum())
    score = (squares - total) / math.sqrt(2 * np.square(expected).sum())
    return float(squares / total) if score > DISPERSION_Z and squares > DISPERSION_RATIO * total else None
