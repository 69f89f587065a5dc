"""Each wheel's thickness ahead, and the run at which it reaches a limit."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from scipy import special

from analysis.stats.estimate import Floats, Indexes
from analysis.stats.wheels.series import Stretches
from analysis.stats.wheels.wear import WearLaw

__all__ = ["WheelStates", "filter_wheels"]

REMEMBERED = 40  # measurements of a stretch; older ones add next to nothing
UNITS_AT_ONCE = 2048  # so that the arrays of a search fit the processor's cache
FARTHEST_KM = 1_000_000
HALVINGS = 20  # which find a run to 1 km


@dataclass(frozen=True)
class WheelStates:
    """The normal posterior of wheels' thickness and rate. All arrays have one shape, and NaN for an unknown wheel."""

    law: WearLaw
    age: Floats
    thickness: Floats
    extra_rate: Floats  # over the law's
    thickness_variance: Floats
    covariance: Floats  # of the thickness and the rate
    rate_variance: Floats

    def __getitem__(self, chosen: Any) -> "WheelStates":
        return replace(self, **{each.name: getattr(self, each.name)[chosen] for each in fields(self)[1:]})

    def after(self, km: Floats) -> "WheelStates":
        """Return the states after a further run."""
        return replace(
            self,
            age=self.age + km,
            thickness=self.mean(km),
            thickness_variance=self.variance(km),
            covariance=self.covariance - km * self.rate_variance,
        )

    def mean(self, km: Floats) -> Floats:
        return self.thickness - self.law.loss(self.age, km) - self.extra_rate * km

    def variance(self, km: Floats) -> Floats:
        return self.thickness_variance + km * (self.law.wander - 2 * self.covariance + km * self.rate_variance)

    def chance_below(self, limit: float, km: Floats) -> Floats:
        """Return the probability that each wheel is at or under the limit after a further run; 0 if it is unknown."""
        return np.asarray(np.nan_to_num(special.ndtr((limit - self.mean(km)) / np.sqrt(self.variance(km)))))

    def km_to(self, limit: float, z: float = 0.0) -> Floats:
        """Return the run at which the thickness plus z standard deviations reaches the limit.

        It is 0 for a wheel that is there already, and infinite for one that is unknown or has over 1,000,000 km left.
        """

        if self.thickness.ndim and len(self.thickness) > UNITS_AT_ONCE:
            firsts = range(0, len(self.thickness), UNITS_AT_ONCE)
            return np.concatenate([self[first : first + UNITS_AT_ONCE].km_to(limit, z) for first in firsts])

        def reached(km: Floats) -> Any:
            return self.mean(km) + (z * np.sqrt(self.variance(km)) if z else 0) <= limit

        start = np.zeros(self.thickness.shape)
        km, step = start + FARTHEST_KM, float(FARTHEST_KM)
        ever = reached(km)
        for _ in range(HALVINGS):
            step /= 2
            km -= step * reached(km - step)
        return np.where(reached(start), 0, np.where(ever, km, np.inf))


def filter_wheels(stretches: Stretches, dimension: int, law: WearLaw, rows: Indexes) -> WheelStates:
    """Estimate one `dimension` of the wheels at these `rows` of `stretches` by a Kalman filter, under a `law` of wear.

    The result has a row for each of `rows` and a column for each wheel position. It uses the measurements of the same
    stretch up to that row. A wheel's own rate is shrunk towards the law's, and is never taken to be negative.

    Source: the local linear trend model; Durbin and Koopman, Time Series Analysis by State Space Methods (2012).
    """
    wheels = stretches.of_dimension(dimension)
    firsts, lasts, offset = [], [], 0
    for position, series in enumerate(wheels):
        firsts.append(offset + np.searchsorted(series.stretch, stretches.stretch(position // 2)[rows]))
        lasts.append(offset + np.searchsorted(series.row, rows, "right") - 1)
        offset += series.row.size
    km, age, mm = (np.concatenate([getattr(each, name) for each in wheels]) for name in ("km", "age", "thickness"))
    first, last = np.column_stack(firsts).ravel(), np.column_stack(lasts).ravel()
    own, first = np.flatnonzero(first <= last), np.maximum(first, last - REMEMBERED + 1)
    own = own[np.argsort((first - last)[own], kind="stable")]  # the longest first, so that each step takes a slice
    first, last, ones = first[own], last[own], np.ones(own.size)
    prior = (0 * ones, law.noise_variance * ones, 0 * ones, (law.rate_variance + law.rate_error**2) * ones)
    state = np.array([age[first], mm[first], *prior])
    for step in range(1, int((last - first).max(initial=0)) + 1):
        at = first[: np.count_nonzero(last - first >= step)] + step
        ahead = WheelStates(law, *state[:, : at.size]).after(km[at] - km[at - 1])
        state[:, : at.size] = _arrays(_updated(ahead, mm[at]))
    state[2] = np.maximum(state[2], -law.rate)
    found = np.full((6, rows.size * len(wheels)), np.nan)
    found[:, own] = _arrays(
        WheelStates(law, *state).after(stretches.measurements.km[rows[own // len(wheels)]] - km[last])
    )
    return WheelStates(law, *found.reshape(6, rows.size, len(wheels)))


def _updated(state: WheelStates, measured: Floats) -> WheelStates:
    total = state.thickness_variance + state.law.noise_variance
    surprise, kept = (measured - state.thickness) / total, state.law.noise_variance / total
    return replace(
        state,
        thickness=state.thickness + state.thickness_variance * surprise,
        extra_rate=state.extra_rate + state.covariance * surprise,
        thickness_variance=state.thickness_variance * kept,
        covariance=state.covariance * kept,
        rate_variance=state.rate_variance - np.square(state.covariance) / total,
    )


def _arrays(state: WheelStates) -> list[Floats]:
    return [getattr(state, each.name) for each in fields(state)[1:]]
