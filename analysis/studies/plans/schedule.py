"""When wagons come due at a given interval, and the overhauls and the budget that this makes."""

from dataclasses import dataclass
from datetime import date
from typing import Annotated

import numpy as np
from django.utils.translation import gettext_lazy as _

from analysis.observation.present import Present
from analysis.stats.estimate import Floats
from analysis.studies.labels import Label, Unit
from analysis.studies.plans import planning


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
    wait: Floats  # for each wagon, the days until it is due: not above 0 if overdue, NaN if not known
    overhauls: Floats  # in each month
    cost: float | None

    @classmethod
    def of(cls, present: Present, interval: float, cost: float | None, edges: Floats) -> "Schedule":
        """`edges` are the days from the present on which the months begin."""
        left, daily = interval - present.age, present.daily_km
        wait = np.divide(left, daily, out=np.where(left > 0, np.inf, -np.inf), where=daily > 0)
        wait[np.isnan(left + daily)] = np.nan
        age, daily = present.age[wait > 0], daily[wait > 0]
        # A wagon that comes due twice within the plan counts twice.
        done = [np.maximum(np.ceil((age + daily * days) / interval) - 1, 0).sum() for days in edges]
        return cls(present, interval, wait, np.diff(done), cost)

    def budget(self, overhauls: float) -> float | None:
        return overhauls * self.cost if self.cost else None if overhauls else 0.0


def programme(schedules: list[Schedule]) -> Programme | None:
    if not schedules:
        return None
    due, late = [each.overhauls.sum() for each in schedules], [(each.wait <= 0).sum() for each in schedules]
    return Programme(int(sum(due)), _budget(schedules, due), int(sum(late)), _budget(schedules, late))


def plan_month(place: int, first: date, plans: list[Schedule], norms: list[Schedule]) -> PlanMonth:
    due, by_norm = ([each.overhauls[place] for each in schedules] for schedules in (plans, norms))
    norm_count = int(sum(by_norm)) if norms else None
    return PlanMonth(place + 1, first, int(sum(due)), _budget(plans, due), norm_count, _budget(norms, by_norm))


def _budget(schedules: list[Schedule], counts: list[float]) -> float | None:
    """None if any part is not known: a sum of the rest would pass for the whole."""
    budgets = [each.budget(float(count)) for each, count in zip(schedules, counts, strict=True)]
    return None if None in budgets else planning.known_sum(budgets)
