"""The cumulative gains (lift) of a ranking: how many of the later failures its top caught."""

import math

import numpy as np

from analysis.stats.estimate import Estimate, Floats, Indexes, normal_quantile

__all__ = ["caught", "share_of_failures"]


def in_top(scores: Floats, share: float) -> Floats:
    """Return 1 for each unit in the top `share` by score, else 0. Units tied at the edge share the remaining weight."""
    _values, group, counts = np.unique(-scores, return_inverse=True, return_counts=True)
    ahead = np.cumsum(counts) - counts
    return np.clip((share * scores.size - ahead) / counts, 0, 1)[group]


def caught(scores: Floats, failures: Floats, shares: Floats) -> Floats:
    """Return the cumulative gains curve: the `failures` of each of the top `shares` of the units, ranked by `scores`.

    Tied units are assumed to come in random order.

    Source: the usual definition of a gains chart.
    """
    _values, group, counts = np.unique(-scores, return_inverse=True, return_counts=True)
    units, summed = (np.append(0, np.cumsum(each)) for each in (counts, np.bincount(group, failures)))
    return np.interp(shares * scores.size, units, summed)


def share_of_failures(weights: Floats, failures: Floats, unit: Indexes, confidence: float) -> Estimate:
    """Estimate Σ `weights`·`failures` / Σ `failures`, with an interval that treats each `unit` as a cluster.

    Units must be independent. The variance is taken about 0, as in a score test. That keeps the rate of false findings
    when failures are few, but makes the interval somewhat wide.

    Source: the cluster-robust (sandwich) variance.
    """
    total = float(failures.sum())
    by_unit = np.bincount(unit, weights * failures)
    value, margin = float(by_unit.sum()) / total, normal_quantile(confidence) * math.sqrt(by_unit @ by_unit) / total
    return Estimate(value, max(value - margin, -1), min(value + margin, 1))
