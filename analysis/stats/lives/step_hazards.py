"""Maximise the likelihood of Turnbull's curve over the cumulative hazards of its steps.

The likelihood is concave in them, even with late entry, and at its maximum most steps have no hazard. Each iteration
finds those that do by the convex minorant, and takes a full Newton step in their hazards alone. Where that fails or
they are too many, it takes a step of the EM algorithm and one of the iterative convex minorant instead.
"""

from typing import NamedTuple

import numpy as np
from scipy import optimize, sparse
from scipy.linalg import lapack

from analysis.stats.estimate import Floats, Indexes
from analysis.stats.thinning import thinned

MOST_ITERATIONS = 2000
TOLERANCE = 1e-8  # of a change in the survival function
LAST_GAIN = 1e-5  # in ln L, of a whole Newton step; what is then left to gain is of the order of its square
ROUNDING = 1e-13  # of ln L, relatively
LEAST_HAZARD = 1e-10
FIXED = 1e40  # as the information about the first Λ, this keeps it at 0
RIDGE = 1e-9  # added to the information, so that a hazard that the data do not fix gets no bounds
LEAST_PIVOT = 1e-3  # of the Cholesky factor of the information
MOST_DENSE = 600  # steps with a hazard, for which the whole information matrix is formed
MOST_KNOTS = 300  # the variance of a curve with more steps than that is interpolated between so many
ZERO = np.zeros(1)


class Point(NamedTuple):
    hazards: Floats  # cumulative, from 0
    spans: Floats  # the hazard of each failure's interval
    chances: Floats  # to fail within it
    height: float  # ln L
    factor: Floats | None  # the Cholesky factor of the information, if a Newton step led here


