"""The wagons of an overhaul plan, one by one."""

from dataclasses import dataclass
from datetime import date
from typing import Annotated

import numpy as np
from django.utils.translation import gettext_lazy as _

from analysis.observation.observed import Observation
from analysis.stats.estimate import Floats, Indexes
from analysis.studies.dates import dates, dates_of
from analysis.studies.labels import Label, Unit
from analysis.studies.plans import planning
from analysis.studies.plans.schedule import Schedule
from fleet import clock

FARTHEST_DAYS = 50 * clock.YEAR_DAYS


@dataclass(frozen=True)
class DueWagon:
    wagon: Annotated[int, Label(_("Wagon's id"))]
    number: Annotated[str, Label(_("Wagon number"))]
    model: Annotated[str, Label(_("Model"))]
    age: Annotated[float, Label(_("Age"), Unit.AGE)]
    interval_km: Annotated[float, Label(_("Run between overhauls"), Unit.KM)]
    daily_km: Annotated[float, Label(_("Daily run"), Unit.KM, decimals=0)]
    last_overhaul_on: Annotated[date | None, Label(_("Last overhaul"))]
    run_known_on: Annotated[date | None, Label(_("Run last known on"))]
    due_on: Annotated[date | None, Label(_("Due on"))]  # None if it is overdue
    norm_due_on: Annotated[date | None, Label(_("Due by the norm on"))]  # None if that is past, or over 50 years off
    past_norm: Annotated[bool, Label(_("Overdue by the norm"))]
    # Always false, since no overhaul is planned past the end of service. Programs written for 0.1.0 read it.
    outlives_service: Annotated[bool, Label(_("Its service life ends first"))] = False


def due_wagons(
    observation: Observation, schedules: list[tuple[Schedule, Schedule | None]], chosen: Indexes, wait: Floats
) -> list[DueWagon]:
    """Describe overhauls, given each model's plan with its norm.

    `chosen` are indexes into the wagons of all the plans together, and `wait` the days until each, NaN if overdue.
    """
    if not chosen.size:
        return []
    start, plans = clock.day_number(observation.selection.to) + 1, [plan for plan, _norm in schedules]

    def columns(plan: Schedule, norm: Schedule | None) -> Floats:
        present = plan.present
        known, unknown = present.runs.last_point[present.wagons], np.full(plan.wait.size, np.nan)
        by_norm = np.where(norm.overdue, -1, norm.wait) if norm else unknown
        return np.array([present.ids, present.age, present.daily_km, present.renewed, known, by_norm])

    ids, age, daily, renewed, known, norm_wait = np.hstack([columns(*each) for each in schedules])[:, chosen]
    model = np.repeat(np.arange(len(plans)), [each.wait.size for each in plans])[chosen]

    def due_on(wait: Floats) -> list[date | None]:
        return dates(np.where((wait >= 0) & (wait < FARTHEST_DAYS), start + np.floor(wait), np.nan))

    return list(
        map(
            DueWagon,
            ids.astype(int).tolist(),
            observation.numbers(planning.places(observation, ids)),
            [plans[place].present.model.name for place in model],
            age.tolist(),
            [plans[place].interval_km for place in model],
            daily.tolist(),
            dates_of(renewed),
            dates_of(known),
            due_on(wait),
            due_on(norm_wait),
            (norm_wait < 0).tolist(),
        )
    )
