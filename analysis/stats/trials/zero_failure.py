"""The one-sided bounds that a zero-failure test proves."""

import math

from scipy import special

__all__ = ["least_exponential_mean", "least_normal_mean", "least_survival"]


def least_survival(units: int, confidence: float) -> float:
    """Return γ, the lower confidence bound of reliability after `units` independent units all survived a test.

    Source: the success-run formula, γ = (1 − confidence)^(1/n).
    """
    return math.exp(math.log1p(-confidence) / units)


def survival_quantile(units: int, confidence: float) -> float:
    """Return Φ⁻¹(γ)."""
    return float(special.ndtri_exp(math.log1p(-confidence) / units))


def least_normal_mean(units: int, time: float, cv: float, confidence: float) -> float | None:
    """Return the lower bound of the mean life after `units` all survived `time`, assuming a normal law.

    `cv` is its known coefficient of variation. Returns None if under such a law fewer than γ survive any time at all.

    Source: the success-run bound γ, put in the normal law's quantile.
    """
    divisor = 1 - survival_quantile(units, confidence) * cv
    return time / divisor if divisor > 0 else None


def least_exponential_mean(units: int, time: float, confidence: float) -> float:
    """Return the lower bound of the mean life after `units` all survived `time`, assuming an exponential law.

    Source: the χ² bound on two degrees of freedom.
    """
    return units * time / -math.log1p(-confidence)
