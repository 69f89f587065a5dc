"""At what age is an overhaul cheapest?"""

from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext_lazy as _

from analysis.observation.observed import Observation
from analysis.observation.segments import renewing
from analysis.stats.estimate import Floats
from analysis.stats.policies.overhaul_interval import Costs
from analysis.studies import cautions
from analysis.studies.inputs import AgeInputs, Number
from analysis.studies.labels import Unit
from analysis.studies.notes import Note
from analysis.studies.reliability.overhaul_decision import LEAST_COST, OverhaulDecision, decide
from analysis.studies.result import Result, common
from fleet import clock


class OverhaulInputs(AgeInputs):
    usual_purpose = "maintenance"
    carried = ("overhaul_cost", "failure_cost", "running_cost")

    overhaul_cost = Number(LEAST_COST, label=_("Cost of an overhaul"), unit=Unit.MONEY)
    failure_cost = Number(LEAST_COST, label=_("Cost of a failure"), unit=Unit.MONEY)
    running_cost = Number(0, label=_("Running cost"), unit=Unit.UNIT_COST, default=0.0)


@dataclass(frozen=True)
class Overhaul(OverhaulDecision, Result):
    pass


def overhaul(
    observation: Observation,
    overhaul_cost: float | None = None,
    failure_cost: float | None = None,
    running_cost: float = 0.0,
    at: tuple[float, ...] | None = None,
) -> Overhaul:
    selection, service, segments = observation.selection, observation.service, observation.ages.segments
    repairs = service.columns.repairs
    renewals = renewing(repairs, selection.cycle)
    repair_hours = (repairs.finish - repairs.start)[renewals] / clock.HOUR
    hours = _known_mean(repair_hours[repair_hours > 0])  # a repair known only by its day is stored with no length
    mttr, days = observation.known_mean(observation.cards.restoration_hours), float(service.days_with_run.sum())
    decision = decide(
        segments,
        selection.confidence,
        overhaul_cost or _known_mean(repairs.cost[renewals]),
        failure_cost or observation.known_mean(observation.cards.cost),
        running_cost,
        at,
        hours=Costs(hours, mttr) if hours and mttr else None,
        norm_age=_norm_km(observation),
        yearly_age=float(service.run_km.sum()) / days * clock.YEAR_DAYS if days else None,
        run_error=observation.run_error,
    )
    notes = cautions.age_notes(observation) + cautions.sample_notes(decision.failures, observation)
    notes += [Note("mixed_models")] * (len(observation.models) > 1)
    notes += [Note("one_component")] * bool(selection.component and not overhaul_cost)
    return Overhaul(**vars(decision) | common(observation, notes + decision.notes))


def _known_mean(values: Floats) -> float | None:
    known = values[~np.isnan(values)]
    return float(known.mean()) if known.size else None


def _norm_km(observation: Observation) -> float | None:
    selection = observation.selection
    if selection.model is None or selection.scale != "km":
        return None
    [model] = observation.models
    return model.depot_norm_km if selection.cycle == "planned" else model.overhaul_norm_km
