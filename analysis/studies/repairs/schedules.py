"""The schedules that a model's norms allow, and how a result describes one."""

import math
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from django.utils.translation import gettext_lazy as _

from analysis.observation.norms import norms_of
from analysis.observation.observed import Observation
from analysis.stats.estimate import Estimate, Floats
from analysis.stats.policies.due_events import BUILD, OVERHAUL
from analysis.stats.policies.repair_strategy import Choice, Costing
from analysis.stats.policies.schedules import MOST_STRETCHES, Limits, Schedules, allowed_counts, stretches_within
from analysis.stats.repairs.unrecorded import Practice
from analysis.studies.labels import Label, Unit
from fleet import clock

LEAST_OF_CYCLE = 0.5  # that a wagon must be observed for, or the repairs on record reflect the fleet's ages
KIND_WORDS = {"depot": _("depot repair"), "overhaul": _("overhaul")}


@dataclass(frozen=True)
class Repair:
    run_km: Annotated[float, Label(_("Run since the build"), Unit.KM)]
    kind: Annotated[Literal["depot", "overhaul"], Label(_("Kind of repair"), words=KIND_WORDS)]


@dataclass(frozen=True)
class Outline:
    interval_km: Annotated[float, Label(_("Mean run between repairs"), Unit.KM)]
    depot_repairs: Annotated[int, Label(_("Depot repairs"))]
    overhauls: Annotated[int, Label(_("Overhauls"))]
    unit_cost: Annotated[float | None, Label(_("Unit cost"), Unit.UNIT_COST)]
    saving: Annotated[Estimate | None, Label(_("Saving against the norm"), Unit.UNIT_COST)]

    @classmethod
    def of(cls, choice: Choice, row: int) -> "Outline":
        return cls(*_counts(choice.schedules, row), float(choice.unit_costs[row]), choice.savings[row] if row else None)


@dataclass(frozen=True)
class LifeSchedule(Outline):
    longest_cycle_km: Annotated[float, Label(_("Longest run with no overhaul"), Unit.KM)]
    failures: Annotated[float | None, Label(_("Failures in a life"))]
    repairs: Annotated[list[Repair], Label(_("Repairs"))]

    @property
    def overhaul_km(self) -> float:
        """The mean run between overhauls."""
        return self.interval_km * (self.depot_repairs + self.overhauls + 1) / (self.overhauls + 1)


def described(
    schedules: Schedules, row: int, costing: Costing | None = None, saving: Estimate | None = None
) -> LifeSchedule:
    one = schedules.where(np.array([row]))
    *runs, life_km = np.cumsum(one.length_km[0]).tolist()
    repairs = [Repair(run, "overhaul" if one.ends_in_overhaul[0, at] else "depot") for at, run in enumerate(runs)]
    overhauls = [each.run_km for each in repairs if each.kind == "overhaul"]
    return LifeSchedule(
        *_counts(one, 0),
        unit_cost=float(costing.unit_costs(one)[0]) if costing else None,
        saving=saving,
        longest_cycle_km=float(np.diff([0, *overhauls, life_km]).max()),
        failures=float(costing.failures(one).sum()) if costing else None,
        repairs=repairs,
    )


def _counts(schedules: Schedules, row: int) -> tuple[float, int, int]:
    interval_km = float(schedules.length_km[row].sum() / schedules.stretches[row])
    return interval_km, int(schedules.depot_repairs[row]), int(schedules.overhauls[row])


def yearly_km(observation: Observation) -> float | None:
    service = observation.service
    days = float(service.days_with_run.sum())
    return (float(service.run_km.sum()) / days * clock.YEAR_DAYS or None) if days else None


def service_life_km(observation: Observation) -> float | None:
    """Return the model's service life, else its wagons' median one, times their mean yearly run."""
    wagons, yearly = observation.service.columns.wagons, yearly_km(observation)
    years = observation.models[0].service_life_years or _median(wagons.service_ends - wagons.built) / clock.YEAR_DAYS
    return years * yearly if yearly and years > 0 else None


@dataclass(frozen=True)
class Rules:
    """A model's norms as runs. Where it has none, the fleet's present practice stands in."""

    life_km: float
    limits: Limits
    overhauls: int  # in a life, by the norm
    with_depot_repairs: bool
    from_practice: bool

    @classmethod
    def of(cls, observation: Observation, life_km: float, practice: Practice) -> "Rules | None":
        """Return None if a norm is missing and the records are too short to stand in for it, or if it is absurd."""
        norms, monthly_km = norms_of(observation.models[0]), (yearly_km(observation) or np.nan) / 12
        own_km = _median(observation.service.columns.wagons.depot_norm_km)
        depot_km = np.fmin(np.where(np.isnan(norms.depot_km), own_km, norms.depot_km), norms.depot_months * monthly_km)
        overhaul_km = np.fmin(norms.overhaul_km, norms.overhaul_months * monthly_km)
        usual_depot_km = practice.repair_km if practice.has_depot_repairs else np.inf
        lacks_norm = np.array([np.isnan(depot_km).any(), np.isnan(overhaul_km).any()])
        stand_ins = np.array([usual_depot_km, practice.overhaul_km])[lacks_norm]
        stand_ins, run_km = stand_ins[np.isfinite(stand_ins)], observation.service.run_km
        if stand_ins.size and run_km[run_km > 0].mean() < LEAST_OF_CYCLE * stand_ins.max():
            return None
        depot_km = np.where(np.isnan(depot_km), usual_depot_km, depot_km)
        first, later = np.minimum(np.nan_to_num(overhaul_km[[BUILD, OVERHAUL]], nan=practice.overhaul_km), life_km)
        overhauls, has_depot = stretches_within(life_km - first, later), bool(np.isfinite(depot_km).any())
        limits = Limits(*np.minimum(depot_km, life_km).tolist())
        if not (has_depot or overhauls) or limits.fewest_stretches(life_km, overhauls) > MOST_STRETCHES:
            return None
        return cls(life_km, limits, overhauls, has_depot, bool(stand_ins.size))

    @property
    def norm(self) -> tuple[int, int]:
        return self.limits.fewest_stretches(self.life_km, self.overhauls), self.overhauls

    def schedules(self, counts: list[tuple[int, int]]) -> Schedules:
        """Build the norm's schedule, followed by one for each number of stretches and of overhauls."""
        return Schedules.even(self.life_km, self.limits, [self.norm, *counts])

    def allowed(self, fewest_overhauls: int, with_overhauls: bool) -> Schedules:
        counts = allowed_counts(self.life_km, self.limits, self.with_depot_repairs)
        most = math.inf if with_overhauls else 0
        return self.schedules([each for each in counts if each != self.norm and fewest_overhauls <= each[1] <= most])

    def nearest(self, interval_km: float | None, overhauls: int | None) -> tuple[int, int]:
        """Return the counts for a schedule that the user typed. What is left blank is the norm's."""
        if overhauls is None:
            overhauls = self.overhauls if self.with_depot_repairs else 0
        stretches = self.limits.fewest_stretches(self.life_km, overhauls)
        if interval_km:
            stretches = min(stretches_within(self.life_km, interval_km), MOST_STRETCHES)
        stretches = max(stretches, overhauls + 1)
        return stretches, overhauls if self.with_depot_repairs else stretches - 1


def _median(values: Floats) -> float:
    return float(np.median(values[values > 0])) if (values > 0).any() else math.nan
