"""How large a test must be."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from analysis.stats.estimate import Floats
from analysis.stats.lives.student import mean_margin

ROUNDING = 1e-12  # ln 0.01 / ln 0.1 is 2, whatever its last bit says


@dataclass(frozen=True)
class ControlTest:
    """Accept if at most so many failures come in the total time. It takes the flow of failures to be constant."""

    accept_failures: int
    total_time: float

    def acceptance(self, mtbf: Floats) -> Floats:
        return np.asarray(special.gammaincc(self.accept_failures + 1, self.total_time / mtbf), float)


def units_without_failure(reliability: float, confidence: float) -> int:
    return math.ceil(math.log1p(-confidence) / math.log(reliability) * (1 - ROUNDING))


def units_for_mean(cv: float, error: float, confidence: float) -> int:
    return least_sufficient(lambda units: mean_margin(cv, units, confidence) <= error, start=2)


def control_test(good_mtbf: float, bad_mtbf: float, maker_risk: float, customer_risk: float) -> ControlTest:
    """The least accepted count, and then the least time, that keep within both risks. Needs good above bad."""

    def least_time(count: int) -> float:
        return bad_mtbf * float(special.gammainccinv(count + 1, customer_risk))

    count = least_sufficient(
        lambda count: special.gammainc(count + 1, least_time(count) / good_mtbf) <= maker_risk, start=0
    )
    return ControlTest(count, least_time(count))


def least_sufficient(suffices: Callable[[int], bool | np.bool_], start: int) -> int:
    """The least whole number from `start` that suffices, given that all larger ones do too."""
    short, enough = start - 1, start
    while not suffices(enough):
        short, enough = enough, 2 * enough + 1
    while enough - short > 1:
        middle = (short + enough) // 2
        short, enough = (short, middle) if suffices(middle) else (middle, enough)
    return enough
