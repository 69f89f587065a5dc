"""Laying all wagons' times on one axis, so that one sort or search serves every wagon at once."""

import numpy as np
from numpy.typing import NDArray

from analysis.stats.estimate import Floats, Indexes

MILLISECONDS = 1000
HALF_SPAN = 2**42  # milliseconds on each side of 1970, about 139 years; two million such spans fit an int64


def laid_out(wagon: Indexes, moment: Floats) -> NDArray[np.int64]:
    """Whole milliseconds that sort by wagon, then by time."""
    within = np.clip(np.rint(moment * MILLISECONDS), 1 - HALF_SPAN, HALF_SPAN - 1).astype(np.int64)
    return (wagon.astype(np.int64) - 2**20) * (2 * HALF_SPAN) + HALF_SPAN + within


def wagon_at(keys: NDArray[np.int64]) -> Indexes:
    return keys // (2 * HALF_SPAN) + 2**20


def moment_at(keys: NDArray[np.int64]) -> Floats:
    return ((keys & (2 * HALF_SPAN - 1)) - HALF_SPAN) / MILLISECONDS
