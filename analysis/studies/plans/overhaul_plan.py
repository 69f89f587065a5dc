"""Which wagons are due for overhaul in each of the next 24 months, and what will that cost?"""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Annotated, Literal

import numpy as np
from django.utils.translation import gettext_lazy as _

from analysis.observation.cuts import by_model
from analysis.observation.observed import Observation
from analysis.observation.present import Present
from analysis.stats.estimate import Estimate, Floats, finite
from analysis.studies import cautions, notes
from analysis.studies.costs import Priced, cost_field, price_notes, priced, prices_field
from analysis.studies.inputs import Number
from analysis.studies.labels import Label, Unit
from analysis.studies.notes import Message, Note
from analysis.studies.plans import planning
from analysis.studies.plans.due_wagons import DueWagon, due_wagons
from analysis.studies.plans.planning import MONTHS, joined
from analysis.studies.plans.schedule import PlanMonth, Programme, Schedule, plan_month, programme
from analysis.studies.reliability.overhaul import Overhaul, overhaul
from analysis.studies.reliability.overhaul_decision import VERDICT_WORDS, Verdict
from analysis.studies.result import common
from fleet import clock, kinds

Basis = Literal["optimum", "given", "norm", "none"]
SHORTEST_KM = 1000

notes.declare(
    warnings={
        "planned_at_norm": _(
            "Models with no proven optimum, which stay at their present norm: %(models)s. The overhaul run of each "
            "says why."
        ),
        "not_planned": Message(
            _(
                "Models left out, since they have neither a proven optimum nor a norm: %(models)s. Enter the norm "
                "between overhauls, or type a run to plan at."
            ),
            asks_for=[kinds.MODELS],
        ),
        "no_norm": Message(
            _(
                "Models with no norm between overhauls: %(models)s. The norm's figures leave them out, so the totals "
                "cannot be compared. Enter their norms."
            ),
            asks_for=[kinds.MODELS],
        ),
        "no_budget": Message(
            _(
                "Models whose cost of an overhaul is not known: %(models)s. There is no total budget without it. "
                "Enter overhauls with their costs, or type one."
            ),
            asks_for=[kinds.REPAIRS],
        ),
        "never_overhauled": Message(
            _(
                "Wagons far past their due run with no overhaul on record: %(count)s (%(wagons)s). If they had one, "
                "enter it with its run: until then they count as overdue."
            ),
            asks_for=[kinds.REPAIRS],
        ),
        "saving_extrapolated": _(
            "Models whose norm lies far past the observed ages: %(models)s. Their saving rests on the law alone."
        ),
    }
)


class OverhaulPlanInputs(planning.OverhaulDecisionInputs):
    interval_km = Number(SHORTEST_KM, label=_("Run to plan at, km"))
    prices = prices_field()
    overhaul_cost = cost_field("overhaul_cost")
    failure_cost = cost_field("failure_cost")
    month = planning.month_field()
    limit = planning.limit_field()


BASIS_WORDS = {"optimum": _("optimum"), "given": _("given"), "norm": _("norm"), "none": _("none")}


@dataclass(frozen=True)
class ModelPlan:
    model: Annotated[str, Label(_("Model"))]
    wagons: Annotated[int, Label(_("Wagons"))]  # in service, of known age
    basis: Annotated[Basis, Label(_("Basis"), words=BASIS_WORDS)]
    verdict: Annotated[Verdict, Label(_("Verdict"), words=VERDICT_WORDS)]  # of its overhaul run
    interval_km: Annotated[Estimate | None, Label(_("Run between overhauls"), Unit.KM)]
    norm_km: Annotated[float | None, Label(_("Norm"), Unit.KM)]
    overhaul_cost: Annotated[float | None, Label(_("Cost of an overhaul"), Unit.MONEY)]
    plan: Annotated[Programme | None, Label(_("By the plan"))]
    norm: Annotated[Programme | None, Label(_("By the norm"))]
    # In the long run, failures included.
    saving_per_year: Annotated[float | None, Label(_("Saving per year"), Unit.MONEY)]


@dataclass(frozen=True)
class OverhaulPlan(Priced, planning.Plan):
    starts: Annotated[date, Label(_("From"))]
    until: Annotated[date, Label(_("Until"))]
    limit: Annotated[int, Label(_("Most rows listed"))]
    month: Annotated[int | None, Label(_("Month"))]
    plan: Annotated[Programme | None, Label(_("By the plan"))]
    norm: Annotated[Programme | None, Label(_("By the norm"))]
    saving_per_year: Annotated[float | None, Label(_("Saving per year"), Unit.MONEY)]
    # In service, but of unknown age or daily run, or of a model that is not planned.
    unplanned_wagons: Annotated[int, Label(_("Wagons that could not be planned"))]
    models: Annotated[list[ModelPlan], Label(_("Models"))]
    months: Annotated[list[PlanMonth], Label(_("Months"))]
    due_wagons: Annotated[int, Label(_("Overhauls due"))]  # of which `wagons` lists the first
    wagons: Annotated[list[DueWagon], Label(_("Wagons"))]
    overdue: Annotated[list[DueWagon], Label(_("Overdue"))]

    @property
    def departs_from_norm(self) -> bool:
        return any(each.basis in ("optimum", "given") for each in self.models)

    @property
    def compares_with_norm(self) -> bool:
        return self.departs_from_norm and self.norm is not None and "no_norm" not in self.codes


