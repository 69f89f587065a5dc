"""When each measured wagon's wheels reach their limits."""

import math
from dataclasses import dataclass
from datetime import date
from typing import Annotated, Literal

import numpy as np
from django.utils.translation import gettext_lazy as _

from analysis.observation.norms import DueState
from analysis.observation.observed import Observation
from analysis.observation.present import Present
from analysis.observation.wheels import DIMENSIONS, Wheels
from analysis.stats.estimate import Estimate, Flags, Floats, Indexes, estimates, normal_quantile
from analysis.stats.policies.due_events import next_events
from analysis.studies.dates import dates
from analysis.studies.labels import Label, Unit
from analysis.studies.plans.planning import places
from fleet import clock

Dimension = Literal["flange", "rim"]
Side = Literal["left", "right"]
DIMENSION_NAMES: tuple[Dimension, ...] = ("flange", "rim")
SIDES: tuple[Side, ...] = ("left", "right")
DIMENSION_WORDS = {"flange": _("flange"), "rim": _("rim")}
SIDE_WORDS = {"left": _("left"), "right": _("right")}
MM = _("mm")
PACE_ERROR = 0.3  # the assumed standard deviation of the log of a wagon's daily run ahead
FARTHEST_DAYS = 3653


@dataclass(frozen=True)
class WornWagon:
    """A wagon's wheel that reaches its limit first. A run or a date that is out of reach is None."""

    wagon: Annotated[int, Label(_("Wagon's id"))]
    number: Annotated[str, Label(_("Wagon number"))]
    model: Annotated[str, Label(_("Model"))]
    axle: Annotated[int, Label(_("Axle"))]
    side: Annotated[Side, Label(_("Side"), words=SIDE_WORDS)]
    dimension: Annotated[Dimension, Label(_("What wears"), words=DIMENSION_WORDS)]
    measured_on: Annotated[date, Label(_("Measured on"))]
    thickness_mm: Annotated[Estimate, Label(_("Thickness now"), MM, decimals=1)]
    at_limit: Annotated[bool, Label(_("At the limit now"))]
    km_left: Annotated[Estimate | None, Label(_("Run to the limit"), Unit.KM)]
    reaches_on: Annotated[date | None, Label(_("Reaches it on"))]
    earliest_on: Annotated[date | None, Label(_("At the earliest"))]
    latest_on: Annotated[date | None, Label(_("At the latest"))]
    repair_due_on: Annotated[date | None, Label(_("Planned repair due"))]
    before_repair: Annotated[bool | None, Label(_("Limit before the repair"))]


class Reach:
    """Its arrays have a place for each of the wheels' `current` wagons."""

    def __init__(self, observation: Observation, fleet: list[Present], wheels: Wheels, limits: list[float]) -> None:
        """`fleet` is on km since the last planned repair, and `limits` are those of the flange and the rim."""
        self.observation, self.wheels, self.limits = observation, wheels, limits
        self.wagon = places(observation, wheels.wagon_id[wheels.current])
        self.daily_km = wheels.placed.daily_km[wheels.current]
        self.tomorrow = clock.day_number(observation.selection.to) + 1.0
        pairs = list(zip(wheels.states, limits, strict=True))
        km = np.hstack([each.km_to(limit) for each, limit in pairs])
        margin = np.hstack([np.nan_to_num(each.thickness - limit, nan=np.inf) for each, limit in pairs])
        # Among wheels at the limit, or with none in reach, the worst is the one with the least margin.
        worst = np.where(km == km.min(axis=1, keepdims=True), margin, np.inf).argmin(axis=1)
        self.km, self.margin = (each[np.arange(worst.size), worst] for each in (km, margin))
        self.dimension, self.wheel = np.divmod(worst, km.shape[1] // len(DIMENSIONS))
        self.day = self._day_at(self.km, self.daily_km)
        due = np.full(observation.service.run_km.size, np.nan)
        for present in fleet:
            if present.wagons.size:
                state = DueState.of(present)
                due[places(observation, present.ids)] = next_events(state.standing, state.norms).day
        self.repair_day = due[self.wagon]

    @property
    def at_limit(self) -> Flags:
        return np.asarray(self.km == 0)

    @property
    def before_repair(self) -> Flags:
        return self.day < self.repair_day

    def soonest(self, chosen: Flags) -> Indexes:
        order = np.lexsort((self.wagon, self.margin, self.km, np.nan_to_num(self.day, nan=np.inf)))
        return order[(chosen & np.isfinite(self.margin))[order]]

    def described(self, rows: Indexes) -> list[WornWagon]:
        observation, z = self.observation, normal_quantile(self.observation.selection.confidence)
        thickness, sd, low, high = np.full((4, rows.size), np.nan)
        for dimension, limit in enumerate(self.limits):
            own = self.dimension[rows] == dimension
            state = self.wheels.states[dimension][rows[own], self.wheel[rows[own]]]
            thickness[own], sd[own] = state.thickness, np.sqrt(state.thickness_variance)
            if self.wheels.laws[dimension]:
                low[own], high[own] = state.km_to(limit, -z), state.km_to(limit, z)
        km, daily_km, day, due = self.km[rows], self.daily_km[rows], self.day[rows], self.repair_day[rows]
        earliest, latest = (self._day_at(_widened(km, *each, z), daily_km) for each in ((low, -1), (high, 1)))
        wagons, names = observation.service.columns.wagons, {each.id: each.name for each in observation.models}
        is_told = ~np.isnan(due) & (~np.isnan(day) | ((km == np.inf) & all(self.wheels.laws)))
        return list(
            map(
                WornWagon,
                wagons.id[self.wagon[rows]].astype(int).tolist(),
                observation.numbers(self.wagon[rows]),
                map(names.__getitem__, wagons.model[self.wagon[rows]].astype(int).tolist()),
                (self.wheel[rows] // 2 + 1).tolist(),
                map(SIDES.__getitem__, self.wheel[rows] % 2),
                map(DIMENSION_NAMES.__getitem__, self.dimension[rows]),
                map(clock.numbered_day, self.wheels.day[self.wheels.current[rows]].tolist()),
                map(Estimate, thickness.tolist(), (thickness - z * sd).tolist(), (thickness + z * sd).tolist()),
                self.at_limit[rows].tolist(),
                estimates(km.round(), low.round(), high.round()),
                *map(dates, (day, earliest, latest, due)),
                np.where(is_told, (day < due).astype(object), None).tolist(),  # type: ignore[call-overload]
            )
        )

    def _day_at(self, km: Floats, daily_km: Floats) -> Floats:
        days = np.divide(km, daily_km, out=np.where(km == 0, 0, np.nan), where=daily_km > 0)
        return np.where(days < FARTHEST_DAYS, self.tomorrow + np.floor(days), np.nan)


def _widened(km: Floats, bound: Floats, sign: int, z: float) -> Floats:
    """Move a bound of the run further out, as if the daily run were known and the error of it lay in the run."""
    with np.errstate(divide="ignore", invalid="ignore"):
        moved = km * np.exp(sign * np.hypot(np.log(bound / km), z * PACE_ERROR))
    return np.where((km > 0) & (km < math.inf), moved, bound)
