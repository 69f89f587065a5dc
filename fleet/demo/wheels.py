"""Simulated detector measurements, which agree with a wagon's planned repairs and its wheelset failures."""

import numpy as np
from numpy.typing import NDArray

from fleet.demo import truth

Floats = NDArray[np.float64]
AXLES = 4


def measured_wheels(random: np.random.Generator, km: Floats, repairs: Floats, failures: Floats, thin: Floats) -> Floats:
    """Return the thicknesses at these runs, by run, axle, dimension (flange, rim) and side.

    Each of the `repairs` renews every wheelset, and each of the `failures` one. Those in `thin` found a thin flange.
    """
    thickness, failed_axle = np.empty((km.size, AXLES, 2, 2)), random.integers(AXLES, size=failures.size)
    for axle in range(AXLES):
        edges = np.unique(np.concatenate([[0, km[-1] + 30_000], repairs, failures[failed_axle == axle]]))
        length, shape = np.diff(edges)[:, None], (edges.size - 1, 2)
        spread = truth.FLANGE_SPREAD
        loss = truth.FLANGE_MM_PER_KM * random.lognormal(-(spread**2) / 2, spread, shape) * length
        start = random.uniform(*truth.NEW_FLANGE_MM, shape)
        # A flange ends thin only where a card says so, and then it was a thin or a fast one from the start.
        end = np.maximum(start - loss, random.uniform(25.6, 26.6, shape))
        worn = np.flatnonzero(np.isin(edges[1:], thin))
        side = random.integers(2, size=worn.size)
        end[worn, side] = random.normal(truth.FAILED_FLANGE_MM, 0.3, worn.size)
        start[worn, side] = np.minimum(start[worn, side], end[worn, side] + 2 * loss[worn, side])
        own = np.maximum(np.searchsorted(edges, km) - 1, 0)
        run = (km - edges[own])[:, None]
        thickness[:, axle, 0] = start[own] + (end - start)[own] * run / length[own]
        thickness[:, axle, 1] = random.uniform(35, 72, (shape[0], 1))[own] - truth.RIM_MM_PER_KM * run
    noise = np.array(truth.WHEEL_NOISE_MM)[:, None] * random.normal(size=thickness.shape)
    return (thickness + noise).round(1)
