"""An estimate with its confidence interval. A part that cannot be calculated is None, never NaN or infinity."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

__all__ = ["Estimate"]

Floats = NDArray[np.float64]
Indexes = NDArray[np.intp]
Flags = NDArray[np.bool_]

LARGEST_LOG = 700  # exp of more than this, either way, leaves the range of a float


@dataclass(frozen=True)
class Estimate:
    """A point estimate and the bounds of its confidence interval."""

    value: float | None
    lower: float | None = None
    upper: float | None = None

    def inverse(self) -> "Estimate":
        """Return the estimate of 1 / x."""
        return Estimate(*(finite(1 / part) if part else None for part in (self.value, self.upper, self.lower)))

    def complement(self) -> "Estimate":
        """Return the estimate of 1 − x."""
        return Estimate(*(None if part is None else 1 - part for part in (self.value, self.upper, self.lower)))

    def widened(self, log_margin: float) -> "Estimate":
        """Return the interval of a positive figure with an independent error added in quadrature, on the log."""
        if not log_margin:
            return self

        def bound(old: float | None, sign: int) -> float | None:
            if old is None or old <= 0:
                return old
            if self.value is None or self.value <= 0:
                return old * math.exp(sign * log_margin)
            return from_log(math.log(self.value) + sign * math.hypot(math.log(old / self.value), log_margin))

        return Estimate(self.value, bound(self.lower, -1), bound(self.upper, 1))

    def covering(self, other: "Estimate | None") -> "Estimate":
        """Return this estimate with its interval widened to cover `other`'s. A missing bound counts as infinite."""
        if other is None:
            return self
        lower = None if self.lower is None or other.lower is None else min(self.lower, other.lower)
        upper = None if self.upper is None or other.upper is None else max(self.upper, other.upper)
        return Estimate(self.value, lower, upper)


def finite(number: float) -> float | None:
    """Return the number, or None if it is NaN or infinite."""
    return float(number) if math.isfinite(number) else None


def known_sum(values: Floats) -> float | None:
    """Return the sum of the values that are not NaN, or None if all are."""
    return None if np.isnan(values).all() else float(np.nansum(values))


def from_log(log: float) -> float | None:
    """Return exp(`log`), or None if a float cannot hold it."""
    return math.exp(log) if abs(log) < LARGEST_LOG else None


def from_logs(value: float, lower: float, upper: float) -> Estimate | None:
    """Return an estimate from the logs of its parts, or None if a float can hold none of them."""
    estimate = Estimate(from_log(value), from_log(lower), from_log(upper))
    return None if estimate == Estimate(None) else estimate


def estimates(values: Floats, lowers: Floats, uppers: Floats) -> list[Estimate | None]:
    """Return one estimate for each value, and None where the value is not finite."""
    parts = np.array([values, lowers, uppers], float)
    known = parts.astype(object)
    known[~np.isfinite(parts)] = None
    rows = zip(*known.tolist(), strict=True)
    return [None if value is None else Estimate(value, lower, upper) for value, lower, upper in rows]


def normal_quantile(confidence: float) -> float:
    """Return the standard normal quantile z of a two-sided interval."""
    return float(special.ndtri((1 + confidence) / 2))


def student_quantile(confidence: float, degrees: int) -> float:
    """Return Student's quantile t of a two-sided interval."""
    return float(special.stdtrit(degrees, (1 + confidence) / 2))
