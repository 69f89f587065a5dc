"""Finding where a wheelset was turned or replaced, from the jumps in its measurements."""

from dataclasses import dataclass

import numpy as np

from analysis.stats.estimate import Flags, Floats

__all__ = ["Drift", "Jumps", "find_jumps", "rough_drift"]

WINDOW = 3  # measurements on each side of a possible change
CLEAR_JUMP, JUMP_AFTER_STOP = 30.0, 16.0  # χ² over the wheelset's two flanges and two rims
FALL_WEIGHT = 0.4  # a flange that thins suddenly may only be wearing fast, so its fall is weaker evidence
MAD_TO_SD = 1.4826
LEAST_NOISE = 0.1  # mm; gauges are read no finer
FEWEST_PAIRS = 20


@dataclass(frozen=True)
class Drift:
    """How one dimension of a wheel changes between measurements while the wheelset stays."""

    rate: float  # mm per km
    rate_sd: float  # between wheels
    noise: float  # the standard deviation of a measurement, mm


@dataclass(frozen=True)
class Jumps:
    """What was found at each measurement of one wheelset position."""

    changed: Flags  # the wheelset is not the one that was measured before
    stray: Flags  # the measurement disagrees with both of its neighbours, which agree with each other


def rough_drift(thickness: Floats, km: Floats, starts: Flags, usual: Drift) -> Drift:
    """Estimate the drift from successive differences, with medians that the unknown changes do not disturb.

    `thickness` has a row for each measurement and a column for each wheel, `km` is the run at each, and `starts` marks
    the first of each series. With few differences, the `usual` drift is returned.

    Source: the median absolute deviation; Hampel (1974), Journal of the American Statistical Association 69.
    """
    fall = -np.diff(thickness, axis=0)[~starts[1:]]
    run = np.broadcast_to(np.diff(km)[~starts[1:], None], fall.shape)
    known = ~np.isnan(fall)
    fall, run = fall[known], run[known]
    if fall.size < FEWEST_PAIRS:
        return usual
    long = (run >= np.quantile(run, 0.75)) & (run > 0)
    rate = max(float(np.median(fall[long] / run[long])), 0) if long.any() else usual.rate
    departure = np.abs(fall - rate * run)[run <= np.median(run)]
    return Drift(rate, max(rate, usual.rate_sd), max(MAD_TO_SD * float(np.median(departure)) / 2**0.5, LEAST_NOISE))


def find_jumps(flange: Floats, rim: Floats, km: Floats, starts: Flags, stopped: Flags, drifts: list[Drift]) -> Jumps:
    """Find the change points of one wheelset position by a moving-sum (MOSUM) test.

    `flange` and `rim` have a row for each measurement, in order of unit and time, and a column for each side. `km` is
    the run at each. `starts` marks each unit's first measurement and each known change. `stopped` marks those with a
    stop since the one before, where a smaller jump is believed. `drifts` are those of the flange and of the rim. The
    errors are assumed independent and roughly normal. A jump at the last measurement is taken for a change, since
    nothing yet contradicts it.

    Source: Eichinger and Kirch (2018), Bernoulli 24. The thresholds are Relsite's own.
    """
    rate, rate_sd, noise = (
        np.repeat([getattr(each, name) for each in drifts], 2) for name in ("rate", "rate_sd", "noise")
    )
    level = np.hstack([flange, rim]) + rate * km[:, None]

    def evidence(rise: Floats, run: Floats, weight: Floats | float) -> Floats:
        squares = np.nan_to_num(np.square(rise) / (noise**2 * weight + np.square(rate_sd * run[:, None])))
        squares[:, :2] *= np.where(rise[:, :2] < 0, FALL_WEIGHT, 1)
        return np.asarray(squares.sum(axis=1))

    step = np.append(0, evidence(np.diff(level, axis=0), np.diff(km), 2))[: km.size] * ~starts
    middle = np.flatnonzero(np.minimum(step[:-1], step[1:]) > FALL_WEIGHT * CLEAR_JUMP)
    across = evidence(level[middle + 1] - level[middle - 1], km[middle + 1] - km[middle - 1], 2)
    stray = np.zeros(km.size, bool)
    stray[middle[across < np.minimum(np.minimum(step[middle], step[middle + 1]) / 2, JUMP_AFTER_STOP)]] = True
    level[stray] = np.nan

    known = ~np.isnan(level)
    sums, counts, runs = (_running(each) for each in (np.where(known, level, 0), known, km - km.mean()))
    threshold = np.where(stopped | np.append(False, (stopped & stray)[:-1]), JUMP_AFTER_STOP, CLEAR_JUMP)
    begins, at = starts.copy(), np.flatnonzero(~starts & ~stray)
    while at.size:
        edges = np.append(np.flatnonzero(begins), km.size)
        after = np.searchsorted(edges, at, "right")
        first, end = np.maximum(at - WINDOW, edges[after - 1]), np.minimum(at + WINDOW, edges[after])
        before_count, after_count = counts[at] - counts[first], counts[end] - counts[at]
        with np.errstate(invalid="ignore", divide="ignore"):
            rise = (sums[end] - sums[at]) / after_count - (sums[at] - sums[first]) / before_count
            run = (runs[end] - runs[at]) / (end - at) - (runs[at] - runs[first]) / (at - first)
            score = np.zeros(km.size)
            score[at] = evidence(rise, run, 1 / before_count + 1 / after_count) / threshold[at]
        # A change raises its neighbours' scores too, so they are tried again once it bounds their windows.
        at = at[score[at] > 1]
        nearby = np.clip(at[:, None] + np.arange(1 - WINDOW, WINDOW), 0, km.size - 1)
        is_peak = score[at] >= score[nearby].max(axis=1)
        begins[at[is_peak]], at = True, at[~is_peak]
    return Jumps(begins & ~starts, stray)


def _running(values: Floats | Flags) -> Floats:
    """Return the sum of the rows before each row, and last that of them all."""
    return np.concatenate([np.zeros((1, *values.shape[1:])), np.cumsum(values, axis=0)])
