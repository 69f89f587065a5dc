"""Goodness of fit of the power-law process."""

import math

import numpy as np

from analysis.stats.samples import Segments, exposure_up_to

__all__ = ["departure"]

LARGE_GAP = 0.05
# Stephens's 5 % point of √n·D for an exponential law with a fitted mean: exact here if all segments are equal.
CRITICAL = 1.094


def departure(segments: Segments, shape: float) -> float | None:
    """Return Kolmogorov's D between the observed and the expected failure ages, if the power law fits badly.

    D is the widest gap between the observed and the expected count of failures up to an age, as a share of all. `shape`
    is the B that was fitted to `segments`. The result is None unless D is above both 0.05 and its approximate 5 %
    point. Failures of one unit at one age count as a cluster; the others are assumed independent.

    Source: Stephens (1974), Journal of the American Statistical Association 69, for the critical value.
    """
    ages, counts = np.unique(segments.failure_age / segments.largest_exit, return_counts=True)
    entry, exit = ((edge / segments.largest_exit) ** shape for edge in (segments.entry, segments.exit))
    expected = exposure_up_to(entry, exit, np.append(ages, 1) ** shape)
    if expected[-1] <= 0:
        return None
    seen, due = np.cumsum(counts) / counts.sum(), expected[:-1] / expected[-1]
    gap = float(max((seen - due).max(), (due - np.append(0, seen[:-1])).max()))
    groups = np.unique(segments.failure_age + 1j * segments.failure_segment, return_counts=True)[1]
    return gap if gap > max(LARGE_GAP, CRITICAL * math.sqrt(np.square(groups).sum()) / groups.sum()) else None
