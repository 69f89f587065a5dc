"""A simulated fleet of the strategy benchmark, written as an office's files."""

from datetime import date, timedelta

import numpy as np

from benchmarks.strategy.fleets import DEPOT_NORM_KM, LIFE_KM, YEARLY_KM, simulate
from tests.records import load

END = date(2023, 12, 31)
COMPONENTS = {0: "body", 1: "wheelset", 9: "brake"}


def day(year):
    return END + timedelta(round(year * 365.25))


def store(fleet, *, counters=False, costs=True, inflation=0.0):
    """Store it as model M, and return its period. With `counters`, nothing is known of its earlier repairs."""
    records = simulate(fleet, 1)
    own, failures = records.histories, records.failures
    last = np.append(own.first[1:], True)
    pace = (own.observed_km / np.where(own.observed, own.exit_year - own.entry_year, 1))[own.observed]
    pace = np.bincount(own.wagon[own.observed], pace) / np.bincount(own.wagon[own.observed])
    reached = np.cumsum(own.length_km)
    before = reached - own.length_km
    began_km = 0 * before if counters else before - before[own.first][own.wagon]
    run = "run_since_repair_km" if counters else "run_km"

    def price(cost, year):
        return f"{cost * (1 + inflation) ** year:.0f}" if costs else ""

    wagons = [f"W{at},M,{day(-km / pace[at])}" for at, km in enumerate(np.bincount(own.wagon, own.length_km))]
    readings = [f"W{own.wagon[at]},{END},{began_km[at] + own.length_km[at]:.0f}" for at in np.flatnonzero(last)]
    repairs = []
    for at in np.flatnonzero(~last & (own.observed | (not counters))):
        kind, cost = ("overhaul", fleet.overhaul_cost) if own.after_overhaul[at + 1] else ("depot", fleet.depot_cost)
        on, km = day(own.exit_year[at]), began_km[at] + own.length_km[at]
        repairs.append(f"W{own.wagon[at]},{kind},{on} 13:00,{on} 19:00,{km:.0f},{price(cost, own.exit_year[at])}")
    years = own.year_at(failures.stretch, failures.run_km)
    cards = [
        f"W{own.wagon[at]},{day(year)} 08:00,{began_km[at] + km:.0f},{COMPONENTS[part]},{price(cost, year)}"
        for at, km, year, part, cost in zip(
            failures.stretch, failures.run_km, years, records.component, records.cost, strict=True
        )
        if 500 < km < own.length_km[at] - 500  # on the day of a repair, a date alone cannot say which came first
    ]
    tables = {
        "model,service_life_years,depot_norm_km,overhaul_norm_km": [
            f"M,{LIFE_KM / YEARLY_KM:.0f},{DEPOT_NORM_KM:.0f},{fleet.overhaul_norm_km:.0f}"
        ],
        "number,model,built_on": wagons,
        f"number,date,{run}": readings,
        f"number,kind,started_at,finished_at,{run},cost": repairs,
        f"number,detected_at,{run},component,cost": cards,
    }
    load(*("\n".join([head, *rows]) for head, rows in tables.items()))
    return {"from": day(-fleet.years).isoformat(), "to": END.isoformat()}
