"""When wagons come due at a given interval, and the overhauls and the budget that this makes."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Annotated

import numpy as np
from django.utils.translation import gettext_lazy as _

from analysis.observation.norms import service_ends
from analysis.observation.present import Present
from analysis.stats.estimate import Flags, Floats, Indexes
from analysis.studies.labels import Label, Unit
from analysis.studies.plans import planning
from fleet import clock

MOST_LISTED_OF_ONE = 60  # overhauls of one wagon; it bounds the work for a mistyped run


@dataclass(frozen=True)
class Programme:
    """Under one rule. The overdue wagons are no part of the overhauls or of their budget."""

    overhauls: Annotated[int, Label(_("Overhauls"))]
    budget: Annotated[float | None, Label(_("Budget"), Unit.MONEY)]
    overdue: Annotated[int, Label(_("Overdue"))]
    overdue_budget: Annotated[float | None, Label(_("Budget of the overdue"), Unit.MONEY)]


@dataclass(frozen=True)
class PlanMonth:
    place: Annotated[int, Label(_("Number in order"))]
    month: Annotated[date, Label(_("Month"))]
    overhauls: Annotated[int, Label(_("Overhauls"))]
    budget: Annotated[float | None, Label(_("Budget"), Unit.MONEY)]
    norm_overhauls: Annotated[int | None, Label(_("Overhauls by the norm"))]
    norm_budget: Annotated[float | None, Label(_("Budget by the norm"), Unit.MONEY)]


@dataclass(frozen=True)
class Schedule:
    """Of one model's wagons, at one interval."""

    present: Present
    interval_km: float
    wait: Floats  # for each wagon, the days until it is due: 0 if it is past the interval, NaN if not known
    overdue: Flags  # past the norm as well. These wagons have no place in the months.
    service_days: Floats  # until the end of its service, when its overhauls stop
    edges: Floats  # the days from the present on which the months begin
    cost: float | None

    @classmethod
    def of(cls, present: Present, interval: float, cost: float | None, edges: Floats) -> "Schedule":
        left, daily = interval - present.age, present.daily_km
        wait = np.divide(np.maximum(left, 0), daily, out=np.where(left > 0, np.inf, 0), where=daily > 0)
        wait[np.isnan(left + daily)] = np.nan
        ends = service_ends(present.past.service.columns.wagons, present.model)[present.wagons]
        service_days = np.where(np.isnan(ends), np.inf, ends - clock.day_number(present.past.selection.to) - 1)
        overdue = (wait == 0) & (present.age >= (present.model.overhaul_norm_km or np.inf)) & (service_days > 0)
        return cls(present, interval, wait, overdue, service_days, edges, cost)

    @cached_property
    def overhauls(self) -> Floats:
        """In each month. A wagon that comes due twice within the plan counts twice."""
        return np.diff([self.due_before(days).sum() for days in self.edges]).astype(float)

    def due_before(self, days: float) -> Indexes:
        """Count each wagon's overhauls that fall in so many days."""
        past = np.minimum(days, self.service_days) - self.wait
        due = (past > 0) & ~self.overdue
        cycles = np.ceil(np.where(due, past, 0) * np.nan_to_num(self.present.daily_km) / self.interval_km)
        return np.maximum(cycles, due).astype(np.intp)

    def due_between(self, first_day: float, day_after: float) -> tuple[Indexes, Floats]:
        """Return the wagon of each overhaul in these days, and the days until it."""
        done = self.due_before(first_day)
        counts = np.minimum(self.due_before(day_after) - done, MOST_LISTED_OF_ONE)
        wagon = np.repeat(np.arange(counts.size), counts)
        number = np.arange(wagon.size) + (done + counts - np.cumsum(counts))[wagon]
        later = np.divide(
            number * self.interval_km, self.present.daily_km[wagon], np.zeros(wagon.size), where=number > 0
        )
        return wagon, self.wait[wagon] + later

    def budget(self, overhauls: float) -> float | None:
        return overhauls * self.cost if self.cost else None if overhauls else 0.0


def programme(schedules: list[Schedule]) -> Programme | None:
    if not schedules:
        return None
    due, late = [each.overhauls.sum() for each in schedules], [each.overdue.sum() for each in schedules]
    return Programme(int(sum(due)), _budget(schedules, due), int(sum(late)), _budget(schedules, late))


def plan_month(place: int, first: date, plans: list[Schedule], norms: list[Schedule]) -> PlanMonth:
    due, by_norm = ([each.overhauls[place] for each in schedules] for schedules in (plans, norms))
    norm_count = int(sum(by_norm)) if norms else None
    return PlanMonth(place + 1, first, int(sum(due)), _budget(plans, due), norm_count, _budget(norms, by_norm))


def _budget(schedules: list[Schedule], counts: list[float]) -> float | None:
    """None if any part is not known: a sum of the rest would pass for the whole."""
    budgets = [each.budget(float(count)) for each, count in zip(schedules, counts, strict=True)]
    return None if None in budgets else planning.known_sum(budgets)
