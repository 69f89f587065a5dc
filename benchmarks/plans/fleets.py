"""Simulated fleets as arrays, with no database, so that thousands can be tried. Each runs on past the forecast's day.

Unlike the forecasts, they have daily runs that wander, readings up to half a year old, and write-offs.
"""

from dataclasses import dataclass, fields
from datetime import date
from typing import Any

import numpy as np

from analysis.observation.columns import Cards, Columns, Idle, Readings, Repairs, Wagons
from analysis.observation.cuts import known_by
from analysis.observation.observed import Observation
from analysis.observation.selection import Selection
from analysis.observation.service import Service
from analysis.observation.wheel_records import WheelRecords
from analysis.stats.estimate import Floats, Indexes
from fleet import clock
from fleet.models import Component, WagonModel

TODAY = date(2024, 6, 30)
NOW = clock.day_number(TODAY) + 1
YEAR, READING_DAYS, YEARS_AHEAD = 365.25, 182, 2.1
NORM_KM, FIRST_FAILURE_KM = 900_000, 190_000
OVERHAUL_COST, FAILURE_COST = 180_000, 20_000
SHARES = np.array([0.5, 0.3, 0.15, 0.05])  # of the components
APART = 1e8  # km, to lay all wagons' runs on one axis


@dataclass(frozen=True)
class Truth:
    wagons: int = 1500
    years: float = 8  # of records
    ages: tuple[float, float] = (0.3, 25)  # years
    b: float = 1.9
    frailty_variance: float = 0.0
    early_failures: float = 0.0  # a wagon's extra failures soon after its build and each overhaul
    winter: float = 0.0  # the share of the flow that is missing in midsummer
    change: float = 1.0  # the flow since a year ago, over that before
    part_life_km: float | None = None  # if given, the first component wears out by a Weibull law and is renewed
    most_parts: int = 1
    daily_spread: float = 0.25

    def mean_failures(self, ages: Floats) -> Floats:
        return (ages / FIRST_FAILURE_KM) ** self.b - self.early_failures * np.expm1(-ages / 60_000)

    def unit_cost(self, ages: Floats) -> Floats:
        return (OVERHAUL_COST + FAILURE_COST * self.mean_failures(ages)) / ages


class Unstored(Observation):
    def wheel_records(self) -> WheelRecords:
        return WheelRecords.none()

    def numbers(self, wagon: Indexes) -> list[str]:
        return [str(int(each)) for each in self.service.columns.wagons.id[wagon]]


