"""Plotting positions for probability paper."""

import numpy as np

from analysis.stats.estimate import Floats
from analysis.stats.lives.kaplan_meier import kaplan_meier
from analysis.stats.lives.turnbull import Turnbull
from analysis.stats.samples import Lives

__all__ = ["inspected_positions", "plotting_positions"]


def plotting_positions(lives: Lives, survival_to_entry: float = 1.0) -> tuple[Floats, Floats]:
    """Return the failure ages of `lives` in rising order, and the estimated share failed by each.

    These are Johnson's adjusted ranks with Benard's approximation of the median rank. Ranks cannot allow for late
    entry, so a truncated sample takes the middles of the Kaplan–Meier steps, scaled by `survival_to_entry`, the
    probability of reaching its earliest entry.

    Source: Johnson, The Statistical Treatment of Fatigue Experiments (1964); Benard and Bos-Levenbach (1953).
    """
    if lives.is_truncated:
        curve = kaplan_meier(lives)
        middles = survival_to_entry * (np.append(1, curve.survival)[:-1] + curve.survival) / 2
        return curve.ages[middles > 0], 1 - middles[middles > 0]
    size = lives.age.size
    order = np.lexsort((~lives.failed, lives.age))  # a suspension outlives a failure of the same age
    failed = lives.failed[order]
    remaining = (size - np.arange(size))[failed]
    ranks = (size + 1) * (1 - np.cumprod(remaining / (remaining + 1)))
    return lives.age[order][failed], (ranks - 0.3) / (size + 0.4)


def inspected_positions(curve: Turnbull, survival_to_entry: float = 1.0) -> tuple[Floats, Floats]:
    """Return the ages at which the steps of Turnbull's `curve` end, and the estimated share failed by each.

    A step at an exact age is plotted at its middle. `survival_to_entry` is the probability of reaching the earliest
    entry.

    Source: Meeker and Escobar, Statistical Methods for Reliability Data (1998), chapter 6.
    """
    middles = (np.append(1, curve.survival)[:-1] + curve.survival) / 2
    heights = survival_to_entry * np.where(curve.starts < curve.ages, curve.survival, middles)
    return curve.ages[heights > 0], 1 - heights[heights > 0]
