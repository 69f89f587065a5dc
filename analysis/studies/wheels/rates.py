"""The rates of wear in the period: the fleet's, and by model, axle, side and repair enterprise."""

from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from django.utils.translation import gettext_lazy as _

from analysis.observation.groups import stays_by
from analysis.observation.labels import BLANK
from analysis.observation.members import within
from analysis.observation.observed import Observation
from analysis.observation.timeline import laid_out
from analysis.observation.wheels import DIMENSIONS, FLANGE, Wheels
from analysis.stats.estimate import Estimate, Indexes
from analysis.stats.wheels.wear import SCALE_KM, Losses, wear_rates
from analysis.studies.labels import Label
from analysis.studies.plans.planning import places
from analysis.studies.wheels.limits import SIDES
from fleet import clock

By = Literal["model", "axle", "side", "enterprise"]
RATE = _("mm per 10,000 km")
BY_WORDS = {"model": _("Model"), "axle": _("Axle"), "side": _("Side"), "enterprise": _("Last repaired by")}
STANDING_WORDS = {"faster": _("faster"), "slower": _("slower")}
FEWEST_TO_JUDGE = 10  # wagons


@dataclass(frozen=True)
class GroupWear:
    """The rates are adjusted for running in, so that a group of young wheels does not seem to wear fast."""

    by: Annotated[By, Label(_("Grouped by"), words=BY_WORDS)]
    name: Annotated[str, Label(_("Name"))]
    wagons: Annotated[int, Label(_("Wagons"))]
    flange: Annotated[Estimate, Label(_("Flange"), RATE, decimals=2)]
    rim: Annotated[Estimate | None, Label(_("Rim"), RATE, decimals=2)]
    # Only where the difference is clear among all the groups of its sort together.
    standing: Annotated[Literal["faster", "slower"] | None, Label(_("Against the mean"), words=STANDING_WORDS)]


class Rates:
    def __init__(self, observation: Observation, wheels: Wheels) -> None:
        self._observation, self._wheels, self._confidence = observation, wheels, observation.selection.confidence
        inside = wheels.day >= clock.day_number(observation.selection.from_)
        if members := observation.service.columns.members:
            inside &= within(members, places(observation, wheels.wagon_id), clock.instants(wheels.day, clock.NOON))
        self._losses = [
            Losses.of([series.of_rows(inside) for series in wheels.stretches.of_dimension(each)]) for each in DIMENSIONS
        ]
        self._wagon = [places(observation, wheels.wagon_id[each.row]) for each in self._losses]
        self._mm = [
            each.like_for_like(law) if law and each.mm.size else each.mm
            for each, law in zip(self._losses, wheels.laws, strict=True)
        ]

    def of_fleet(self, dimension: int) -> Estimate | None:
        return self._rates(dimension, np.zeros(self._mm[dimension].size, np.intp), 1, self._confidence)[0]

    def groups(self) -> list[GroupWear]:
        axles = [str(each + 1) for each in range(self._wheels.stretches.changed.shape[1])]
        found = self._of_groups("axle", axles, [each.wheel // 2 for each in self._losses])
        found += self._of_groups("side", list(SIDES), [each.wheel % 2 for each in self._losses])
        found += self._of_groups("model", *self._by_stays("model"))
        return found + self._of_groups("enterprise", *self._by_stays("enterprise"))

    def _by_stays(self, by: Literal["model", "enterprise"]) -> tuple[list[str], list[Indexes]]:
        stays, stretches, groups = stays_by(self._observation, by), self._wheels.stretches, []
        taken = stretches.measurements
        # A wheelset that was changed after the planned repair is no longer that enterprise's work.
        jumps, cycle = np.cumsum(stretches.changed, axis=0, dtype=np.int32), np.flatnonzero(taken.repaired)
        for losses, wagon in zip(self._losses, self._wagon, strict=True):
            moment = clock.instants(self._wheels.day[losses.row] + 1) - 1
            group = stays.group[np.searchsorted(laid_out(stays.wagon, stays.begin), laid_out(wagon, moment)) - 1]
            head, axle = cycle[np.searchsorted(cycle, losses.row, "right") - 1], losses.wheel // 2
            is_theirs = (jumps[losses.row, axle] == jumps[head, axle]) | (by == "model")
            groups.append(np.where(is_theirs, group, BLANK))
        return stays.names, groups

    def _of_groups(self, by: By, names: list[str], groups: list[Indexes]) -> list[GroupWear]:
        flanges, rims = (self._rates(each, groups[each], len(names), self._confidence) for each in DIMENSIONS)
        own, size = groups[FLANGE] != BLANK, self._observation.service.run_km.size
        cells = np.unique(groups[FLANGE][own] * size + self._wagon[FLANGE][own])
        wagons = np.bincount(cells // size, minlength=len(names)).tolist()
        judged = sum(each >= FEWEST_TO_JUDGE for each in wagons)
        strict = self._rates(FLANGE, groups[FLANGE], len(names), 1 - (1 - self._confidence) / max(judged, 1))
        mean = self._rates(FLANGE, np.where(own, 0, BLANK), 1, self._confidence)[0]
        found = [
            GroupWear(by, name, count, flange, rim, _standing(wide, mean) if count >= FEWEST_TO_JUDGE else None)
            for name, count, flange, rim, wide in zip(names, wagons, flanges, rims, strict, strict=True)
            if flange
        ]
        if by in ("model", "enterprise"):
            found.sort(key=lambda each: (each.standing is None, -each.wagons, each.name))
        return found if len(found) > 1 else []

    def _rates(self, dimension: int, group: Indexes, groups: int, confidence: float) -> list[Estimate | None]:
        own, km = group != BLANK, self._losses[dimension].km / SCALE_KM
        return wear_rates(
            self._mm[dimension][own], km[own], self._wagon[dimension][own], group[own], groups, confidence
        )


def _standing(rate: Estimate | None, mean: Estimate | None) -> Literal["faster", "slower"] | None:
    if not rate or not mean or rate.lower is None or rate.upper is None or mean.value is None:
        return None
    return "faster" if rate.lower > mean.value else "slower" if rate.upper < mean.value else None
