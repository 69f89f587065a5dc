"""The sample size of a reliability test."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from analysis.stats.estimate import Floats
from analysis.stats.lives.student import mean_margin

__all__ = ["ControlTest", "control_test", "units_for_mean", "units_without_failure"]

ROUNDING = 1e-12  # ln 0.01 / ln 0.1 is 2, whatever its last bit says


@dataclass(frozen=True)
class ControlTest:
    """A fixed-duration acceptance test: accept if at most `accept_failures` happen in `total_time`."""

    accept_failures: int
    total_time: float

    def acceptance(self, mtbf: Floats) -> Floats:
        """Return the operating characteristic: the probability of acceptance at each true MTBF."""
        return np.asarray(special.gammaincc(self.accept_failures + 1, self.total_time / mtbf), float)


def units_without_failure(reliability: float, confidence: float) -> int:
    """Return the size of a success-run (zero-failure) test that demonstrates `reliability`, one-sided.

    The units are assumed independent and alike.

    Source: the binomial distribution: the least n with reliability^n ≤ 1 − confidence.
    """
    return math.ceil(math.log1p(-confidence) / math.log(reliability) * (1 - ROUNDING))


def units_for_mean(cv: float, error: float, confidence: float) -> int:
    """Return the sample size that estimates a mean to the relative `error`, given the coefficient of variation `cv`.

    It assumes a complete sample whose mean is nearly normal.

    Source: Student's t interval.
    """
    return least_sufficient(lambda units: mean_margin(cv, units, confidence) <= error, start=2)


def control_test(good_mtbf: float, bad_mtbf: float, maker_risk: float, customer_risk: float) -> ControlTest:
    """Design a fixed-duration MTBF acceptance test, assuming a constant failure rate.

    It rejects `good_mtbf` with a probability of at most `maker_risk` (the producer's risk), and accepts the lower
    `bad_mtbf` with at most `customer_risk` (the consumer's). It takes the least accepted count, then the least time.

    Source: Epstein (1954), Truncated life tests in the exponential case, Annals of Mathematical Statistics 25.
    """

    def least_time(count: int) -> float:
        return bad_mtbf * float(special.gammainccinv(count + 1, customer_risk))

    count = least_sufficient(
        lambda count: special.gammainc(count + 1, least_time(count) / good_mtbf) <= maker_risk, start=0
    )
    return ControlTest(count, least_time(count))


def least_sufficient(suffices: Callable[[int], bool | np.bool_], start: int) -> int:
    """Return the least whole number from `start` that suffices, given that all larger ones do too."""
    short, enough = start - 1, start
    while not suffices(enough):
        short, enough = enough, 2 * enough + 1
    while enough - short > 1:
        middle = (short + enough) // 2
        short, enough = (short, middle) if suffices(middle) else (middle, enough)
    return enough
