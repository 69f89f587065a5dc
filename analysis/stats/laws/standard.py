"""The standard normal law, and that of ln(T / mean) for a gamma T, accurate where scipy's plain forms are not."""

import math

import numpy as np
from scipy import special

from analysis.stats.estimate import Floats

HALF_LOG_TAU = math.log(math.tau) / 2
STIRLING_FROM = 100
UNDERFLOW = -600


def normal_log_density(z: Floats) -> Floats:
    """Return the log density of the standard normal law."""
    return -z * z / 2 - HALF_LOG_TAU


def log_gamma_log_density(z: Floats, shape: float) -> Floats:
    """Return the log density of ln(T / mean). Terms of size shape·ln(shape) cancel beforehand, as shapes reach 1e6."""
    if shape < STIRLING_FROM:
        peak = shape * (math.log(shape) - 1) - math.lgamma(shape)
    else:
        peak = math.log(shape) / 2 - HALF_LOG_TAU - 1 / (12 * shape) + 1 / (360 * shape**3)
    return peak - shape * (np.expm1(z) - z)


def log_gamma_log_survival(z: Floats, shape: float) -> Floats:
    """Return the log survival function of ln(T / mean), without underflow far in the tail."""
    x, early, logs = shape * np.exp(z), z < 0, np.empty_like(z)
    logs[early] = np.log1p(-special.gammainc(shape, x[early]))
    logs[~early] = np.log(special.gammaincc(shape, x[~early]))
    if (far := (logs < UNDERFLOW) & ~early & np.isfinite(x)).any():
        rate = x[far] - shape + log_gamma_far_excess(z[far], shape)
        logs[far] = log_gamma_log_density(z[far], shape) - np.log(rate)
    return logs


def log_gamma_far_excess(z: Floats, shape: float) -> Floats:
    """Return the hazard less shape·(e^z − 1), by Legendre's continued fraction, where ln P is below UNDERFLOW."""
    line, fraction = shape * np.expm1(z), np.zeros_like(z)
    for step in range(8, 0, -1):
        fraction = step * (step - shape) / (line + 2 * step + 1 - fraction)
    return 1 - fraction