@dataclass(frozen=True)
class _Model:
    summary: ModelPlan
    plan: Schedule | None
    norm: Schedule | None
    doubts: set[str]  # the notes of its overhaul run, if it is planned at the optimum


def overhaul_plan(
    observation: Observation,
    interval_km: float | None = None,
    overhaul_cost: float | None = None,
    failure_cost: float | None = None,
    month: int | None = None,
    limit: int = planning.LISTED,
) -> OverhaulPlan:
    starts = observation.selection.to + timedelta(days=1)
    fleet = [each.without_guesses() for each in planning.presents(observation)]
    firsts = planning.month_starts(observation.selection.to)
    edges = np.maximum((firsts - np.datetime64(starts)).astype(float), 0)
    models = [
        _model(
            present,
            overhaul(own, overhaul_cost, failure_cost, at=(0.0,)),
            overhaul_cost or _paid(own),
            interval_km,
            edges,
        )
        for present, own in zip(fleet, by_model(observation), strict=True)
        if present.wagons.size
    ]
    planned = [each for each in models if each.plan and each.summary.wagons]
    schedules = [(each.plan, each.norm) for each in planned if each.plan]
    plans, norms = [plan for plan, _norm in schedules], [norm for _plan, norm in schedules if norm]
    wait = joined([each.wait for each in plans])
    low, high = edges[[month - 1, month] if month else [0, -1]]
    offsets, ahead = (
        np.cumsum([0, *(each.wait.size for each in plans)]),
        [each.due_between(low, high) for each in plans],
    )
    due = joined([offset + wagon for offset, (wagon, _days) in zip(offsets, ahead, strict=False)]).astype(np.intp)
    days, late = joined([days for _wagon, days in ahead]), np.flatnonzero(joined([each.overdue for each in plans]))
    soonest = np.argsort(days, kind="stable")[:limit]
    excess = joined([each.present.age / each.interval_km for each in plans])
    late = late[np.argsort(-excess[late], kind="stable")][:limit]
    found = _notes(observation, models, planned) + planning.present_notes(observation, fleet)
    return OverhaulPlan(
        **common(observation, found + price_notes(observation)) | priced(observation),
        starts=starts,
        until=firsts[-1].item() - timedelta(days=1),
        limit=limit,
        month=month,
        plan=programme(plans),
        norm=programme(norms),
        saving_per_year=planning.known_sum([each.summary.saving_per_year for each in planned]),
        unplanned_wagons=sum(each.wagons.size for each in fleet) - int((~np.isnan(wait)).sum()),
        models=[each.summary for each in models],
        months=[plan_month(place, firsts[place].item(), plans, norms) for place in range(MONTHS) if plans],
        due_wagons=sum(int((each.due_before(high) - each.due_before(low)).sum()) for each in plans),
        wagons=due_wagons(observation, schedules, due[soonest], days[soonest]),
        overdue=due_wagons(observation, schedules, late, np.full(late.size, np.nan)),
    )


def _paid(observation: Observation) -> float | None:
    """Return the mean cost of an overhaul for a budget, in which the days out of service have no place."""
    return observation.money.repairs.mean(observation.service.columns.repairs.overhaul, downtime=False) or None


def _model(present: Present, decision: Overhaul, cost: float | None, given_km: float | None, edges: Floats) -> _Model:
    norm_km = present.model.overhaul_norm_km or None
    optimum = decision.optimum if decision.proven and not given_km else None
    basis: Basis = "given" if given_km else "optimum" if optimum else "norm" if norm_km else "none"
    interval = (optimum.age_robust or optimum.age) if optimum else Estimate(given_km or norm_km)
    plan, norm = (Schedule.of(present, km, cost, edges) if km else None for km in (interval.value, norm_km))
    saving = decision.norm.saving if optimum and decision.norm else None
    summary = ModelPlan(
        model=present.model.name,
        wagons=int((~np.isnan(present.age + present.daily_km)).sum()),
        basis=basis,
        verdict=decision.verdict,
        interval_km=interval if plan else None,
        norm_km=norm_km,
        overhaul_cost=cost,
        plan=programme([plan] if plan else []),
        norm=programme([norm] if norm else []),
        saving_per_year=None if saving is None else finite(saving * present.daily_km.sum() * clock.YEAR_DAYS),
    )
    return _Model(summary, plan, norm, decision.codes if optimum else set())


def _notes(observation: Observation, models: list[_Model], planned: list[_Model]) -> list[Note]:
    named = {
        "planned_at_norm": [each for each in planned if each.summary.basis == "norm"],
        "not_planned": [each for each in models if not each.plan],
        "saving_extrapolated": [each for each in planned if "norm_past_records" in each.doubts],
        "no_norm": [each for each in planned if not each.norm],
        "no_budget": [each for each in planned if not each.summary.overhaul_cost],
    }
    found = notes.about_models({code: [each.summary.model for each in some] for code, some in named.items()})
    return found + planning.naming(
        "never_overhauled", observation, [_never_overhauled(m.norm) for m in planned if m.norm]
    )


def _never_overhauled(norm: Schedule) -> Floats:
    present = norm.present
    return present.ids[norm.overdue & (present.renewals == 0) & (present.age > cautions.FAR_PAST * norm.interval_km)]
