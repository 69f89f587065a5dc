"""The mean time to failure, as the area under P(t)."""

from collections.abc import Callable

import numpy as np

from analysis.stats.estimate import Floats

__all__ = ["mean_time"]

LOG_TIMES = np.arange(-130.0, 100)  # elements' scales lie within 10^±15, and their Weibull shapes from 0.1
TOLERANCE = 1e-9  # of the whole area, for each interval
MOST_HALVINGS = 25


def mean_time(survival: Callable[[Floats], Floats]) -> float:
    """Return the mean time to failure (MTTF) as the area under the function `survival`, which must never rise.

    The rule includes the ends of each interval, so no drop can hide between its points, however steep.

    Source: adaptive Simpson's rule, on ln t.
    """

    def area_density(logs: Floats) -> Floats:
        return np.exp(logs) * survival(np.exp(logs))

    starts, width, total = LOG_TIMES[:-1], 1.0, 0.0
    ends = area_density(LOG_TIMES)
    left, middle, right = ends[:-1], area_density(starts + width / 2), ends[1:]
    allowed = TOLERANCE * ends.max()  # t·P(t) is never more than the area
    for _ in range(MOST_HALVINGS):
        early, late = np.split(area_density(np.append(starts + width / 4, starts + 3 * width / 4)), 2)
        coarse = width / 6 * (left + 4 * middle + right)
        fine = width / 12 * (left + 4 * early + 2 * middle + 4 * late + right)
        rough = np.abs(fine - coarse) > allowed
        total += float((fine + (fine - coarse) / 15)[~rough].sum())
        if not rough.any():
            break
        halves = ((starts, starts + width / 2), (left, middle), (early, late), (middle, right))
        starts, left, middle, right = (np.append(first[rough], second[rough]) for first, second in halves)
        width /= 2
    return total + float(fine[rough].sum())
