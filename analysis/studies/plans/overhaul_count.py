"""Overhaul again or retire: after how many overhauls is a km cheapest?"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from django.utils.translation import gettext_lazy as _

from analysis.observation import overhauls
from analysis.observation.cuts import by_model
from analysis.observation.observed import Observation
from analysis.observation.overhauls import NumberedCycles
from analysis.observation.present import Present
from analysis.stats.estimate import Estimate, Floats, finite
from analysis.stats.lives.resource import Resource, cost_of_a_life, resource
from analysis.stats.policies.overhaul_count import CycleCosts, cycle_costs, obsolescence
from analysis.stats.samples import Lives, unwatched
from analysis.studies import cautions, notes
from analysis.studies.figures.overhaul import YEAR_DAYS, Overhaul, overhaul
from analysis.studies.figures.overhaul_decision import LEAST_COST
from analysis.studies.inputs import Number
from analysis.studies.notes import Note
from analysis.studies.plans import planning
from analysis.studies.plans.chances import fleet_law
from analysis.studies.plans.planning import joined
from analysis.studies.result import common

Verdict = Literal["minimum", "no_minimum", "no_costs", "no_data"]
Advice = Literal["overhaul", "retire", "inspect"]
MOST_CYCLES = 12
MOST_UNWATCHED = 0.1  # of a cycle's ages, for its cost to pass as whole
CLOSE = 0.02

notes.declare(
    warnings={
        "no_minimum.records": _(
            "The cost per km still falls at the last cycle that the records can judge, so they do not show when to "
            "retire. They may once more wagons have ended a later cycle."
        ),
        "too_few_cycles": _(
            "Models with too few finished cycles to compare: %(models)s. The first two cycles must each have been "
            "watched at all their ages, and ended by an overhaul or a write-off in at least three wagons. Enter the "
            "overhauls since the build with their runs, and the write-offs."
        ),
        "no_cycle_costs": _(
            "Models that lack a cost: %(models)s. Enter the price of the model, or type one, and the costs of its "
            "overhauls and failures."
        ),
        "close_call": _(
            "Models for which another number of overhauls costs within 2 percent of the least: %(models)s. The records "
            "cannot tell such costs apart."
        ),
        "overhauls_missing": _(
            "Wagons far past the norm with no overhaul on record: %(count)s (%(wagons)s). If they had one, their "
            "cycles are numbered wrongly and the first is too long. Enter the overhauls since the build."
        ),
        "lesser_repairs_free": _(
            "Models whose depot repairs or maintenance have no known cost: %(models)s. These count as free, so the "
            "cost per km is too low. Enter their costs."
        ),
    },
    remarks={
        "no_limiting_flow": _(
            "Models with no proven optimal run, and so no limiting flow to hold their wagons against: %(models)s."
        )
    },
)


class OverhaulCountInputs(planning.WholeWagonInputs):
    price = Number(LEAST_COST, label=_("Price of a new wagon"))
    obsolescence_percent = Number(0, 50, label=_("Yearly loss of productivity, percent"), default=0.0)
    gamma = Number(1, 99.999, label=_("γ, percent"), default=90.0)
    limit = planning.limit_field()


@dataclass(frozen=True)
class ModelDecision:
    model: str
    verdict: Verdict
    overhauls: int | None  # at the least unit cost; with no minimum, all that could be compared
    unit_cost: float | None
    next_overhaul_worth: float | None  # the most that one more may cost, if its cycle is like the last
    price: float | None
    repair_cost_coefficient: float | None  # over the life of the least unit cost
    yearly_repair_cost_coefficient: float | None
    limiting_flow: float | None
    wagons_past_limit: int | None


@dataclass(frozen=True)
class CycleRow:
    model: str
    overhauls: int  # before it
    ended: int
    written_off: int  # of those that ended
    unfinished: int
    cost: float | None  # the price, or the overhaul that begins it
    length_km: Estimate | None
    running_cost: float | None  # per km
    productivity: float | None = None
    unit_cost: float | None = None  # from the build to this cycle's end
    repair_cost_coefficient: float | None = None


@dataclass(frozen=True)
class Milestone:
    model: str
    overhaul: int | None  # None: write-off
    reached: int
    km: Resource
    years: Resource


@dataclass(frozen=True)
class WornWagon:
    wagon: int
    number: str
    model: str
    age: float
    overhauls: int
    history_factor: float
    flow: float
    limiting_flow: float
    advice: Advice | None  # None where the cycles give no answer


@dataclass(frozen=True)
class OverhaulCount(planning.Plan):
    price: float | None
    obsolescence_percent: float
    gamma: float
    limit: int
    models: list[ModelDecision]
    cycles: list[CycleRow]
    milestones: list[Milestone]
    wagons_past_limit: int | None
    wagons: list[WornWagon]

    @property
    def decided(self) -> list[ModelDecision]:
        return [each for each in self.models if each.overhauls is not None]


@dataclass(frozen=True)
class _Model:
    present: Present
    decision: ModelDecision
    cycles: list[CycleRow]
    milestones: list[Milestone]
    own_factor: Floats
    excess: Floats  # each wagon's flow over the limiting one; NaN if not known
    worn_from: float  # the age from which an overhaul is near its cheapest
    doubts: set[str]


def overhaul_count(
    observation: Observation,
    price: float | None = None,
    obsolescence_percent: float = 0.0,
    gamma: float = 90.0,
    limit: int = planning.LISTED,
) -> OverhaulCount:
    fleet = [each.without_guesses() for each in planning.presents(observation)]
    models = [
        _model(own, present, price, obsolescence_percent / 100, gamma)
        for present, own in zip(fleet, by_model(observation), strict=True)
        if own.service.windows.present.any()
    ]
    found = [Note("no_minimum", case="records")] * any(each.decision.verdict == "no_minimum" for each in models)
    for code in ("too_few_cycles", "no_cycle_costs", "close_call", "lesser_repairs_free", "no_limiting_flow"):
        if names := [each.decision.model for each in models if code in each.doubts]:
            found.append(Note(code, {"models": ", ".join(names)}))
    ids = joined([planning.never_overhauled(each, each.model.overhaul_norm_km or np.nan) for each in fleet])
    found += cautions.naming("overhauls_missing", observation, planning.places(observation, ids))
    past_limit = planning.known_sum([each.decision.wagons_past_limit for each in models])
    return OverhaulCount(
        **common(observation, found + cautions.age_notes(observation)),
        price=models[0].decision.price if len(models) == 1 else price,
        obsolescence_percent=obsolescence_percent,
        gamma=gamma,
        limit=limit,
        models=[each.decision for each in models],
        cycles=[row for each in models for row in each.cycles],
        milestones=[row for each in models for row in each.milestones],
        wagons_past_limit=None if past_limit is None else int(past_limit),
        wagons=_worn(observation, models, limit) if past_limit else [],
    )


def _model(observation: Observation, present: Present, price: float | None, loss: float, gamma: float) -> _Model:
    service, price = observation.service, price or float(present.model.price or 0) or None
    repair_costs = _repair_costs(observation)
    rows = _cycles(observation, price, np.nan_to_num(repair_costs))
    measured = next((place for place, row in enumerate(rows) if not row.length_km), len(rows))
    costed = next((place for place, row in enumerate(rows) if not row.cost or row.running_cost is None), len(rows))
    compared = rows[: min(measured, costed)]
    verdict: Verdict = "no_data" if measured < 2 else "no_costs"
    doubts = {"too_few_cycles"} if measured < 2 else set()
    doubts |= {"no_cycle_costs"} if costed < measured or not price else set()
    best = worth = None
    if compared:
        rows[: len(compared)], costs, next_worth = _costed(
            compared, loss, service.run_km.sum() / service.days_with_run.sum()
        )
        if np.isnan(repair_costs[overhauls.lesser_repairs(observation)[0]]).any():
            doubts.add("lesser_repairs_free")
        if len(compared) > 1:
            verdict, best = "minimum" if costs.has_minimum else "no_minimum", rows[costs.overhauls]
            doubts |= {"close_call"} if sorted(costs.unit_costs)[1] < (1 + CLOSE) * min(costs.unit_costs) else set()
            worth = None if costs.has_minimum else next_worth
    run = overhaul(observation, at=(0.0,))
    own_factor, excess, limiting_flow = _against_limit(present, run)
    doubts |= {"no_limiting_flow"} if limiting_flow is None else set()
    yearly = _yearly_cost(observation, repair_costs)
    decision = ModelDecision(
        model=present.model.name,
        verdict=verdict,
        overhauls=best.overhauls if best else None,
        unit_cost=best.unit_cost if best else None,
        next_overhaul_worth=worth,
        price=price,
        repair_cost_coefficient=best.repair_cost_coefficient if best else None,
        yearly_repair_cost_coefficient=yearly / price if price and yearly else None,
        limiting_flow=limiting_flow,
        wagons_past_limit=int((excess > 1).sum()) if limiting_flow else None,
    )
    worn_from = (run.optimum and run.optimum.band.lower) or 0
    return _Model(present, decision, rows, _milestones(observation, gamma), own_factor, excess, worn_from, doubts)


def _with_mean(costs: Floats) -> Floats:
    """Blanks take the mean of the rest. They stay blank if that is 0: zeros are often typed for "unknown"."""
    known = costs[~np.isnan(costs)]
    return np.where(np.isnan(costs), known.mean(), costs) if known.any() else np.full(costs.size, np.nan)


def _repair_costs(observation: Observation) -> Floats:
    repairs = observation.service.columns.repairs
    costs = repairs.cost.copy()
    for kind in (repairs.overhaul, repairs.depot, ~repairs.overhaul & ~repairs.depot):
        costs[kind] = _with_mean(costs[kind])
    return costs


def _yearly_cost(observation: Observation, repair_costs: Floats) -> float:
    """Of failures and planned repairs, per wagon."""
    windows, repairs = observation.service.windows, observation.service.columns.repairs
    spent = np.nansum(_with_mean(observation.cards.cost[observation.counted]))
    spent += np.nansum(repair_costs[windows.hold(repairs.wagon, repairs.start)])
    return float(spent / windows.days.sum() * YEAR_DAYS)


def _cycles(observation: Observation, price: float | None, repair_costs: Floats) -> list[CycleRow]:
    ages, cycles, service = observation.ages, NumberedCycles.of(observation), observation.service
    repairs, in_segment, repair_age = overhauls.lesser_repairs(observation)
    in_cycle = cycles.number[np.append(ages.segments.failure_segment, in_segment)]
    spent_at = np.append(ages.segments.failure_age, repair_age)
    spent = np.append(_with_mean(observation.cards.cost[ages.cards]), repair_costs[repairs])
    places, numbers = overhauls.numbered_overhauls(service)

    def row(number: int) -> CycleRow:
        own, paid = cycles.number == number, in_cycle == number
        lives, costs = cycles.lives.where(own), _with_mean(service.columns.repairs.cost[places[numbers == number]])
        length = resource(lives, 50, observation.selection.confidence).mean
        if length and unwatched(lives.entry, lives.age) > MOST_UNWATCHED * lives.age.max():
            length = None
        running = (
            cost_of_a_life(lives, spent_at[paid], spent[paid]) / length.value if length and length.value else np.nan
        )
        return CycleRow(
            model=observation.models[0].name,
            overhauls=number,
            ended=lives.failures,
            written_off=int(cycles.written_off[own].sum()),
            unfinished=lives.age.size - lives.failures,
            cost=(finite(costs.mean()) if costs.size else None) if number else price,
            length_km=length,
            running_cost=finite(running),
        )

    return [row(number) for number in range(min(cycles.number.max(initial=-1) + 1, MOST_CYCLES))]


def _costed(rows: list[CycleRow], yearly_loss: float, daily_km: float) -> tuple[list[CycleRow], CycleCosts, float]:
    """Also what one more cycle like the last is worth: its work at the last unit cost, less its running cost."""
    costs, lengths, running = np.array([[r.cost, r.length_km and r.length_km.value, r.running_cost] for r in rows]).T
    productivities = obsolescence(np.append(lengths, lengths[-1]) / daily_km / YEAR_DAYS, yearly_loss)
    productivity = productivities[:-1]
    found = cycle_costs(costs, lengths, productivity, running)
    filled = [
        replace(row, productivity=share, unit_cost=unit_cost, repair_cost_coefficient=spent / float(costs[0]) - 1)
        for row, share, unit_cost, spent in zip(rows, productivity.tolist(), found.unit_costs, found.spent, strict=True)
    ]
    return filled, found, max(float(lengths[-1] * (found.unit_costs[-1] * productivities[-1] - running[-1])), 0.0)


def _milestones(observation: Observation, gamma: float) -> list[Milestone]:
    places, numbers = overhauls.numbered_overhauls(observation.service)

    def milestone(number: int | None, by_run: Lives, by_time: Lives) -> Milestone:
        years = Lives(by_time.age / YEAR_DAYS, by_time.failed, by_time.entry / YEAR_DAYS)
        km, life = (resource(each, gamma, observation.selection.confidence) for each in (by_run, years))
        return Milestone(observation.models[0].name, number, max(by_run.failures, years.failures), km, life)

    found = [
        milestone(number, *overhauls.lives_to_overhaul(observation.service, places[numbers == number]))
        for number in range(1, min(numbers.max(initial=1), MOST_CYCLES) + 1)
    ]
    return [*found, milestone(None, *overhauls.lives_to_write_off(observation))]


def _against_limit(present: Present, decision: Overhaul) -> tuple[Floats, Floats, float | None]:
    """Each wagon's own factor, its flow over the limiting one, and that flow."""
    optimum, fit, blank = decision.optimum, decision.power_law, np.full(present.wagons.size, np.nan)
    law = fleet_law(present) if decision.is_firm else None
    if not (law and optimum and optimum.age.value and fit and fit.b.value):
        return blank, blank, None
    own = law.factors(present.wagons).mean
    with np.errstate(over="ignore"):
        return own, own * (present.age / optimum.age.value) ** (fit.b.value - 1), optimum.limiting_flow


