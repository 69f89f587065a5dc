"""At what age is an overhaul cheapest?"""

from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from django.utils.translation import gettext_lazy as _

from analysis.observation.observed import Observation
from analysis.observation.segments import renewing
from analysis.stats.estimate import Floats
from analysis.stats.policies.overhaul_interval import Costs
from analysis.studies import cautions
from analysis.studies.costs import Priced, cost_field, price_notes, priced, prices_field
from analysis.studies.inputs import AgeInputs, Number
from analysis.studies.labels import Label, Unit
from analysis.studies.notes import Note
from analysis.studies.reliability.overhaul_decision import OverhaulDecision, decide
from analysis.studies.repairs.proof import failed_assumption
from analysis.studies.result import Result, common
from fleet import clock


class OverhaulInputs(AgeInputs):
    usual_purpose = "maintenance"
    carried = ("overhaul_cost", "failure_cost", "running_cost")

    prices = prices_field()
    overhaul_cost = cost_field("overhaul_cost")
    failure_cost = cost_field("failure_cost")
    running_cost = Number(0, label=_("Running cost"), unit=Unit.UNIT_COST, default=0.0)


@dataclass(frozen=True)
class Overhaul(OverhaulDecision, Priced, Result):
    proven: Annotated[bool, Label(_("The optimum is proven"))]

    @property
    def is_firm(self) -> bool:
        return self.proven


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
        overhaul_cost or observation.money.repairs.mean(renewals),
        failure_cost or observation.money.cards.mean(observation.counted),
        running_cost,
        at,
        hours=Costs(hours, mttr) if hours and mttr else None,
        norm_age=_norm_km(observation),
        yearly_age=float(service.run_km.sum()) / days * clock.YEAR_DAYS if days else None,
        run_error=observation.run_error,
    )
    notes = cautions.age_notes(observation) + cautions.sample_notes(decision.failures, observation)
    if len(observation.models) > 1:
        notes.append(Note("mixed_models"))
    if (selection.component or selection.fault_code) and not overhaul_cost:
        notes.append(Note("one_component"))
    notes += decision.notes
    is_firm = replace(decision, notes=notes).is_firm
    if failed := failed_assumption(observation, decision) if is_firm else None:
        notes.append(failed)
    shared = common(observation, notes + price_notes(observation, downtime=True)) | priced(observation)
    return Overhaul(**vars(decision) | shared, proven=is_firm and not failed)


def _known_mean(values: Floats) -> float | None:
    known = values[~np.isnan(values)]
    return float(known.mean()) if known.size else None


def _norm_km(observation: Observation) -> float | None:
    selection = observation.selection
    if selection.model is None or selection.scale != "km":
        return None
    [model] = observation.models
    return model.depot_norm_km if selection.cycle == "planned" else model.overhaul_norm_km
