"""The renewal function: the expected replacements in one position by an age, when each failed part is replaced."""

import cmath
import math

import numpy as np
from scipy import fft, special

from analysis.stats.estimate import Floats
from analysis.stats.laws.families import Law

__all__ = ["normal_renewal_function", "renewal_function"]

FEWEST_CELLS, MOST_CELLS = 2**13, 2**18
SPAN = 4  # one lattice serves the ages from its end down to this fraction of it
NEGLIGIBLE = 1e-6  # below this chance of a first failure, later ones add under a millionth
EVENED_OUT = 5000  # mean lives, past which the steps of even a fixed life are within the tolerance
DAMPING = 1e-13  # suppresses the wrap-around of the circular convolution
NODES, WEIGHTS = np.polynomial.legendre.leggauss(3)
LOG_SURVIVALS = -np.exp(np.linspace(-25, 3.7, 400))
TAIL_SDS = 9


def renewal_function(law: Law, ages: Floats) -> Floats:
    """Solve the renewal equation H = F + H∗F for `law` at `ages` that are not negative, to a relative error near 1e-4.

    It assumes independent lives and immediate replacement by a new part. A normal law's negative lives count as 0. Each
    life is divided between the two nearest points of a lattice so that its mean is kept. That bounds the error even
    where the density is infinite at 0, and leaves a convolution that the FFT solves.

    Source: Cox, Renewal Theory (1962), for the equation.
    """
    first = law.failed(ages)
    renewals, left = first.copy(), first > NEGLIGIBLE
    renewals[ages == 0] = np.expm1(-law.log_survival(ages[ages == 0]))
    left &= ages > 0
    while left.any():
        end = float(ages[left].max())
        served = left & (ages > end / SPAN)
        points, later = _later_renewals(law, end)
        renewals[served] += np.interp(ages[served], points, later)
        left &= ~served
    return renewals


def normal_renewal_function(cv: float, ages: Floats) -> Floats:
    """Return the renewal function of normal lives with the coefficient of variation `cv`, at `ages` in mean lives.

    The k-th replacement is assumed normal with the mean k and the standard deviation cv·√k. It is meant for `cv` up to
    1.

    Source: Cox, Renewal Theory (1962).
    """
    decay = (cmath.sqrt(1 + 4j * math.pi * cv**2).real - 1) / cv**2  # of the waves about the straight line
    wavy = ages * decay < 30
    root = np.sqrt((TAIL_SDS * cv) ** 2 + 4 * ages[wavy])
    certain = np.floor(((root - TAIL_SDS * cv) / 2) ** 2)
    ranks = certain[:, None] + np.arange(1, TAIL_SDS * cv * root.max(initial=0) + 3)
    renewals = ages + (cv**2 - 1) / 2
    renewals[wavy] = certain + special.ndtr((ages[wavy, None] - ranks) / (cv * np.sqrt(ranks))).sum(axis=1)
    return renewals


def _later_renewals(law: Law, end: float) -> tuple[Floats, Floats]:
    """Return the lattice's points, and H − F at each."""
    cells = _cells(law, end)
    points = np.linspace(0, end, cells + 1)
    surviving = _mean_survival(law, np.append(points, end + points[1]))
    size = 4 * cells
    log_radius = math.log(DAMPING) / size
    damped = np.exp(log_radius * np.arange(cells + 1))
    one_less_z = -np.expm1(log_radius - 2j * math.pi * np.arange(size // 2 + 1) / size)
    one_less_life = one_less_z * fft.rfft(surviving * damped, size)
    # Half of the chance at a point of the lattice belongs to the ages below it.
    summed = (1 - one_less_life) ** 2 / one_less_life * (1 / one_less_z - 0.5)
    return points, np.maximum(fft.irfft(summed, size)[: cells + 1] / damped, 0)


def _cells(law: Law, end: float) -> int:
    """Return the size of the lattice. A narrow law needs more cells, because its renewals come in steps."""
    early, middle, late = law.age_at(np.log([0.84, 0.5, 0.16])).tolist()
    if late > 2 * middle or end > SPAN * EVENED_OUT * middle:
        return FEWEST_CELLS
    wanted = 24 * end / max(late - early, end / MOST_CELLS)
    return int(np.clip(2 ** math.ceil(math.log2(max(wanted, 1))), FEWEST_CELLS, MOST_CELLS))


def _mean_survival(law: Law, edges: Floats) -> Floats:
    """Return the mean of P(t) over each cell. The law's quantiles split the cells within which it changes fast."""
    splits = np.append(law.age_at(LOG_SURVIVALS), edges[1] * 0.5 ** np.arange(1, 60))
    knots = np.union1d(edges, splits[(splits > 0) & (splits < edges[-1])])
    halves = np.diff(knots) / 2
    areas = law.survival(knots[:-1, None] + halves[:, None] * (NODES + 1)) @ WEIGHTS * halves
    return np.add.reduceat(areas, np.searchsorted(knots, edges[:-1])) / edges[1]