def _worn(observation: Observation, models: list[_Model], limit: int) -> list[WornWagon]:
    columns = [[m.present.ids, m.present.age, m.present.renewals, m.own_factor, m.excess] for m in models]
    excess = joined([each.excess for each in models])
    worn = np.flatnonzero(excess > 1)
    worn = worn[np.argsort(-excess[worn], kind="stable")][:limit]
    table = np.hstack([np.array(each) for each in columns])[:, worn]
    model = np.repeat(np.arange(len(models)), [each.excess.size for each in models])[worn]

    def row(number: str, place: int, figures: list[float]) -> WornWagon:
        (wagon, age, done, own, over), decision = figures, models[place].decision
        limiting, advice = decision.limiting_flow or 0, _advice(models[place], age, int(done))
        return WornWagon(int(wagon), number, decision.model, age, int(done), own, over * limiting, limiting, advice)

    return list(map(row, observation.numbers(planning.places(observation, table[0])), model, table.T.tolist()))


def _advice(model: _Model, age: float, overhauls_done: int) -> Advice | None:
    if age < model.worn_from:
        return "inspect"  # its history puts it past the limit, and an overhaul takes away only age
    if overhauls_done < (model.decision.overhauls or 0):
        return "overhaul"
    return "retire" if model.decision.verdict == "minimum" else None
