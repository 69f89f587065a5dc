"""Overhaul again or retire: after how many overhauls is a km cheapest?"""

from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from django.utils.translation import gettext_lazy as _

from analysis.observation.cuts import by_model
from analysis.observation.observed import Observation
from analysis.observation.present import Present
from analysis.stats.laws.summary import USUAL_GAMMA
from analysis.studies import cautions, notes
from analysis.studies.costs import Priced, price_notes, priced, prices_field
from analysis.studies.inputs import Number, gamma_field
from analysis.studies.labels import Label, Unit
from analysis.studies.notes import Message, Note
from analysis.studies.plans import planning
from analysis.studies.plans.cycles import (
    CycleRow,
    cycle_rows,
    has_free_repairs,
    planned_costs,
    with_unit_costs,
    yearly_cost,
)
from analysis.studies.plans.milestones import Milestone, milestones
from analysis.studies.plans.worn_wagons import Wear, WornWagon, worn_wagons
from analysis.studies.reliability.overhaul import overhaul
from analysis.studies.reliability.overhaul_decision import LEAST_COST
from analysis.studies.result import common
from fleet import kinds

Verdict = Literal["minimum", "no_minimum", "no_costs", "no_data"]
CLOSE = 0.02
DOUBTS = (
    "too_few_cycles",
    "no_cycle_costs",
    "close_call",
    "lesser_repairs_free",
    "resources_unwatched",
    "no_limiting_flow",
)

notes.declare(
    warnings={
        "no_minimum.records": _(
            "The cost per km still falls at the last cycle that the records can judge, so they do not show when to "
            "retire. They may once more wagons have ended a later cycle."
        ),
        "too_few_cycles": Message(
            _(
                "Models with too few finished cycles to compare: %(models)s. The first two cycles must each have been "
                "watched at all their ages, and ended by an overhaul or a write-off in at least three wagons. Enter "
                "the overhauls since the build with their runs, and the write-offs."
            ),
            asks_for=[kinds.REPAIRS],
        ),
        "no_cycle_costs": Message(
            _(
                "Models that lack a cost: %(models)s. Enter the price of the model, or type one, and the costs of its "
                "overhauls and failures."
            ),
            asks_for=[kinds.MODELS, kinds.REPAIRS],
        ),
        "close_call": _(
            "Models for which another number of overhauls costs within 2 percent of the least: %(models)s. The records "
            "cannot tell such costs apart."
        ),
        "resources_unwatched": _(
            "Models in which no wagon was observed at some ages since the build: %(models)s. Their resources and "
            "service lives are those of wagons that came through these ages, and so may be too long."
        ),
        "lesser_repairs_free": Message(
            _(
                "Models whose depot repairs or maintenance have no known cost: %(models)s. These count as free, so "
                "the cost per km is too low. Enter their costs."
            ),
            asks_for=[kinds.REPAIRS],
        ),
    },
    remarks={
        "no_limiting_flow": _(
            "Models with no proven optimal run, and so no limiting flow to hold their wagons against: %(models)s."
        )
    },
)


class OverhaulCountInputs(planning.OverhaulDecisionInputs):
    prices = prices_field()
    price = Number(LEAST_COST, label=_("Price of a new wagon"), unit=Unit.MONEY)
    obsolescence_percent = Number(0, 50, label=_("Yearly loss of productivity, percent"), default=0.0)
    gamma = gamma_field()
    limit = planning.limit_field()


VERDICT_WORDS = {
    "minimum": _("the least cost is reached"),
    "no_minimum": _("the least cost is not reached"),
    "no_costs": _("costs are not known"),
    "no_data": _("too little data"),
}


@dataclass(frozen=True)
class ModelDecision:
    model: Annotated[str, Label(_("Model"))]
    verdict: Annotated[Verdict, Label(_("Verdict"), words=VERDICT_WORDS)]
    # At the least unit cost; with no minimum, all that could be compared.
    overhauls: Annotated[int | None, Label(_("Overhauls"))]
    unit_cost: Annotated[float | None, Label(_("Unit cost"), Unit.UNIT_COST)]
    # The most that one more may cost, if its cycle is like the last.
    next_overhaul_worth: Annotated[float | None, Label(_("Most that one more overhaul may cost"), Unit.MONEY)]
    price: Annotated[float | None, Label(_("Price"), Unit.MONEY)]
    # Over the life of the least unit cost.
    repair_cost_coefficient: Annotated[float | None, Label(_("Repair-cost coefficient"))]
    yearly_repair_cost_coefficient: Annotated[float | None, Label(_("Repair-cost coefficient, per year"), Unit.CHANCE)]
    limiting_flow: Annotated[float | None, Label(_("Limiting flow"), Unit.FLOW, symbol="ω(T*)", digits=2)]
    wagons_past_limit: Annotated[int | None, Label(_("Wagons past the limiting flow"))]


