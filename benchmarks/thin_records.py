"""A simulated fleet whose true run is known for every day, and thin records of it as arrays."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from analysis.observation.columns import Cards, Columns, Form, Idle, Readings, Repairs, Wagons
from analysis.stats.estimate import Floats, Indexes
from benchmarks.plans.fleets import blank_table
from fleet import clock

FIRST, LAST = date(2025, 1, 1), date(2025, 12, 31)
EARLIER_DAYS = 1500  # simulated before the records begin, so that every wagon has had a depot repair
B, CYCLE_KM, DAILY_KM = 2.0, 150_000, 210


@dataclass(frozen=True)
class World:
    wagons: int = 600
    failures_a_cycle: float = 4.5
    read_share: float = 0.25  # of the wagons, which have ten readings a year
    dated_repairs: bool = True  # the date of each wagon's last repair before the records is known
    frailty_variance: float = 0.0
    speed_spread: float = 0.3
    season: float = 0.0  # the amplitude of the whole fleet's pace over the year
    reading_bias: float = 0.0  # the chance of having readings goes as the wagon's speed to this power


class Fleet:
    """Each wagon has a speed of its own, which wanders from month to month. Failures follow (run since repair)²."""

    def __init__(self, world: World, seed: int) -> None:
        self.world, self.random = world, np.random.default_rng(seed)
        random, size = self.random, world.wagons
        self.first_day = clock.day_number(FIRST) - EARLIER_DAYS
        days = np.arange(self.first_day, clock.day_number(LAST) + 1)
        months = days.astype("datetime64[D]").astype("datetime64[M]").astype(int)
        self.speed = random.lognormal(-(world.speed_spread**2) / 2, world.speed_spread, size)
        wander = random.lognormal(-0.03, 0.25, (size, months[-1] - months[0] + 1))[:, months - months[0]]
        daily = DAILY_KM * self.speed[:, None] * wander * (1 + world.season * np.sin(2 * np.pi * days / 365.25))
        # The run at 00:00 of each day and of the day after the last.
        self.km = np.cumsum(np.column_stack([random.uniform(0, CYCLE_KM, size), daily]), axis=1)
        self.at_noon = (self.km[:, 1:] + self.km[:, :-1]) / 2
        cycle = self.at_noon // CYCLE_KM
        is_repair = np.diff(cycle, axis=1, prepend=cycle[:, :1]) > 0
        self.repair_wagon, self.repair_day = np.nonzero(is_repair)
        origin = np.maximum.accumulate(np.where(is_repair, self.at_noon, 0), axis=1)
        self.counter = self.at_noon - origin
        variance = world.frailty_variance
        frailty = random.gamma(1 / variance, variance, (size, 1)) if variance else 1
        self.level = world.failures_a_cycle / CYCLE_KM**B
        mean = (self.level * B * self.counter ** (B - 1) * daily)[:, EARLIER_DAYS:]
        self.run_km = float((self.km[:, -1] - self.km[:, EARLIER_DAYS]).sum())
        self.flow = float(mean.sum()) / self.run_km
        counts = random.poisson(mean * frailty)
        wagon, day = np.nonzero(counts)
        self.card_wagon, self.card_day = (np.repeat(each, counts[wagon, day]) for each in (wagon, day + EARLIER_DAYS))

    def thin_columns(self) -> Columns:
        """Return cards dated to the month with their counters, repairs with no run, and a few wagons' readings."""
        world, size = self.world, self.world.wagons
        read = np.flatnonzero(self.random.random(size) < world.read_share * self.speed**world.reading_bias)
        wagon, day = np.repeat(read, 10), EARLIER_DAYS + self.random.integers(0, 365, 10 * read.size)
        counters = self.counter[wagon, day].round()
        form = np.full(wagon.size, Form.COUNTER, np.int8)
        readings = Readings(wagon.astype(np.int32), (day + self.first_day).astype(np.int32), counters, form)
        month = (self.card_day + self.first_day).astype("datetime64[D]").astype("datetime64[M]")
        month_start = month.astype("datetime64[D]").astype(float)
        cards = blank_table(
            Cards,
            wagon=self.card_wagon,
            id=np.arange(self.card_wagon.size, dtype=float),
            detected=clock.instants(month_start + 14, clock.NOON),
            month=month_start,
            counter=self.counter[self.card_wagon, self.card_day].round(),
        )
        kept = self.recorded_repairs()
        start = self._noon(self.repair_day[kept])
        repairs = blank_table(
            Repairs, wagon=self.repair_wagon[kept], start=start, finish=start, depot=np.ones(start.size, bool)
        )
        wagons = blank_table(
            Wagons, id=np.arange(size, dtype=float), model=np.ones(size), built=np.full(size, 12_000.0)
        )
        return Columns(wagons, readings, cards, repairs, blank_table(Idle, wagon=self.card_wagon[:0]))

    def recorded_repairs(self) -> Indexes:
        """Return the repairs since the records began and, if its date is known, each wagon's last one before."""
        since = self.repair_day >= EARLIER_DAYS
        is_last = np.append((np.diff(self.repair_wagon) != 0) | since[1:], True)
        return np.flatnonzero(since | (is_last & self.world.dated_repairs))

    def _noon(self, day: Indexes) -> Floats:
        return clock.instants((day + self.first_day).astype(float), clock.NOON)
