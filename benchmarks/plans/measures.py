"""Each plan against what then happens, over seeded fleets."""

from dataclasses import dataclass

import numpy as np

from analysis.stats.estimate import Floats
from analysis.stats.forecasts.capture import in_top
from analysis.studies.plans.backtest import TOP
from analysis.studies.plans.overhaul_plan import overhaul_plan
from analysis.studies.plans.spares import spares
from analysis.studies.plans.watch_list import watch_list
from benchmarks.plans.fleets import NORM_KM, NOW, SHARES, Fleet, Truth
from fleet import clock

SPARES_GOAL, COST_GOAL = 0.1, 0.02


@dataclass(frozen=True)
class SparesMeasure:
    parts: float  # that a fleet then used, on average
    bias: float
    total_within_goal: float
    last_year_within_goal: float  # taking last year's use as the forecast
    component_within_goal: float
    stock_sufficed: float


@dataclass(frozen=True)
class WatchMeasure:
    bias: float
    widest_gap: float  # between the mean chance and the share that failed, over the tenths by chance
    caught: float
    caught_by_age: float
    called_better: float


@dataclass(frozen=True)
class OverhaulMeasure:
    proven: float
    within_goal: float | None  # of those proven
    mean_excess: float | None
    worst_excess: float | None
    due_bias: float | None  # of the wagons due in the 24 months


def measure_spares(truth: Truth, fleets: int) -> SparesMeasure:
    forecast, stock, recent, used = np.zeros((4, fleets, SHARES.size))
    for seed in range(fleets):
        fleet = Fleet(truth, seed)
        for row in spares(fleet.observation()).components:
            place = seed, int(row.name or 0)
            forecast[place] = (row.demand and row.demand.value) or 0
            stock[place], recent[place] = row.stock or 0, row.recent_parts or 0
        cards, later = fleet.columns.cards, fleet.cards_within(365)
        used[seed] = np.bincount(cards.component[later].astype(int), cards.parts_count[later], SHARES.size)

    def within(forecast: Floats, used: Floats) -> float:
        return float((np.abs(forecast - used) <= SPARES_GOAL * used).mean())

    totals = used.sum(axis=1)
    return SparesMeasure(
        float(totals.mean()),
        float(forecast.sum() / used.sum() - 1),
        within(forecast.sum(axis=1), totals),
        within(recent.sum(axis=1), totals),
        within(forecast, used),
        float((used <= stock).mean()),
    )


def measure_watch_list(truth: Truth, fleets: int, days: int = 90) -> WatchMeasure:
    columns, better = [], 0
    for seed in range(fleets):
        fleet = Fleet(truth, seed)
        result = watch_list(fleet.observation(), str(days), limit=truth.wagons)
        wagon, chance, age = np.array([(each.wagon, each.chance, each.age or 0) for each in result.wagons]).T
        failures = np.bincount(fleet.columns.cards.wagon[fleet.cards_within(days)], minlength=truth.wagons)
        columns.append([chance, failures[wagon.astype(int)], in_top(chance, TOP), in_top(age, TOP)])
        better += bool(result.backtest and result.backtest.verdict == "better")
    chance, failures, listed, oldest = np.hstack(columns)
    failed, tenths = failures > 0, np.array_split(np.argsort(chance), 10)
    return WatchMeasure(
        float(chance.sum() / failed.sum() - 1),
        max(abs(float(chance[each].mean() - failed[each].mean())) for each in tenths),
        float(listed @ failures / failures.sum()),
        float(oldest @ failures / failures.sum()),
        better / fleets,
    )


def measure_overhauls(truth: Truth, fleets: int) -> OverhaulMeasure:
    least, excess, planned, came = truth.unit_cost(np.geomspace(1e4, 1e8, 20_000)).min(), [], 0, 0
    for seed in range(fleets):
        fleet = Fleet(truth, seed)
        result = overhaul_plan(fleet.observation())
        [model] = result.models
        if model.basis == "optimum" and model.interval_km and model.interval_km.value:
            excess.append(float(truth.unit_cost(np.array(model.interval_km.value)) / least - 1))
            planned += result.due_wagons
            came += _reaching(fleet, model.interval_km.value, clock.day_number(result.until) + 1)
    if not excess:
        return OverhaulMeasure(0, None, None, None, None)
    within = float(np.mean(np.array(excess) <= COST_GOAL))
    return OverhaulMeasure(len(excess) / fleets, within, float(np.mean(excess)), max(excess), planned / came - 1)


def _reaching(fleet: Fleet, age: float, end: float) -> int:
    """Count the wagons in service that will be past this age by the day `end`, except those already past the norm."""
    repairs, began = fleet.columns.repairs, np.zeros(fleet.truth.wagons)
    done = repairs.start < NOW * clock.DAY
    np.maximum.at(began, repairs.wagon[done], repairs.run[done])
    day, at_norm = (fleet.day_at(np.arange(began.size), began + each) for each in (age, NORM_KM))
    return int(((day < end) & (np.maximum(day, at_norm) >= NOW) & (fleet.retired >= NOW)).sum())
