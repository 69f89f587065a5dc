"""The wagons' service in the last months of a period, by month and age.

Readings come months late, and until they do, only the wagons that failed have a known run. So here alone the run is
carried past its known points, at the wagon's recent pace.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from analysis.observation.observed import Observation
from analysis.observation.points import AT_ONCE
from analysis.observation.service import Service
from analysis.observation.timeline import laid_out
from analysis.observation.windows import Windows
from analysis.stats.estimate import Floats, Indexes
from fleet import clock

AGE_STEP, AGE_BINS = 0.1, 240  # of the log of age; one more bin holds the unknown ages
LOG_AGES = AGE_STEP * (np.arange(AGE_BINS) + 0.5)
PACE_DAYS, LEAST_PACE_DAYS = 365, 60
HALF_MONTH_DAYS = 15


@dataclass(frozen=True)
class Months:
    months: NDArray[np.datetime64]
    by_run: bool  # exposure is km; else, with no run known, wagon-days
    exposure: Floats  # months by age bins
    cards: Indexes  # the counted cards of these months
    card_month: Indexes
    card_bin: Indexes

    def weighed(self, slope: float) -> Floats:
        """Each month's exposure, with that at age T counting as T^slope. An unknown age counts as the mean one."""
        aged, logs = self.exposure[:, :AGE_BINS], slope * LOG_AGES
        if not aged.any():
            return self.exposure[:, AGE_BINS]
        weighed = aged @ np.exp(logs - logs.max())
        return weighed * aged.sum() / weighed.sum() + self.exposure[:, AGE_BINS]


def last_months(observation: Observation, most: int) -> Months:
    """They start after the month of the wagons' first card, since cards may not have been kept until some day of it."""
    selection, service, cards = observation.selection, observation.service, observation.cards
    last = np.datetime64(selection.to, "M")
    detected = cards.detected[~cards.excluded]
    kept_from = clock.days(detected.min(keepdims=True))[0] if detected.size else clock.day_number(selection.to)
    first = max(np.datetime64(selection.from_, "M"), np.datetime64(clock.numbered_day(kept_from), "M") + 1)
    months = np.arange(min(max(first, last - most + 1), last + 1), last + 2)
    edges = clock.instants(months.astype("datetime64[D]").astype(float))
    counted = np.flatnonzero(observation.counted & (cards.detected >= edges[0]))
    card_month = np.searchsorted(edges, cards.detected[counted], "right") - 1

    pace = _daily_km(service)
    aged = observation if pace is not None else replace(observation, selection=replace(selection, scale="days"))
    cycles, everyone = aged.ages.cycles, np.arange(service.windows.start.size)
    cycle_keys = laid_out(cycles.wagon, cycles.begin)
    origins = cycles.origin / clock.DAY if pace is None else cycles.origin
    origins = origins if pace is None else np.where(np.isnan(service.run_to[cycles.wagon]), np.nan, origins)
    youngest = HALF_MONTH_DAYS * (1 if pace is None else max(float(pace.mean()), 1))

    exposure, card_bin = np.zeros((months.size - 1, AGE_BINS + 1)), np.zeros(counted.size, np.intp)
    positions = _positions(service, service.windows, edges, pace)
    parts = [_positions(service, each, edges, pace) for each in service.windows.parts] or [positions]
    for month in range(months.size - 1):
        start, end = positions[month : month + 2]
        middle = np.clip(edges[month : month + 2].mean(), service.windows.start, service.windows.end)
        age = (start + end) / 2 - origins[np.searchsorted(cycle_keys, laid_out(everyone, middle)) - 1]
        known_bin = np.minimum(np.log(np.fmax(age, youngest)) // AGE_STEP, AGE_BINS - 1).astype(np.intp)
        bins, own = np.where(np.isnan(age), AGE_BINS, known_bin), card_month == month
        served = np.sum([np.maximum(each[month + 1] - each[month], 0) for each in parts], axis=0)
        exposure[month] = np.bincount(bins, served, AGE_BINS + 1)
        card_bin[own] = bins[cards.wagon[counted[own]]]
    return Months(months[:-1], pace is not None, exposure, counted, card_month, card_bin)


def _daily_km(service: Service) -> Floats | None:
    """Each wagon's pace over its last known year, or the fleet's where too little is known. None if no wagon's is."""
    runs, everyone = service.runs, np.arange(service.windows.start.size)
    last = np.minimum(runs.last_known, service.windows.end)
    first = np.maximum(last - PACE_DAYS * clock.DAY, runs.first_known)
    days = (last - first) / clock.DAY
    known = (days >= LEAST_PACE_DAYS) & service.windows.present
    km = runs.nearest(everyone[known], last[known]) - runs.nearest(everyone[known], first[known])
    if not km.any():
        return None
    pace = np.full(everyone.size, km.sum() / days[known].sum())
    pace[known] = km / days[known]
    return pace


def _positions(service: Service, windows: Windows, moments: Floats, pace: Floats | None) -> Floats:
    """Moments by wagons: the run at the moment, moved inside the window; with no pace, the day."""
    runs = service.runs
    if pace is None:
        return np.clip(moments[:, None], windows.start, windows.end) / clock.DAY
    positions = np.empty((moments.size, pace.size))
    # Wagon by wagon, as the points lie, is several times quicker to search than moment by moment.
    for block in np.array_split(np.arange(pace.size), positions.size // AT_ONCE + 1):
        wagon = np.repeat(block, moments.size)
        within = np.clip(np.tile(moments, block.size), windows.start[wagon], windows.end[wagon])
        beyond = within - np.nan_to_num(np.clip(within, runs.first_known[wagon], runs.last_known[wagon]))
        run = np.nan_to_num(runs.nearest(wagon, within)) + pace[wagon] * beyond / clock.DAY
        positions[:, block] = run.reshape(-1, moments.size).T
    return positions
