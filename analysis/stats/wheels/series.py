"""Measurements of wheels, cut into the stretches over which a wheelset stayed in its place."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analysis.stats.estimate import Flags, Floats, Indexes
from analysis.stats.thinning import thinned
from analysis.stats.wheels.changes import Drift, find_jumps, rough_drift

__all__ = ["Measurements", "Series", "Stretches", "cut_at_changes"]

# The change detector starts from these until there are twenty differences to measure. No result is taken from them.
USUAL_DRIFTS = (Drift(2e-5, 2e-5, 0.35), Drift(1e-5, 1e-5, 1.0))
ROWS_FOR_DRIFT = 20_000
ROWS_AT_ONCE = 2**14  # whole units are searched in blocks of about this size, which fit the processor's cache


@dataclass(frozen=True)
class Measurements:
    """Repeated measurements of units' wheels, in order of unit and time."""

    unit: Indexes
    km: Floats  # the unit's run, from any zero
    age: Floats  # the run since its last planned repair; infinite if not known
    repaired: Flags  # it had a planned repair since its previous measurement
    stopped: Flags  # it had a failure since then
    thickness: NDArray[np.floating[Any]]  # mm, by measurement, axle, dimension (flange, rim) and side; NaN if blank


@dataclass(frozen=True)
class Series:
    """One dimension of one wheel position, with no blanks. A stretch is the life of one wheelset in that position."""

    row: Indexes  # among the measurements
    stretch: Indexes  # rising
    km: Floats
    age: Floats  # the run since the wheelset was turned or replaced; infinite if not known
    thickness: Floats

    def of_rows(self, kept: Flags) -> "Series":
        """Return the series of these measurements alone."""
        own = kept[self.row]
        return self if own.all() else Series(*(each[own] for each in vars(self).values()))

    @property
    def firsts(self) -> Indexes:
        return np.flatnonzero(np.diff(self.stretch, prepend=-1))

    @property
    def lasts(self) -> Indexes:
        return np.flatnonzero(np.diff(self.stretch, append=-1))


@dataclass(frozen=True)
class Stretches:
    """Measurements with the changes of wheelset that were found. The flags are by measurement and axle."""

    measurements: Measurements
    changed: Flags  # by a jump, or by a planned repair
    stray: Flags  # set aside as a false measurement
    drifts: list[Drift]  # of the flange and the rim, by which the jumps were judged

    def stretch(self, axle: int) -> Indexes:
        return np.cumsum(self._starts(axle)) - 1

    def of_dimension(self, dimension: int) -> list[Series]:
        """Return the series of every wheel position: the first axle's left and right, then the second's, and so on."""
        taken, found = self.measurements, []
        for axle in range(self.changed.shape[1]):
            stretch, heads = self.stretch(axle), np.flatnonzero(self._starts(axle))
            # A change that no planned repair explains is put halfway between the two measurements.
            jumped = self.changed[heads, axle] & ~taken.repaired[heads]
            first_age = np.where(jumped, (taken.km[heads] - taken.km[heads - 1]) / 2, taken.age[heads])
            age, is_sound = taken.km + (first_age - taken.km[heads])[stretch], ~self.stray[:, axle]
            for thickness in taken.thickness[:, axle, dimension].T.astype(float, order="C"):
                row = np.flatnonzero(~np.isnan(thickness) & is_sound)
                found.append(Series(row, stretch[row], taken.km[row], age[row], thickness[row]))
        return found

    def _starts(self, axle: int) -> Flags:
        return np.asarray(self._is_first | self.changed[:, axle])

    @cached_property
    def _is_first(self) -> Flags:
        return np.asarray(np.diff(self.measurements.unit, prepend=-1) != 0)


def cut_at_changes(measurements: Measurements, drifts: list[Drift] | None = None) -> Stretches:
    """Find the changes of wheelset in `measurements`. A planned repair is assumed to turn or replace every wheelset.

    `drifts` are those of the flange and the rim. By default they are estimated from these measurements.

    Source: see `changes.find_jumps`.
    """
    km, thickness = measurements.km, measurements.thickness
    is_first = np.diff(measurements.unit, prepend=-1) != 0
    starts = is_first | measurements.repaired
    drifts = drifts or _drifts(measurements, np.flatnonzero(~starts))
    changed, stray = (np.zeros(thickness.shape[:2], bool) for _ in range(2))
    heads = np.append(np.flatnonzero(is_first), km.size)
    edges = np.unique(np.append(heads[np.searchsorted(heads, np.arange(0, km.size, ROWS_AT_ONCE))], km.size))
    for first, end in pairwise(edges.tolist()):
        counts = [np.cumsum(each[first:end]) for each in (starts, measurements.stopped)]
        for axle in range(thickness.shape[1]):
            # A measurement that skips this axle must not hide a jump between its neighbours.
            inside = np.flatnonzero(~np.isnan(thickness[first:end, axle]).all(axis=(1, 2)))
            if inside.size:
                own, (begins, stopped) = first + inside, (np.diff(each[inside], prepend=0) > 0 for each in counts)
                jumps = find_jumps(thickness[own, axle, 0], thickness[own, axle, 1], km[own], begins, stopped, drifts)
                changed[own, axle], stray[own, axle] = jumps.changed, jumps.stray
    return Stretches(measurements, changed | (measurements.repaired & ~is_first)[:, None], stray, drifts)


def _drifts(measurements: Measurements, later: Indexes) -> list[Drift]:
    """Estimate them from a sample of these measurements, each with the one before it."""
    later = later[thinned(later.size, ROWS_FOR_DRIFT)]
    pairs, starts = np.column_stack([later - 1, later]).ravel(), np.tile([True, False], later.size)
    thickness, shape = measurements.thickness[pairs], (pairs.size, 2 * measurements.thickness.shape[1])
    return [
        rough_drift(thickness[:, :, dimension].reshape(shape), measurements.km[pairs], starts, usual)
        for dimension, usual in enumerate(USUAL_DRIFTS)
    ]
