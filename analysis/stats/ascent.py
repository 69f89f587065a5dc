"""Maximise a log-likelihood of several parameters by Newton's method, or report that it has no maximum.

The parameters must be on natural scales, such as logs or multiples of a spread, so that a change of 1 is a large one.
A likelihood that only approaches its supremum is then easy to tell: its Newton steps stay long while it flattens out.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from analysis.stats.estimate import Floats
from analysis.stats.newton import MOST_STEPS, NoMaximumError

LAST_STEP = 1e-4  # a Newton step this short is taken without a check; it leaves an error of about its square
FIRST_STRIDE = 1.0
LEAST_INFORMATION = 1e-6  # in any direction; a standard error over 1,000 means that the data say nothing
LEAST_CONDITION = 1e-8  # the least information over the greatest; below it, rounding can fake a peak
FLAT_GAIN = 1e-9
ROUNDING = 1e-13

Evaluation = tuple[float, Floats, Floats]  # a function's value, gradient and Hessian


@dataclass(frozen=True)
class Maximum:
    """The parameters at a maximum, its height, and the eigenvalues and eigenvectors of the observed information."""

    point: Floats
    height: float
    information: Floats
    axes: Floats  # one column for each eigenvalue


@np.errstate(all="ignore")
def maximise(function: Callable[[Floats], Evaluation], start: Floats, allowed: Callable[[Floats], bool]) -> Maximum:
    """Climb from `start` to a local maximum. Raises NoMaximumError on a plateau, or on leaving what is `allowed`."""
    point, stride, (height, gradient, hessian) = start, FIRST_STRIDE, function(start)
    for _ in range(MOST_STEPS):
        if not (np.isfinite(height + hessian.sum()) and allowed(point)):
            break
        information, axes = np.linalg.eigh(-hessian)
        least = max(LEAST_INFORMATION, LEAST_CONDITION * information[-1])
        # Where the function curves upwards, the absolute value turns Newton's step uphill.
        step = axes @ (gradient @ axes / np.maximum(np.abs(information), least / 100))
        length, gain, is_peak = np.abs(step).max(), float(gradient @ step) / 2, information[0] > least
        # Beside a curved, level ridge, the distance to it fakes some information along it, so a weak peak is approached
        # more closely.
        if is_peak and length < min(LAST_STEP, information[0] / information[-1] / 10):
            return Maximum(point + step, height + gain, information, axes)
        if not is_peak and gain < FLAT_GAIN:
            break
        step *= min(stride / length, 1)
        while not (found := function(point + step))[0] >= height - ROUNDING * abs(height):
            step /= 3
            if np.abs(step).max() < ROUNDING:
                raise NoMaximumError
        point, (height, gradient, hessian) = point + step, found
        stride = max(2 * float(np.abs(step).max()), FIRST_STRIDE / 4)
    raise NoMaximumError
