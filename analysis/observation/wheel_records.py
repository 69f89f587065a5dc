"""Wheel measurements as arrays. They are wide and few studies need them, so they are read apart from the columns."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analysis.stats.estimate import Floats


@dataclass(frozen=True)
class WheelRecords:
    """In order of wagon and day."""

    wagon: Floats  # its id
    day: Floats
    thickness: NDArray[np.float32]  # by measurement, axle, dimension (flange, rim) and side; NaN if blank

    @classmethod
    def none(cls) -> "WheelRecords":
        return cls(np.empty(0), np.empty(0), np.empty((0, 1, 2, 2), np.float32))
