"""A histogram of lives over which a density can be drawn."""

import math
from dataclasses import dataclass

import numpy as np

from analysis.stats.bins import round_step
from analysis.stats.estimate import Floats
from analysis.stats.lives.kaplan_meier import KaplanMeier

__all__ = ["Bar", "histogram"]

FAR_FROM_ZERO = 0.5  # a sample whose least is over this share of its largest would leave most bins from 0 empty


@dataclass(frozen=True)
class Bar:
    """One bin (`start`, `end`] of a histogram."""

    start: float
    end: float
    failures: int
    density: float


def histogram(failure_ages: Floats, curve: KaplanMeier, survival_to_entry: float = 1.0) -> list[Bar]:
    """Return a histogram of `failure_ages` that allows for censoring, in 7 to 13 bins of a round width.

    A bar's area is the fall of the survival `curve` over it, which in a complete sample is the share of the failures.
    `survival_to_entry` is the probability of reaching the earliest entry.

    Source: the increments of the Kaplan–Meier estimator.
    """
    if not failure_ages.size:
        return []
    edges = _edges(float(curve.falls_from.min(initial=failure_ages.min())), float(failure_ages.max()))
    counts = np.diff(np.searchsorted(np.sort(failure_ages), edges, "right"))
    survival = survival_to_entry * curve.heights(edges)
    densities = (survival[:-1] - survival[1:]) / np.diff(edges)
    return list(map(Bar, edges.tolist(), edges[1:].tolist(), counts.tolist(), densities.tolist()))


def _edges(least: float, largest: float) -> Floats:
    narrow = FAR_FROM_ZERO * largest < least < (1 - 1e-9) * largest
    step = round_step(1.2 * (largest - least) if narrow else largest)  # the margin is for the two partial bins
    first = max(math.floor(least / step) - 1, 0) if narrow else 0
    edges = np.arange(first, first + 17, dtype=np.float64) * step
    start = int(np.searchsorted(edges, least)) - 1 if narrow else 0
    return edges[start : max(int(np.searchsorted(edges, largest)), start + 7) + 1]
