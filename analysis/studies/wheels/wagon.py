"""One wagon's wheels against its run: the measurements, the changes of wheelset and the forecast."""

from dataclasses import dataclass

import numpy as np

from analysis.observation.observed import Observation
from analysis.observation.selection import Selection, period, selected_models
from analysis.observation.wheel_records import WheelRecords
from analysis.observation.wheels import DIMENSIONS, Calibration, Placed, Wheels
from analysis.stats.estimate import finite, normal_quantile
from analysis.studies.asking import cached
from analysis.studies.plans import planning
from analysis.studies.result import Result, common
from analysis.studies.wheels.limits import Reach, WornWagon
from analysis.studies.wheels.wear import office_limits
from fleet import clock
from fleet.models import Wagon

POINTS = 13
AHEAD_KM = (30_000, 100_000)  # the least and the most that is drawn

Numbers = list[float | None]


@dataclass(frozen=True)
class WheelLine:
    measured: Numbers
    forecast: list[Numbers]  # the mean and its two bounds at `ahead_km`; empty if there is none


@dataclass(frozen=True)
class AxleLines:
    number: int
    changes_km: list[float]
    wheels: list[list[WheelLine]]  # by dimension and side


@dataclass(frozen=True)
class WagonWheels(Result):
    """Runs count from the first measurement."""

    limits: list[float]
    days: list[str]
    km: list[float]
    ahead_km: list[float]  # from the period's end
    axles: list[AxleLines]
    worst: WornWagon | None  # None if the measurements no longer describe the wheels


def wagon_wheels(wagon: Wagon) -> WagonWheels | None:
    """Return what the study of the whole fleet says of this wagon. Call it inside a snapshot."""
    if not wagon.wheelmeasurement_set.exists():
        return None
    first, last, _assumed = period(None, None, simulated=wagon.model.simulated)
    fleet = selected_models(None)
    own, whole = (Selection(name, first, last, cycle="planned") for name in (wagon.model.name, None))
    learnt = cached(_calibration, whole, fleet, {}) if wagon.model in fleet else None
    return cached(_of_wagon, own, [wagon.model], {"wagon_id": wagon.id, "learnt": learnt})


def _calibration(observation: Observation) -> Calibration | None:
    records = observation.wheel_records()
    wheels = Wheels.of(records, [Placed.of(each, records) for each in planning.presents(observation)])
    return wheels.calibration if wheels else None


def _of_wagon(observation: Observation, wagon_id: int, learnt: Calibration | None) -> WagonWheels | None:
    learnt, fleet = learnt or _calibration(observation), planning.presents(observation)
    records = WheelRecords.read(np.array([wagon_id]), observation.selection.to)
    if not (wheels := Wheels.of(records, [Placed.of(each, records) for each in fleet], learnt)):
        return None
    reach, stretches = Reach(observation, fleet, wheels, office_limits()), wheels.stretches
    km, z = wheels.placed.km - wheels.placed.km[0], normal_quantile(observation.selection.confidence)
    ahead = np.linspace(0, np.clip(1.2 * reach.km.sum(), *AHEAD_KM), POINTS)

    def line(axle: int, dimension: int, side: int) -> WheelLine:
        measured = stretches.measurements.thickness[:, axle, dimension, side].astype(float).round(2)
        forecast = []
        if wheels.current.size and wheels.laws[dimension]:
            state = wheels.states[dimension][0, 2 * axle + side]
            mean, margin = state.mean(ahead), z * np.sqrt(state.variance(ahead))
            forecast = [list(map(finite, each.round(2))) for each in (mean, mean - margin, mean + margin)]
        return WheelLine(list(map(finite, measured)), forecast)

    between = np.append(0, (km[1:] + km[:-1]) / 2).round()
    axles = [
        AxleLines(
            axle + 1,
            between[stretches.changed[:, axle]].tolist(),
            [[line(axle, dimension, side) for side in range(2)] for dimension in DIMENSIONS],
        )
        for axle in np.flatnonzero(~np.isnan(stretches.measurements.thickness).all(axis=(0, 2, 3))).tolist()
    ]
    worst = reach.described(reach.soonest(np.ones(reach.wagon.size, bool)))
    return WagonWheels(
        **common(observation, []),
        limits=reach.limits,
        days=[clock.day_text(clock.numbered_day(each)) for each in wheels.day.tolist()],
        km=km.round().tolist(),
        ahead_km=(km[-1] + wheels.placed.km_since[-1] + ahead).round().tolist(),
        axles=axles,
        worst=worst[0] if worst else None,
    )
