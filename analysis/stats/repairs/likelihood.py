"""The likelihood of a power law of virtual age, conditional on each wagon's number of failures.

A wagon's flow is u·β·v^(β−1)·exp(γ·t), at the virtual age v and the calendar time t. Conditioning removes its own
factor u, as in Farrington's self-controlled case series, so no difference between wagons can pass for wear.

The flow may be a sum of such modes, each with its own shape and repair effects. The parameters are then four for each
mode: the shape, the two effects, and a fourth, which is the common γ for the first mode and, for each other, the
logarithm of its level over the first's.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis.stats.estimate import Flags, Floats, Indexes
from analysis.stats.repairs.histories import Failures, Histories
from analysis.stats.repairs.pooling import Pooling

SHAPE, DEPOT, OVERHAUL, TREND = range(4)
AGE_UNIT_KM = 100_000.0
LEAST_AGE_KM = 100.0  # added to every age, so that a falling flow is finite just after a full renewal
TREND_SD = 0.25  # of the normal prior on γ, which keeps a handful of failures from giving a wild trend
# For the first mode and two more.
LOWEST = np.array([0.2, 0, 0, -3, *[0.2, 0, 0, -30] * 2])
HIGHEST = np.array([8.0, 1, 1, 3, *[8, 1, 1, 30] * 2])
# Added to the information, so that a parameter about which the records say nothing gets a wide but finite variance.
PRIOR_INFORMATION = np.array([0.25, 1, 1, TREND_SD**-2, *[0.25, 1, 1, 0.05] * 2])
MOST_STEPS, MOST_HALVINGS, CONVERGED = 60, 10, 1e-3


def modes_of(parameters: Floats) -> tuple[Floats, Floats]:
    """Return a row for each mode with its shape, its effects and the trend; and each mode's level over the first's."""
    rows = parameters.reshape(-1, 4).copy()
    levels = np.exp(np.append(0, rows[1:, TREND]))
    rows[:, TREND] = parameters[TREND]
    return rows, levels


def scaled_age(age_km: Floats) -> Floats:
    return (age_km + LEAST_AGE_KM) / AGE_UNIT_KM


class Exposure:
    """Pieces (`start_km`, `end_km`] of observed stretches."""

    def __init__(self, histories: Histories, stretch: Indexes, start_km: Floats, end_km: Floats) -> None:
        self.stretch, self.wagon = stretch, histories.wagon[stretch]
        self._start, self._width = scaled_age(start_km), (end_km - start_km) / AGE_UNIT_KM
        self._time = histories.time_at(stretch, start_km)
        self._duration = histories.time_at(stretch, end_km) - self._time

    @classmethod
    def whole(cls, histories: Histories) -> "Exposure":
        stretch = np.flatnonzero(histories.observed)
        return cls(histories, stretch, histories.entry_km[stretch], histories.exit_km[stretch])

    def expected(self, parameters: Floats, ages: Floats) -> tuple[Floats, Floats]:
        """Return each piece's expected failures of one mode for u = 1, and the four derivatives of their logarithm.

        The trend is taken at the piece's mean failure time, with a second-order term for the spread around it.
        """
        shape, trend, ages = parameters[SHAPE], parameters[TREND], ages.take(self.stretch, axis=1)
        low = ages[0] / AGE_UNIT_KM + self._start
        high = low + self._width
        log_low, log_high = np.log(low), np.log(high)
        below, above = np.exp(shape * log_low), np.exp(shape * log_high)
        count, span = above - below, (shape + 1) * self._width
        mean_power = (high * above - low * below) / span
        centre = np.clip((above - mean_power) / count, 0, 1)  # the mean failure's place in the piece
        below_log, above_log, tilt = below * log_low, above * log_high, trend * self._duration
        # How the count and its first moment change, with the shape and with the starting age.
        count_by_shape, count_by_age = above_log - below_log, shape * (above / high - below / low)
        moment_by_shape = above_log - (high * above_log - low * below_log) / span + mean_power / (shape + 1)
        moment_by_age = shape * above / high - count / self._width
        by_shape = (count_by_shape + tilt * (moment_by_shape - centre * count_by_shape)) / count
        by_age = (count_by_age + tilt * (moment_by_age - centre * count_by_age)) / (count * AGE_UNIT_KM)
        time = self._time + centre * self._duration
        slopes = np.array([by_shape, by_age * ages[1], by_age * ages[2], time + tilt * self._duration / 12])
        return count * np.exp(trend * time + tilt**2 / 24), slopes


@dataclass(frozen=True)
class Point:
    """The likelihood at some parameters."""

    parameters: Floats
    log_likelihood: float
    gradient: Floats
    information: Floats  # the outer product of the failures' scores, with the prior's
    scores: Floats  # a column for each failure
    pooled_scores: Floats  # a column for each wagon
    expected: Floats  # each wagon's failures for u = 1
    expected_slopes: Floats  # the derivatives of that, a column for each wagon

    def covariance(self, free: Flags) -> Floats:
        """Return the inverse information of the free parameters, with zeros for the others."""
        block, inverse = np.ix_(free, free), np.zeros_like(self.information)
        inverse[block] = np.linalg.inv(self.information[block])
        return inverse


@dataclass(frozen=True)
class ConditionalLikelihood:
    histories: Histories
    exposure: Exposure
    failures: Failures
    pooling: Pooling | None = None

    @cached_property
    def wagon(self) -> Indexes:
        return self.histories.wagon[self.failures.stretch]

    @cached_property
    def counts(self) -> Floats:
        return np.bincount(self.wagon, self.failures.weight, self.histories.wagons).astype(float)

    @cached_property
    def _time(self) -> Floats:
        return self.histories.time_at(self.failures.stretch, self.failures.run_km)

    def at(self, parameters: Floats) -> Point:
        rows, levels = modes_of(parameters)
        modes = [self._mode(row) for row in rows]
        totals, flows = (_summed([each[part] for each in modes], levels) for part in (0, 1))
        own, weight, trend = totals.take(self.wagon, axis=1), self.failures.weight, parameters[TREND]
        scores = flows[1:] / flows[0] - own[1:] / own[0]
        weighted = scores * weight
        gradient = weighted.sum(axis=1)
        gradient[TREND] -= trend / TREND_SD**2
        information = weighted @ scores.T + np.diag(PRIOR_INFORMATION[: parameters.size])
        value = float(np.log(flows[0] / own[0]) @ weight - (trend / TREND_SD) ** 2 / 2)
        between = np.zeros_like(totals[1:])
        if self.pooling:
            added, between, added_information = self.pooling.terms(self.counts, totals[0], totals[1:])
            value, gradient, information = (
                value + added,
                gradient + between.sum(axis=1),
                information + added_information,
            )
        return Point(parameters, value, gradient, information, weighted, between, totals[0], totals[1:])

    def maximum(self, start: Floats, free: Flags, tolerance: float = CONVERGED) -> Point:
        """Maximise over the free parameters within their limits, by Berndt, Hall, Hall and Hausman's method."""
        limits = LOWEST[: start.size], HIGHEST[: start.size]
        point = self.at(np.clip(start, *limits))
        for _ in range(MOST_STEPS):
            step = _bounded_step(point, free, *limits)
            if step @ point.gradient < tolerance:
                break
            for halvings in range(MOST_HALVINGS):
                tried = self.at(np.clip(point.parameters + step / 2**halvings, *limits))
                if tried.log_likelihood > point.log_likelihood:
                    break
            else:
                break
            point = tried
        return point

    def wagon_scores(self, point: Point) -> Floats:
        return self._by_wagon(self.wagon, point.scores) + point.pooled_scores

    def _mode(self, parameters: Floats) -> tuple[Floats, Floats]:
        """Return each wagon's expected failures, and the flow at each failure. Four rows of derivatives follow each."""
        shape, depot, overhaul, trend = parameters
        ages = self.histories.virtual_ages(depot, overhaul)
        pieces, slopes = self.exposure.expected(parameters, ages)
        ages = ages.take(self.failures.stretch, axis=1)
        age = scaled_age(ages[0] + self.failures.run_km)
        log_age, by_age = np.log(age), (shape - 1) / (age * AGE_UNIT_KM)
        flow = shape * np.exp((shape - 1) * log_age + trend * self._time)
        flows = flow * np.array(
            [np.ones(age.size), 1 / shape + log_age, by_age * ages[1], by_age * ages[2], self._time]
        )
        return self._by_wagon(self.exposure.wagon, np.vstack([pieces, pieces * slopes])), flows

    def _by_wagon(self, wagon: Indexes, rows: Floats) -> Floats:
        return np.array([np.bincount(wagon, row, self.histories.wagons) for row in rows], float)


def _summed(modes: list[Floats], levels: Floats) -> Floats:
    """Add the modes up, given each one's values and derivatives. The sum has a derivative by every parameter."""
    total = np.vstack(
        modes[:1] + [level * mode[[1, 2, 3, 0]] for mode, level in zip(modes[1:], levels[1:], strict=True)]
    )
    for mode, level in zip(modes[1:], levels[1:], strict=True):
        total[[0, 1 + TREND]] += level * mode[[0, 1 + TREND]]
    return total


def _bounded_step(point: Point, free: Flags, lowest: Floats, highest: Floats) -> Floats:
    """Return Newton's step, holding each parameter that stands at a limit and would cross it."""

    def crossing(direction: Floats) -> Flags:
        return np.where(direction < 0, point.parameters <= lowest, point.parameters >= highest)

    free = free & ~crossing(point.gradient)
    while True:
        step = point.covariance(free) @ point.gradient
        if not (blocked := free & crossing(step)).any():
            return step
        free = free & ~blocked
