"""What a test in which no unit failed proves. Both bounds are one-sided."""

import math

from scipy import special


def least_survival(units: int, confidence: float) -> float:
    """γ: the least chance of lasting the test with which so many units would plausibly all last it."""
    return math.exp(math.log1p(-confidence) / units)


def survival_quantile(units: int, confidence: float) -> float:
    """Φ⁻¹(γ)."""
    return float(special.ndtri_exp(math.log1p(-confidence) / units))


def least_normal_mean(units: int, time: float, cv: float, confidence: float) -> float | None:
    """None if a normal law of this scatter lets fewer than γ last any time at all."""
    divisor = 1 - survival_quantile(units, confidence) * cv
    return time / divisor if divisor > 0 else None


def least_exponential_mean(units: int, time: float, confidence: float) -> float:
    return units * time / -math.log1p(-confidence)
