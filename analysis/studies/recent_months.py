"""The sums of a period's last 24 months, which add up over models."""

from copy import copy
from dataclasses import dataclass, fields, replace
from datetime import date
from typing import Any

import numpy as np

from analysis.observation.observed import Observation
from analysis.observation.time_budget import time_budget
from analysis.stats.estimate import Flags, Floats
from fleet import clock

MONTHS = 24
LEAST_COVERED = 0.8


@dataclass(frozen=True)
class RecentMonths:
    """Each array has one value a month, and the last month is that of the period's end."""

    uncouplings: Floats  # all cards
    cost: Floats
    failures_on_run: Floats  # ordinary ones, as are the hours of repair
    run_km: Floats
    wagons_with_run: Floats  # in service, with any run on record
    wagons_covered: Floats  # those of them whose known run spans the middle of the month
    work_hours: Floats  # both are zero for a model with no restoration times
    repair_hours: Floats

    def __add__(self, other: "RecentMonths") -> "RecentMonths":
        return RecentMonths(*(getattr(self, each.name) + getattr(other, each.name) for each in fields(self)))

    @property
    def flow_per_km(self) -> Floats:
        """NaN where readings are missing: the known run is then mostly that of the wagons that failed."""
        known = (self.run_km > 0) & (self.wagons_covered >= LEAST_COVERED * self.wagons_with_run)
        return np.divide(self.failures_on_run, self.run_km, out=np.full(MONTHS, np.nan), where=known)

    @property
    def k_g(self) -> Floats:
        whole = self.work_hours + self.repair_hours
        return np.divide(self.work_hours, whole, out=np.full(MONTHS, np.nan), where=whole > 0)


def month_starts(last: date) -> list[date]:
    """Return the first days of the months, and that of the month after them."""
    starts: list[date] = (np.datetime64(last, "M") + np.arange(1 - MONTHS, 2)).astype("datetime64[D]").tolist()
    return starts


def recent_months(observation: Observation, usual_hours: float | None) -> RecentMonths:
    """`usual_hours` is the mean restoration time, which cards without one are taken to last."""
    service, cards, selection = observation.service, observation.cards, observation.selection
    windows, runs = service.windows, service.runs
    days = np.array([clock.day_number(each) for each in month_starts(selection.to)], float)
    days = np.clip(days, clock.day_number(selection.from_), clock.day_number(selection.to) + 1)
    edges = clock.instants(days)

    def sums(chosen: Flags, weights: Floats | None = None) -> Floats:
        own = np.flatnonzero(chosen & (cards.detected >= edges[0]))
        month = np.searchsorted(edges, cards.detected[own], "right") - 1
        return np.bincount(month, None if weights is None else np.nan_to_num(weights[own]), MONTHS).astype(float)

    middles = (edges[:-1] + edges[1:])[:, None] / 2
    with_run = (windows.start <= middles) & (middles < windows.end) & (service.run_km > 0)
    covered = with_run & (service.is_paced | ((runs.first_known <= middles) & (middles <= runs.last_known)))
    since = windows.clipped(edges[0], np.inf)
    distinct, run_km = np.unique(edges), np.zeros(MONTHS)
    run_km[np.diff(edges) > 0] = np.sum([runs.between(each, distinct) for each in since.spells], axis=0)
    every_card = observation.for_purpose("all").counted
    return RecentMonths(
        sums(every_card),
        sums(every_card, cards.cost),
        sums(observation.counted_on_run),
        run_km,
        with_run.sum(axis=1).astype(float),
        covered.sum(axis=1).astype(float),
        *(np.zeros((2, MONTHS)) if usual_hours is None else _hours(observation, edges, usual_hours)),
    )


def _hours(observation: Observation, edges: Floats, usual_hours: float) -> Floats:
    """Return each month's hours of work and of repair, from a time budget of the stops that touch that month."""
    columns, windows, cards = observation.service.columns, observation.service.windows, observation.cards
    restored = cards.detected + clock.HOUR * np.nan_to_num(cards.restoration_hours, nan=usual_hours)
    restored = np.where(cards.in_repair, np.inf, restored)
    hours, month = np.zeros((2, MONTHS)), copy(observation.service)
    for index in np.flatnonzero(np.diff(edges)).tolist():
        start, end = edges[index : index + 2]
        own = np.flatnonzero((cards.detected < end) & (restored >= start))
        repairs, idle = (
            _rows(stops, np.flatnonzero((stops.start < end) & ~(stops.finish < start)))
            for stops in (columns.repairs, columns.idle)
        )
        month.columns = replace(columns, cards=_rows(cards, own), repairs=repairs, idle=idle)
        month.windows = windows.clipped(start, end)
        budget = time_budget(month, observation.selected[own], usual_hours)
        hours[:, index] = budget.work.sum(), budget.repair.sum()
    return hours


def _rows(records: Any, indexes: Any) -> Any:
    return replace(records, **{each.name: getattr(records, each.name)[indexes] for each in fields(records)})
