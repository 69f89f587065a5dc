"""Newton's method with safeguards: it finds where a decreasing function crosses zero, or reports that it does not."""

import math
from collections.abc import Callable

MOST_STEPS = 200


class NoMaximumError(Exception):
    """The likelihood keeps rising as a parameter goes to the end of its range."""


def crossing(
    function: Callable[[float], tuple[float, float]],
    start: float,
    limits: tuple[float, float],
    tolerance: float,
    stride: float = 1,
    growth: float = 2,
) -> float | None:
    """Return the zero of a decreasing function, or None if it lies outside `limits`.

    `function` returns its value and its slope. The result is the last point evaluated, and is within `tolerance` of the
    zero. A step is never longer than `stride`, which is multiplied by `growth` after each step, and never leaves the
    bracket found so far. Raises NoMaximumError if the function is NaN or the search does not end.
    """
    low, high, place, last_step = -math.inf, math.inf, min(max(start, limits[0]), limits[1]), math.inf
    for _ in range(MOST_STEPS):
        value, slope = function(place)
        if math.isnan(value):
            break
        low, high = (place, high) if value > 0 else (low, place)
        step = -value / slope if -math.inf < slope < 0 else math.copysign(math.inf, value)
        if abs(step) <= tolerance or high - low <= tolerance or place + step == place:
            return place
        if place == limits[int(value > 0)]:
            return None
        if abs(step) > last_step / 2:  # Newton's method is not converging
            step = math.copysign(math.inf, value) if math.isfinite(high - low) or growth > 1 else step
        target = place + min(max(step, -stride), stride)
        target = min(max(target, limits[0]), limits[1]) if low < target < high else (low + high) / 2
        place, last_step, stride = target, abs(target - place), stride * growth
    raise NoMaximumError
