"""Trying the forecast of flanges on the office's own past: forecast two months ahead, then look at the measurement."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Annotated

import numpy as np
from django.utils.translation import gettext_lazy as _

from analysis.observation.cuts import columns_by_model
from analysis.observation.observed import Observation
from analysis.observation.present import Present
from analysis.observation.wheel_records import WheelRecords
from analysis.observation.wheels import FLANGE, Placed, Wheels
from analysis.stats.estimate import normal_quantile
from analysis.studies.labels import Label, Unit
from analysis.studies.wheels.limits import MM, PACE_ERROR
from fleet import clock

AHEAD_DAYS, LEEWAY_DAYS = 60, 15
FEWEST_WAGONS = 20
NOTABLE_MISS = 0.1


@dataclass(frozen=True)
class ForecastCheck:
    day: Annotated[date, Label(_("Day of the forecast"))]
    wheels: Annotated[int, Label(_("Flanges measured again"))]
    changed_wheels: Annotated[int, Label(_("Left out because the wheelset was changed"))]
    error_mm: Annotated[float, Label(_("Mean error of the forecast"), MM, decimals=2)]
    last_measurement_error_mm: Annotated[float, Label(_("Mean error of the last measurement"), MM, decimals=2)]
    bias_mm: Annotated[float, Label(_("Mean of the forecast less the measurement"), MM, decimals=2)]
    coverage: Annotated[float, Label(_("Share inside the interval"), Unit.SHARE)]

    def holds(self, confidence: float) -> bool:
        return self.error_mm <= self.last_measurement_error_mm and self.coverage >= confidence - NOTABLE_MISS


def forecast_check(observation: Observation, records: WheelRecords, now: Wheels) -> ForecastCheck | None:
    """Forecast from nothing dated later, not even the run that the wagon went on to make."""
    day = observation.selection.to - timedelta(days=AHEAD_DAYS + LEEWAY_DAYS)
    if day <= observation.selection.from_ or now.day.min() > clock.day_number(day):
        return None
    parts = [Placed.of(Present.on(day, observation, *each), records) for each in columns_by_model(observation)]
    then = Wheels.of(records, parts)
    if not then or not (law := then.laws[FLANGE]):
        return None
    # The same measurement among the present ones, and the wagon's later one that is nearest to 60 days ahead.
    order = np.argsort(now.placed.row)
    last = order[np.searchsorted(now.placed.row[order], then.placed.row[then.current])]
    unit = now.stretches.measurements.unit
    keys = unit * 2.0**20 + now.day
    aim = unit[last] * 2.0**20 + clock.day_number(day) + AHEAD_DAYS
    after = np.minimum(np.searchsorted(keys, aim), keys.size - 1)
    later = np.where(np.abs(keys[after - 1] - aim) < np.abs(keys[after] - aim), after - 1, after)
    found = np.flatnonzero((np.abs(keys[later] - aim) <= LEEWAY_DAYS) & (then.placed.daily_km[then.current] >= 0))
    if found.size < FEWEST_WAGONS:
        return None
    last, later, state = last[found], later[found], then.states[FLANGE][found]
    km = ((now.day[later] - clock.day_number(day) - 0.5) * then.placed.daily_km[then.current[found]])[:, None]
    thickness, changes = now.stretches.measurements.thickness, np.cumsum(now.stretches.changed, axis=0, dtype=np.int32)
    before, came = (thickness[rows, :, FLANGE].reshape(found.size, -1) for rows in (last, later))
    error, is_same = state.mean(km) - came, np.repeat(changes[later] == changes[last], 2, axis=1)
    known = ~np.isnan(error + before)
    if not (kept := known & is_same).any():
        return None
    variance = state.variance(km) + law.noise_variance + np.square(PACE_ERROR * (state.thickness - state.mean(km)))
    inside = np.abs(error) <= normal_quantile(observation.selection.confidence) * np.sqrt(variance)
    means = (float(each[kept].mean()) for each in (np.abs(error), np.abs(before - came), error, inside))
    return ForecastCheck(day, int(kept.sum()), int((known & ~is_same).sum()), *means)
