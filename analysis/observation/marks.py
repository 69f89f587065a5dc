"""Every value of a wagon's run, in whichever form, as marks on the meters that count it."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analysis.observation.columns import Cards, Columns, Form, Repairs
from analysis.observation.points import noon_of, order_ties
from analysis.observation.timeline import laid_out, moment_at, wagon_at
from analysis.stats.estimate import Flags, Floats, Indexes
from fleet import clock
from fleet.doubts.runs import MOST_DAILY_KM

NO_METER = -1
RESET_SECONDS = 1  # after noon of a repair's first day, so that the day's other marks can stand on either side
LATE_RESET_DAYS = 45  # a counter may go on showing the old cycle for this long after its repair began


@dataclass(frozen=True)
class Marks:
    """A meter shows `before` as the wagon reaches a mark, and `after` as it leaves. Either is NaN if it is unknown.

    The two are equal for a reading. A planned repair leaves 0 on the counter, and so does the start of a month on
    that month's meter.
    """

    keys: NDArray[np.int64]  # the wagon and the moment, laid out
    meter: NDArray[np.int8]  # a `Form`, or NO_METER
    before: Floats
    after: Floats
    source: NDArray[np.int32]  # an index into the wagons, readings, repairs and cards, joined end to end

    @classmethod
    def of(cls, wagon: Any, moment: Floats, meter: Any, before: Any, after: Any, source: Any) -> "Marks":
        values = ((meter, np.int8), (before, float), (after, float), (source, np.int32))
        return cls(laid_out(wagon, moment), *(np.broadcast_to(each, wagon.size).astype(to) for each, to in values))

    @classmethod
    def in_order(cls, parts: list["Marks"]) -> "Marks":
        """Join marks in order of wagon and time. Those of one moment stand in rising order."""
        joined = {each.name: np.concatenate([getattr(part, each.name) for part in parts]) for each in fields(cls)}
        parts.clear()
        order = np.argsort(joined["keys"], kind="stable")
        keys = joined.pop("keys")[order]
        order_ties(order, keys, joined["before"])
        return cls(keys, **{name: joined.pop(name)[order] for name in list(joined)})

    def __getitem__(self, chosen: Flags | Indexes) -> "Marks":
        return Marks(*(getattr(self, each.name)[chosen] for each in fields(self)))


def first_sources(columns: Columns) -> tuple[int, int, int]:
    """Return the `source` of the first reading, the first repair and the first card."""
    first_repair = columns.wagons.id.size + columns.readings.wagon.size
    return columns.wagons.id.size, first_repair, first_repair + columns.repairs.wagon.size


def values_by_meter(records: Cards | Repairs) -> dict[Form, Floats]:
    return {Form.COUNTER: records.counter, Form.SINCE_OVERHAUL: records.since_overhaul, Form.LIFETIME: records.lifetime}


def marks_of(columns: Columns, cards: Flags) -> list[Marks]:
    """Return the marks of builds, readings, repairs and these cards, unordered."""
    first_reading, first_repair, first_card = first_sources(columns)
    repairs, built = columns.repairs, np.flatnonzero(~np.isnan(columns.wagons.built))
    parts = list(_readings(columns, first_reading))
    for meter, values in values_by_meter(columns.cards).items():
        own = np.flatnonzero(cards & ~np.isnan(values))
        moment = noon_of(columns.cards.detected[own])
        parts.append(Marks.of(columns.cards.wagon[own], moment, meter, values[own], values[own], first_card + own))
    resetting = {Form.COUNTER: repairs.depot | repairs.overhaul, Form.SINCE_OVERHAUL: repairs.overhaul}
    noon, of_repairs = noon_of(repairs.start), []
    for meter, values in values_by_meter(repairs).items():
        resets = resetting.get(meter, np.zeros(values.size, bool))
        own = np.flatnonzero(resets | ~np.isnan(values))
        moment, after = noon[own] + RESET_SECONDS * resets[own], np.where(resets[own], 0, values[own])
        of_repairs.append(Marks.of(repairs.wagon[own], moment, meter, values[own], after, first_repair + own))
        for part in parts if resets.any() else ():
            _choose_side(part, meter, np.sort(of_repairs[-1].keys[resets[own]]))
    builds = Marks.of(built, clock.instants(columns.wagons.built[built]), Form.LIFETIME, np.nan, 0, built)
    return [builds, *parts, *of_repairs]


def _readings(columns: Columns, first_source: int) -> Iterator[Marks]:
    readings = columns.readings
    for form in map(Form, np.flatnonzero(np.bincount(readings.form)).tolist()):
        own = np.flatnonzero(readings.form == form)
        wagon, day, km, source = readings.wagon[own], readings.day[own], readings.run[own], first_source + own
        if form == Form.MONTH:
            first_day = day.astype("datetime64[D]").astype("datetime64[M]").astype("datetime64[D]").astype(float)
            yield Marks.of(wagon, clock.instants(first_day), form, np.nan, 0, source)
            yield Marks.of(wagon, clock.instants(day.astype(float) + 1) - RESET_SECONDS, form, km, np.nan, source)
            continue
        noon = clock.instants(day.astype(float), clock.NOON)
        if form == Form.OLD_METER:
            yield Marks.of(wagon, noon - RESET_SECONDS, Form.LIFETIME, km, np.nan, source)
        else:
            yield Marks.of(wagon, noon, form, km, km, source)


def _choose_side(marks: Marks, meter: Form, resets: NDArray[np.int64]) -> None:
    """Move each mark on or soon after a repair's day to the side of the repair that its value belongs to."""
    if not marks.meter.size or marks.meter[0] != meter:
        return
    second = 1000 * RESET_SECONDS
    last = resets[np.maximum(np.searchsorted(resets, marks.keys + second, "right") - 1, 0)]
    near = np.flatnonzero((last <= marks.keys + second) & (marks.keys - last <= LATE_RESET_DAYS * clock.DAY * 1000))
    near = near[wagon_at(last[near]) == wagon_at(marks.keys[near])]
    keys, last = marks.keys[near], last[near]
    is_old = marks.before[near] > MOST_DAILY_KM * ((moment_at(keys) - moment_at(last)) / clock.DAY + 1)
    marks.keys[near] = np.where(is_old, last - second, np.maximum(keys, last + second))