class StepHazards:
    """ln L = Σ counts·ln(1 − exp(Λ[first] − Λ[past])) − Σ survivors·ΔΛ, for cumulative hazards Λ that start at 0."""

    def __init__(self, survivors: Floats, first: Indexes, past: Indexes, counts: Floats) -> None:
        self.survivors, self.first, self.past, self.counts = survivors, first, past, counts
        self.leaving = np.zeros(survivors.size + 1)  # the derivative of −Σ survivors·ΔΛ by each Λ
        self.leaving[:-1] = survivors
        self.leaving[1:] -= survivors

    @np.errstate(all="ignore")
    def solve(self) -> Point:
        """Start from the life table in which each failure is spread evenly over the steps of its interval."""
        spread, covering = self._covering(self.counts / (self.past - self.first)), self._covering(self.counts)
        point = self._point(_from_zero(np.log1p(spread / (self.survivors + (covering - spread) / 2)).cumsum()))
        for _ in range(MOST_ITERATIONS if self.counts.size else 0):
            moved, is_whole = self._newton_step(point)
            gain = moved.height - point.height
            if is_whole and -ROUNDING * abs(point.height) <= gain < LAST_GAIN:
                return moved
            if gain >= LAST_GAIN:
                point = moved
                continue
            last, point = point, self._slow_step(point, self.survivors + covering)
            if (np.abs(point.hazards - last.hazards) * np.exp(-point.hazards)).max() < TOLERANCE:
                break
        return point

    def variances(self, point: Point, kept: Indexes) -> Floats:
        """Return the variance of Λ after each of the `kept` steps, from the inverse of the observed information."""
        if not kept.size:
            return np.empty(0)
        if point.factor is not None and len(point.factor) == kept.size + 1:  # the last step was too short to matter
            return _factored_diagonal(point.factor)[1:]
        hazards, stiffness = point.hazards, self._slopes(point)[1]
        if kept.size <= MOST_DENSE:
            level = np.bincount(kept + 1, minlength=hazards.size).cumsum()
            first, past, size = level[self.first], level[self.past], kept.size + 1
            stiffness[first == past] = 0
            diagonal = np.bincount(first, stiffness, size) + np.bincount(past, stiffness, size) + RIDGE
            diagonal[0] = FIXED
            return _inverse_diagonal(_information(first, past, stiffness, diagonal))[1:]
        knots = _from_zero(hazards[kept[thinned(kept.size, MOST_KNOTS)] + 1])
        place = np.interp(hazards, knots, np.arange(knots.size))
        below = np.minimum(place.astype(np.intp), knots.size - 2)
        weights, rows = np.append(1 + below - place, place - below), np.tile(np.arange(place.size), 2)
        basis = sparse.csr_array((weights, (rows, np.append(below, below + 1))))
        design = basis[self.past] - basis[self.first]
        information = (design.T @ design.multiply(stiffness[:, None])).toarray()[1:, 1:]
        return np.interp(hazards[kept + 1], knots[1:], _inverse_diagonal(information + RIDGE * np.eye(knots.size - 1)))

    def _newton_step(self, point: Point) -> tuple[Point, bool]:
        """Return where the step leads, and whether it is whole: no hazard had to be kept from going below 0."""
        pulls, stiffness = self._slopes(point)
        _target, edges, diagonal = self._minorant(point, pulls, stiffness)
        if (size := diagonal.size) > MOST_DENSE:
            return point, False
        level = np.arange(size).repeat(edges[1:] - edges[:-1])
        first, past, aims = level[self.first], level[self.past], pulls + stiffness * point.spans
        slopes = np.bincount(level, self.leaving) + np.bincount(past, aims, size) - np.bincount(first, aims, size)
        factor, levels, failed = lapack.dposv(_information(first, past, stiffness, diagonal), slopes, overwrite_a=True)
        # Where the data leave a hazard free, the step would move it at random.
        if failed or factor.diagonal().min() < LEAST_PIVOT:
            return point, False
        levels[0] = 0
        rising = np.maximum.accumulate(levels)
        return self._point(rising[level], factor), not np.count_nonzero(rising - levels)

    def _slow_step(self, point: Point, exposed: Floats) -> Point:
        """Take an EM step, and then go towards the convex minorant as far as the likelihood rises."""
        failures = self._covering(self.counts / point.chances)
        point = self._point(_from_zero(np.cumsum(np.diff(point.hazards) * failures / exposed)))
        step = np.maximum(self._minorant(point, *self._slopes(point))[0], 0) - point.hazards
        for share in (1, 0.5, 0.25, 0.05, 0.005):
            if (moved := self._point(point.hazards + share * step)).height >= point.height:
                return moved
        return point

    def _minorant(self, point: Point, pulls: Floats, stiffness: Floats) -> tuple[Floats, Indexes, Floats]:
        """Return the rising hazards nearest to a Newton step that takes only the diagonal of the information.

        They come in level runs. Also return the edges of the runs, and each run's sum of that diagonal.
        """
        size = point.hazards.size
        slopes = np.bincount(self.past, pulls, size) - np.bincount(self.first, pulls, size) + self.leaving
        weights = np.bincount(self.past, stiffness, size) + np.bincount(self.first, stiffness, size) + 1 / FIXED
        slopes[0], weights[0] = 0, FIXED
        found = optimize.isotonic_regression(point.hazards + slopes / weights, weights=weights)
        return found["x"], found["blocks"], found["weights"]

    def _point(self, hazards: Floats, factor: Floats | None = None) -> Point:
        spans = hazards[self.past] - hazards[self.first]
        chances = -np.expm1(-spans)
        height = float(np.log(chances).dot(self.counts) + self.leaving.dot(hazards))
        return Point(hazards, spans, chances, height, factor)

    def _slopes(self, point: Point) -> tuple[Floats, Floats]:
        """Return each failure term's derivative by its interval's hazard, and minus its second derivative."""
        pulls = self.counts / point.chances - self.counts
        return pulls, pulls / point.chances

    def _covering(self, values: Floats) -> Floats:
        """Return for each step the sum of `values` over the failures whose intervals cover it."""
        size = self.survivors.size + 1
        return (np.bincount(self.first, values, size) - np.bincount(self.past, values, size)).cumsum(dtype=float)[:-1]


def _from_zero(values: Floats) -> Floats:
    return np.concatenate([ZERO, values])


def _information(first: Indexes, past: Indexes, stiffness: Floats, diagonal: Floats) -> Floats:
    """Return the upper triangle of the information about the levels of Λ. Each failure links two of them."""
    size = diagonal.size
    cells = np.asarray(np.bincount(past * size + first, -stiffness, size * size), float)
    cells[:: size + 1] = diagonal
    return cells.reshape(size, size).T


def _inverse_diagonal(information: Floats) -> Floats:
    """Only the upper triangle is read."""
    factor, failed = lapack.dpotrf(information)
    if failed:  # rounding has swallowed the ridge
        return np.abs(np.linalg.inv(np.triu(information) + np.triu(information, 1).T).diagonal())
    return _factored_diagonal(factor)


def _factored_diagonal(factor: Floats) -> Floats:
    """Return the diagonal of the inverse of a matrix, from its upper Cholesky factor."""
    inverse = lapack.dtrtri(factor)[0]
    return np.asarray(np.vecdot(inverse, inverse), float)