class Fleet:
    """A wagon's id is its place."""

    def __init__(self, truth: Truth, seed: int) -> None:
        self.truth, self._random, size = truth, np.random.default_rng(seed), truth.wagons
        self.built = np.floor(NOW - self._random.uniform(*truth.ages, size) * YEAR)
        self.retired = np.floor(self.built + self._random.normal(26, 1.5, size) * YEAR)
        variance = truth.frailty_variance
        self.factors = self._random.gamma(1 / variance, variance, size) if variance else np.ones(size)
        legs = np.arange(int((truth.ages[1] + YEARS_AHEAD) * YEAR / READING_DAYS) + 2)
        daily = 230 * (1 + truth.daily_spread * self._random.uniform(-1, 1, (size, 1)))
        km = daily * READING_DAYS * self._random.lognormal(0, truth.daily_spread / 2, (size, legs.size))
        self._days, self._runs = self.built[:, None] + legs * float(READING_DAYS), np.cumsum(km, axis=1) - km
        self._lengths = NORM_KM * self._random.uniform(0.85, 1.1, (size, int(self._runs.max() / NORM_KM / 0.85) + 1))
        self._overhaul_runs = np.cumsum(self._lengths, axis=1)
        self.columns = self._columns()

    def observation(self) -> Observation:
        """What the office knows today."""
        first = clock.numbered_day(NOW - round(self.truth.years * YEAR))
        model = WagonModel(id=1, name="M", overhaul_norm_km=NORM_KM, price=2_400_000)
        components = {place: Component(id=place, name=str(place)) for place in range(SHARES.size)}
        service = Service(known_by(self.columns, TODAY), first, TODAY)
        return Unstored(Selection("M", first, TODAY, purpose="maintenance"), [model], components, service)

    def cards_within(self, days: int) -> Indexes:
        after = clock.days(self.columns.cards.detected) - NOW
        return np.flatnonzero((after >= 0) & (after < days))

    def day_at(self, wagon: Indexes, run: Floats) -> Floats:
        """Infinity for a run that is never reached."""
        axis = self._runs + APART * np.arange(self.truth.wagons)[:, None]
        day = np.interp(run + APART * wagon, axis.ravel(), self._days.ravel()) + 0.5
        return np.where((run < self._runs[wagon, -1]) & (day < self.retired[wagon]), day, np.inf)

    def _failures(self) -> tuple[Indexes, Floats, Indexes]:
        """The cycle of each, its age and its component."""
        random, truth, lengths = self._random, self.truth, self._lengths.ravel()
        factors, cycles = np.repeat(self.factors, self._lengths.shape[1]), np.arange(lengths.size)
        worn = np.repeat(cycles, random.poisson(factors * (lengths / FIRST_FAILURE_KM) ** truth.b))
        early = np.repeat(cycles, random.poisson(factors * truth.early_failures))
        cycle = np.append(worn, early)
        age = np.append(lengths[worn] * random.random(worn.size) ** (1 / truth.b), random.exponential(60e3, early.size))
        component = random.choice(SHARES.size, cycle.size, p=SHARES)
        if truth.part_life_km:
            lives = truth.part_life_km * random.weibull(3.5, (lengths.size, int(3 * NORM_KM / truth.part_life_km)))
            kept = component > 0
            cycle = np.append(cycle[kept], np.repeat(cycles, lives.shape[1]))
            age = np.append(age[kept], np.cumsum(lives, axis=1))
            component = np.append(component[kept], np.zeros(lives.size, int))
        inside = age < lengths[cycle]
        return cycle[inside], age[inside], component[inside]

    def _columns(self) -> Columns:
        random, size, cycles = self._random, self.truth.wagons, self._lengths.shape[1]
        everyone, end = np.arange(size), NOW + YEARS_AHEAD * YEAR
        cycle, age, component = self._failures()
        wagon, run = cycle // cycles, (self._overhaul_runs - self._lengths).ravel()[cycle] + age
        day = self.day_at(wagon, run)
        summer = (1 - np.cos(2 * np.pi * np.minimum(day, end) / YEAR)) / 2
        level = np.where(day < NOW - YEAR, 1, self.truth.change) / max(self.truth.change, 1)
        seen = (day < end) & (random.random(day.size) < level * (1 - self.truth.winter * summer))
        count = int(seen.sum())
        cards = blank_table(
            Cards,
            wagon=wagon[seen],
            id=np.arange(count, dtype=float),
            detected=day[seen] * clock.DAY,
            run=run[seen],
            lifetime=run[seen],
            component=component[seen].astype(float),
            cost=FAILURE_COST * random.lognormal(-0.15, 0.3**0.5, count),
            parts_count=random.integers(1, self.truth.most_parts + 1, count).astype(float),
        )
        wagon, run = np.repeat(everyone, cycles), self._overhaul_runs.ravel()
        start = self.day_at(wagon, run)
        done = start < end
        repairs = blank_table(
            Repairs,
            wagon=wagon[done],
            start=start[done] * clock.DAY,
            finish=start[done] * clock.DAY + 1,
            run=run[done],
            lifetime=run[done],
            cost=OVERHAUL_COST * random.lognormal(-0.005, 0.1, done.sum()),
            overhaul=np.ones(done.sum(), bool),
        )
        read = (self._days <= np.minimum(self.retired, end)[:, None]) & (self._runs > 0)
        wagons = blank_table(
            Wagons, id=everyone.astype(float), model=np.ones(size), built=self.built, retired=self.retired
        )
        readings = blank_table(Readings, wagon=np.nonzero(read)[0], day=self._days[read], run=self._runs[read])
        return Columns(wagons, readings, cards, repairs, blank_table(Idle, wagon=everyone[:0]))


def blank_table(kind: Any, **columns: Any) -> Any:
    """The columns that are not given are blank, or False."""
    size = len(next(iter(columns.values())))
    blank = {each.name: np.full(size, np.nan if each.type == Floats else False) for each in fields(kind)}
    return kind(**blank | columns)
