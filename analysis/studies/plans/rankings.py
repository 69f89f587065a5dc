"""The watch list as it would have been drawn up on past days, and what those days teach about thin wheels."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from analysis.observation.cuts import columns_by_model
from analysis.observation.observed import Observation
from analysis.observation.present import Present
from analysis.observation.split_stops import stops
from analysis.observation.wheels import DIMENSIONS, Placed, Wheels
from analysis.stats.estimate import Flags, Floats, Indexes
from analysis.stats.wheels.risk import ThinWheelRisk, fit_risk
from analysis.studies.plans.chances import chances
from analysis.studies.plans.planning import joined, places
from fleet import clock

STEP_DAYS = 30
MOST_LESSONS, WANTED_FAILURES = 12, 600  # earlier months, and failures of measured wagons in them

Risks = list[ThinWheelRisk | None]  # of the flange and of the rim


@dataclass(frozen=True)
class Ranking:
    """The wagons that had a chance on one day."""

    wagon: Indexes
    chance: Floats  # without the wheels
    age: Floats
    thinnest: Floats  # by dimension, by the middle of each 30 days ahead, and by wagon; NaN if not known

    @property
    def is_measured(self) -> Flags:
        return np.asarray(~np.isnan(self.thinnest[:, 0]).all(axis=0))

    def factors(self, risks: Risks) -> Floats:
        """Return the factor of each wagon's hazard, with a row for each dimension."""
        pairs = zip(risks, self.thinnest, strict=True)
        return np.array([risk.factor(mm).mean(axis=0) if risk else np.ones(self.chance.size) for risk, mm in pairs])

    def with_wheels(self, risks: Risks) -> Floats:
        return -np.expm1(-_hazard(self.chance) * self.factors(risks).prod(axis=0)) if any(risks) else self.chance


class Rankings:
    """Days are named by how far they lie before the period's end, which is a multiple of 30."""

    def __init__(self, observation: Observation) -> None:
        self._observation, self._records = observation, observation.wheel_records()
        cards, counted = observation.cards, np.flatnonzero(observation.counted)
        first = counted[stops(cards, counted)[0]]
        self._failed_wagon, self._failed_day = cards.wagon[first], clock.days(cards.detected[first])
        self._by_month = np.isnan(cards.month[counted]).sum() < counted.size / 2
        self._made: dict[tuple[int, int], Ranking | None] = {}

    @property
    def has_wheels(self) -> bool:
        return bool(self._records.day.size)

    def day(self, back: int) -> date:
        """If most cards are dated only to the month, this is the last day of a month."""
        last = self._observation.selection.to
        if not self._by_month:
            return last - timedelta(days=back)
        month = np.datetime64(last + timedelta(days=1), "M") - back // STEP_DAYS
        return clock.numbered_day(float(month.astype("datetime64[D]").astype(int)) - 1)

    def failures(self, back: int, days: int) -> Floats:
        """Return each wagon's failures in so many days after that one."""
        start, end = (clock.day_number(self.day(each)) for each in (back, back - days))
        ahead = (start < self._failed_day) & (self._failed_day <= end)
        return np.bincount(self._failed_wagon[ahead], minlength=self._observation.service.run_km.size).astype(float)

    def on(self, back: int, days: int) -> Ranking | None:
        if (back, days) not in self._made:
            known, parts = [], []
            # One model at a time, and only a few arrays of each: on a large fleet its records are long.
            for each in columns_by_model(self._observation):
                present = Present.on(self.day(back), self._observation, *each)
                parts.append(self.placed(present))
                if found := chances(present, days):
                    known.append((present.ids, found.chance, present.age))
            arrays = map(joined, zip(*known, strict=True))
            self._made[back, days] = self.ranking(parts, days, *arrays) if known else None
        return self._made[back, days]

    def placed(self, present: Present) -> Placed:
        return Placed.of(present, self._records)

    def ranking(self, parts: list[Placed], days: int, ids: Floats, chance: Floats, age: Floats) -> Ranking:
        ahead = np.arange(STEP_DAYS / 2, days, STEP_DAYS)
        thinnest = np.full((len(DIMENSIONS), ahead.size, self._observation.service.run_km.size), np.nan, np.float32)
        if wheels := Wheels.of(self._records, parts):
            km = ahead[:, None, None] * np.nan_to_num(wheels.placed.daily_km[wheels.current, None])
            measured = places(self._observation, wheels.wagon_id[wheels.current])
            thinnest[:, :, measured] = [np.fmin.reduce(each.mean(km), axis=-1) for each in wheels.states]
        wagon = places(self._observation, ids)
        return Ranking(wagon, chance, age, thinnest[:, :, wagon].astype(float))

    def risks(self, back: int) -> Risks:
        """Learn from the months before that day how thin wheels raise the chance of failure."""
        lessons: list[tuple[Floats, Floats, Flags]] = []
        earliest = clock.day_number(self._observation.selection.from_) + STEP_DAYS - 3
        earliest = max(earliest, self._records.day.min(initial=np.inf))
        for earlier in range(back + STEP_DAYS, back + STEP_DAYS * (MOST_LESSONS + 1), STEP_DAYS):
            if (
                clock.day_number(self.day(earlier)) < earliest
                or sum(each[2].sum() for each in lessons) >= WANTED_FAILURES
            ):
                break
            if (made := self.on(earlier, STEP_DAYS)) and made.chance.any():
                failed, own = self.failures(earlier, STEP_DAYS)[made.wagon] > 0, made.is_measured
                # A month in which the whole fleet failed more than was forecast says nothing about wheels.
                level = _hazard(failed.mean()) / _hazard(made.chance.mean())
                lessons.append((made.thinnest[:, 0, own].T, level * _hazard(made.chance[own]), failed[own]))
        if not lessons:
            return [None, None]
        thinnest, hazard, failed = map(np.concatenate, zip(*lessons, strict=True))
        flange = fit_risk(thinnest[:, 0], hazard, failed)
        return [flange, fit_risk(thinnest[:, 1], hazard * (flange.factor(thinnest[:, 0]) if flange else 1), failed)]


def _hazard(chance: Floats | np.float64) -> Floats:
    return np.asarray(-np.log1p(-np.minimum(chance, 1 - 1e-12)))