@dataclass(frozen=True)
class OverhaulCount(Priced, planning.Plan):
    price: Annotated[float | None, Label(_("Price"), Unit.MONEY)]
    obsolescence_percent: Annotated[float, Label(_("Yearly loss of productivity, percent"))]
    gamma: Annotated[float, Label(_("Percentage γ"))]
    limit: Annotated[int, Label(_("Most rows listed"))]
    models: Annotated[list[ModelDecision], Label(_("Models"))]
    cycles: Annotated[list[CycleRow], Label(_("Cycles"))]
    milestones: Annotated[list[Milestone], Label(_("Resource and service life"))]
    wagons_past_limit: Annotated[int | None, Label(_("Wagons past the limiting flow"))]
    wagons: Annotated[list[WornWagon], Label(_("Wagons"))]

    @property
    def decided(self) -> list[ModelDecision]:
        return [each for each in self.models if each.overhauls is not None]


@dataclass(frozen=True)
class _Model:
    decision: ModelDecision
    cycles: list[CycleRow]
    milestones: list[Milestone]
    wear: Wear | None
    doubts: set[str]


def overhaul_count(
    observation: Observation,
    price: float | None = None,
    obsolescence_percent: float = 0.0,
    gamma: float = USUAL_GAMMA,
    limit: int = planning.LISTED,
) -> OverhaulCount:
    fleet = [each.without_guesses() for each in planning.presents(observation)]
    models = [
        _model(own, present, price, obsolescence_percent / 100, gamma)
        for present, own in zip(fleet, by_model(observation), strict=True)
        if own.service.windows.present.any()
    ]
    found = []
    if any(each.decision.verdict == "no_minimum" for each in models):
        found.append(Note("no_minimum", case="records"))
    found += notes.about_models({code: [m.decision.model for m in models if code in m.doubts] for code in DOUBTS})
    past_limit = planning.known_sum([each.decision.wagons_past_limit for each in models])
    return OverhaulCount(
        **common(observation, found + cautions.age_notes(observation) + price_notes(observation, downtime=True)),
        **priced(observation),
        price=models[0].decision.price if len(models) == 1 else price,
        obsolescence_percent=obsolescence_percent,
        gamma=gamma,
        limit=limit,
        models=[each.decision for each in models],
        cycles=[row for each in models for row in each.cycles],
        milestones=[row for each in models for row in each.milestones],
        wagons_past_limit=None if past_limit is None else int(past_limit),
        wagons=worn_wagons(observation, [each.wear for each in models if each.wear], limit) if past_limit else [],
    )


def _model(observation: Observation, present: Present, price: float | None, loss: float, gamma: float) -> _Model:
    service, price = observation.service, price or float(present.model.price or 0) or None
    repair_costs = planned_costs(observation)
    rows, yearly = cycle_rows(observation, price, np.nan_to_num(repair_costs)), yearly_cost(observation, repair_costs)
    measured = next((place for place, row in enumerate(rows) if not row.length_km), len(rows))
    costed = next((place for place, row in enumerate(rows) if not row.cost or row.running_cost is None), len(rows))
    compared = rows[: min(measured, costed)]
    verdict: Verdict = "no_data" if measured < 2 else "no_costs"
    doubts = {"too_few_cycles"} if measured < 2 else set()
    doubts |= {"no_cycle_costs"} if costed < measured or not price or yearly is None else set()
    if (compared or (price and yearly)) and has_free_repairs(observation, repair_costs):
        doubts.add("lesser_repairs_free")
    best = worth = None
    if compared:
        daily_km = service.run_km.sum() / service.days_with_run.sum()
        rows[: len(compared)], costs, next_worth = with_unit_costs(compared, loss, daily_km)
        if len(compared) > 1:
            verdict, best = "minimum" if costs.has_minimum else "no_minimum", rows[costs.overhauls]
            doubts |= {"close_call"} if sorted(costs.unit_costs)[1] < (1 + CLOSE) * min(costs.unit_costs) else set()
            worth = None if costs.has_minimum else next_worth
    wear = Wear.of(present, overhaul(observation, at=(0.0,)), best.overhauls if best else 0, verdict == "minimum")
    doubts |= set() if wear else {"no_limiting_flow"}
    reached, has_gaps = milestones(observation, gamma)
    doubts |= {"resources_unwatched"} if has_gaps else set()
    decision = ModelDecision(
        model=present.model.name,
        verdict=verdict,
        overhauls=best.overhauls if best else None,
        unit_cost=best.unit_cost if best else None,
        next_overhaul_worth=worth,
        price=price,
        repair_cost_coefficient=best.repair_cost_coefficient if best else None,
        yearly_repair_cost_coefficient=yearly / price if price and yearly else None,
        limiting_flow=wear.limiting_flow if wear else None,
        wagons_past_limit=int((wear.excess > 1).sum()) if wear else None,
    )
    return _Model(decision, rows, reached, wear, doubts)
