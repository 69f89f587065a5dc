"""Wheel measurements as arrays. They are wide and few studies need them, so they are read apart from the columns."""

from dataclasses import dataclass
from datetime import date

import numpy as np
from django.db.models.functions import Coalesce
from django.db.models.lookups import IsNull
from numpy.typing import NDArray

from analysis.stats.estimate import Floats
from fleet.arrays import Days, Flag, fetch, of_wagons
from fleet.models import WheelMeasurement
from fleet.models.wheels import THICKNESSES

WAGONS_AT_ONCE = 4000
PER_AXLE = 4
USUAL_COLUMNS = 16


@dataclass(frozen=True)
class WheelRecords:
    """In order of wagon and day."""

    wagon: Floats  # its id
    day: Floats
    thickness: NDArray[np.float32]  # by measurement, axle, dimension (flange, rim) and side; NaN if blank

    @classmethod
    def read(cls, wagon_ids: Floats, last: date) -> "WheelRecords":
        """Read the measurements up to a day. The ids must rise. Call it inside a snapshot."""
        if not WheelMeasurement.objects.exists():
            return cls.none()
        parts = [_read(ids, last) for ids in np.array_split(wagon_ids, wagon_ids.size // WAGONS_AT_ONCE + 1)]
        axles = max(each.thickness.shape[1] for each in parts)
        padded = [
            np.pad(
                each.thickness, ((0, 0), (0, axles - each.thickness.shape[1]), (0, 0), (0, 0)), constant_values=np.nan
            )
            for each in parts
        ]
        wagon, day = (np.concatenate([getattr(each, name) for each in parts]) for name in ("wagon", "day"))
        return cls(wagon, day, np.concatenate(padded))

    @classmethod
    def none(cls) -> "WheelRecords":
        return cls(np.empty(0), np.empty(0), np.empty((0, 1, 2, 2), np.float32))


def _read(wagon_ids: Floats, last: date) -> WheelRecords:
    records, names = of_wagons(WheelMeasurement, wagon_ids).filter(date__lte=last), list(THICKNESSES)[:USUAL_COLUMNS]
    keys = {"wagon": "wagon_id", "day": Days("date"), "id": "id"}
    has_more = Flag(IsNull(Coalesce(*list(THICKNESSES)[USUAL_COLUMNS:]), False))
    found = fetch(records, **keys, **{name: name for name in names}, has_more=has_more)
    if found["has_more"].any():
        names = list(THICKNESSES)
        found = fetch(records, **keys, **{name: name for name in names})
        while np.isnan([found[name] for name in names[-PER_AXLE:]]).all():
            del names[-PER_AXLE:]
    order = np.lexsort((found["id"], found["day"], found["wagon"]))
    thickness = np.array([found[name] for name in names], np.float32).T[order]
    return WheelRecords(found["wagon"][order], found["day"][order], thickness.reshape(-1, len(names) // PER_AXLE, 2, 2))
