"""How much of what then happened the top of a ranking caught."""

import math

import numpy as np

from analysis.stats.estimate import Estimate, Floats, Indexes, normal_quantile


def in_top(scores: Floats, share: float) -> Floats:
    """1 for each unit in the top share by score, else 0. Those tied at its edge share the places that are left."""
    _values, group, counts = np.unique(-scores, return_inverse=True, return_counts=True)
    ahead = np.cumsum(counts) - counts
    return np.clip((share * scores.size - ahead) / counts, 0, 1)[group]


def caught(scores: Floats, failures: Floats, shares: Floats) -> Floats:
    """The failures of each top share of the units, with ties as in `in_top`."""
    _values, group, counts = np.unique(-scores, return_inverse=True, return_counts=True)
    units, summed = (np.append(0, np.cumsum(each)) for each in (counts, np.bincount(group, failures)))
    return np.interp(shares * scores.size, units, summed)


def share_of_failures(weights: Floats, failures: Floats, unit: Indexes, confidence: float) -> Estimate:
    """Σ weight·failures / Σ failures, with an interval that allows for a unit's failures coming together.

    The scatter is taken about 0, not about the estimate, as a score test takes it: that keeps the rate of false
    findings when failures are few, at the price of a somewhat wide interval.
    """
    total = float(failures.sum())
    by_unit = np.bincount(unit, weights * failures)
    value, margin = float(by_unit.sum()) / total, normal_quantile(confidence) * math.sqrt(by_unit @ by_unit) / total
    return Estimate(value, max(value - margin, -1), min(value + margin, 1))
