"""From one model's measured effects and mean costs to a verdict on its schedule."""

import math
from dataclasses import astuple, dataclass, field, replace
from typing import Annotated

import numpy as np
from django.utils.translation import gettext_lazy as _

from analysis.stats.estimate import Estimate
from analysis.stats.policies.repair_strategy import Choice, Costing, Price, Verdict
from analysis.stats.repairs.wear import FEWEST_FAILURES, Wear
from analysis.studies import notes
from analysis.studies.labels import Label, Unit
from analysis.studies.notes import Message, Note
from analysis.studies.repairs.effects import Measured
from analysis.studies.repairs.schedules import LifeSchedule, Outline, Rules, described, yearly_km
from fleet import kinds

FEWEST_REPAIRS = 5  # of a kind, for a schedule to rest on what it does
MOST_ASSUMED = 0.5  # of the run, for slow wear since an overhaul to count as measured
FAR_PAST = 1.25  # times the longest observed run with no overhaul
VERDICT_WORDS = {"change": _("change the schedule"), "keep": _("keep the norm"), "cannot_tell": _("cannot tell")}

notes.declare(
    warnings={
        "no_schedule": Message(
            _(
                "There is no usable norm to compare with, and too few years of repairs to stand in for one. Enter or "
                "check the model's norms."
            ),
            asks_for=[kinds.MODELS],
        ),
        "no_costs": Message(
            _("No cost is known. Enter costs on the planned repairs and the cards, or type them below."),
            asks_for=[kinds.REPAIRS],
        ),
        "norm_from_practice": Message(
            _("The model lacks a norm, so the fleet's mean run between such repairs stands in for it."),
            asks_for=[kinds.MODELS],
        ),
        "few_repairs": Message(
            _(
                "Too few wagons were observed after a planned repair to show what it does. Depot repairs: %(depot)s; "
                "overhauls: %(overhauls)s. Enter the earlier repairs, or lengthen the period."
            ),
            asks_for=[kinds.REPAIRS],
        ),
        "too_few_to_advise": Message(
            _("Failures with a known run: only %(count)s. A schedule needs at least %(least)s."), asks_for=[kinds.CARDS]
        ),
        "schedule_past_records": _(
            "The advice runs wagons up to %(advised)s km with no overhaul, and the records reach about %(seen)s km. "
            "Wear that begins later cannot be seen in them, so lengthen the run by steps, on a few wagons first."
        ),
        "overhauls_kept": _(
            "These records mostly lack the run since overhaul, so they cannot show slow wear. No schedule with fewer "
            "overhauls than the norm is considered."
        ),
        "tried_past_norm": _("The schedule that you typed has a run between repairs that is longer than the norm."),
    }
)


@dataclass(frozen=True)
class MeanCosts:
    depot: Price | None
    overhaul: Price | None
    failure: Price | None
    by_component: bool  # each component's failures cost their own mean, since no cost was typed


@dataclass(frozen=True)
class Advice:
    verdict: Annotated[Verdict, Label(_("Verdict"), words=VERDICT_WORDS)] = "cannot_tell"
    advice: Annotated[LifeSchedule | None, Label(_("Advice"))] = None  # the norm's, unless the verdict is `change`
    norm: Annotated[LifeSchedule | None, Label(_("Present norm"))] = None
    cheapest: Annotated[LifeSchedule | None, Label(_("Cheapest by the estimates"))] = None
    tried: Annotated[LifeSchedule | None, Label(_("Your schedule"))] = None
    # Of the cheapest against the norm.
    saving_per_km: Annotated[Estimate | None, Label(_("Saving"), Unit.UNIT_COST)] = None
    saving_per_year: Annotated[Estimate | None, Label(_("The fleet's saving a year"), Unit.MONEY)] = None
    records_needed: Annotated[int | None, Label(_("Times as many failures that would decide it"))] = None
    by_overhauls: Annotated[list[Outline], Label(_("Cost by the number of overhauls"))] = field(default_factory=list)
    by_interval: Annotated[list[Outline], Label(_("Cost by the run between repairs"))] = field(default_factory=list)


def advise(
    measured: Measured, life_km: float, costs: MeanCosts, typed: tuple[float | None, int | None], wagons: int
) -> tuple[Advice, list[Note]]:
    """`typed` is the run between repairs and the number of overhauls that the user wants to try, or blanks."""
    observation = measured.observation
    rules = Rules.of(observation, life_km, measured.records.practice)
    if rules is None:
        return Advice(), [Note("no_schedule")]
    found = [Note("norm_from_practice")] if rules.from_practice else []
    if (lacking := _lacking(measured, rules, costs.depot, costs.overhaul, costs.failure)) or not costs.failure:
        norm = described(rules.schedules([]), 0)
        return Advice(advice=norm, norm=norm), lacking + found
    components = _priced_components(measured, costs.failure, is_typed=not costs.by_component)
    # A kind of repair whose cost is not known is in none of the schedules.
    costing = Costing(life_km, components, costs.depot or Price(0), costs.overhaul or Price(0))
    with_overhauls = bool(costs.overhaul) and measured.repairs_seen(overhaul=True) >= FEWEST_REPAIRS
    confidence = observation.selection.confidence
    fewest_overhauls = rules.overhauls if measured.records.share_of(measured.records.assumed) > MOST_ASSUMED else 0
    if fewest_overhauls:
        found.append(Note("overhauls_kept"))
    choice = Choice.among(rules.allowed(fewest_overhauls, with_overhauls), costing, confidence)
    advice = _described(choice, costing, wagons * (yearly_km(observation) or 0))
    if typed != (None, None):
        stretches, overhauls = rules.nearest(typed[0], typed[1] if with_overhauls else None)
        schedules = rules.schedules([(stretches, overhauls)])
        advice = replace(advice, tried=described(schedules, 1, costing, costing.savings(schedules, confidence)[1]))
        if stretches < rules.limits.fewest_stretches(life_km, overhauls):
            found.append(Note("tried_past_norm"))
    return advice, _advice_notes(measured, advice) + found


def _described(choice: Choice, costing: Costing, fleet_yearly_km: float) -> Advice:
    saving = choice.savings[choice.best]
    norm, cheapest = described(choice.schedules, 0, costing), described(choice.schedules, choice.best, costing, saving)
    return Advice(
        verdict=choice.verdict,
        advice=cheapest if choice.verdict == "change" else norm,
        norm=norm,
        cheapest=cheapest,
        saving_per_km=saving,
        saving_per_year=Estimate(*((each or 0) * fleet_yearly_km for each in astuple(saving))),
        records_needed=max(math.ceil(choice.records_needed), 2) if choice.verdict == "cannot_tell" else None,
        by_overhauls=[Outline.of(choice, row) for row in choice.by_overhauls.tolist()],
        by_interval=[Outline.of(choice, row) for row in choice.by_interval.tolist()[::-1]],
    )


def _lacking(measured: Measured, rules: Rules, *prices: Price | None) -> list[Note]:
    """Say what a schedule cannot be costed without. The prices are of a depot repair, an overhaul and a failure."""
    failures, seen = measured.records.cards.size, [measured.repairs_seen(overhaul=each) for each in (False, True)]
    needed, codes = (
        (rules.with_depot_repairs, rules.overhauls, True),
        ("no_depot_cost", "no_overhaul_cost", "no_failure_cost"),
    )
    found = [Note(code) for code, price, used in zip(codes, prices, needed, strict=True) if used and not price]
    if len(found) == len(codes):
        found = [Note("no_costs")]
    if failures < FEWEST_FAILURES:
        found.append(Note("too_few_to_advise", {"count": failures, "least": FEWEST_FAILURES}))
    if any(used and count < FEWEST_REPAIRS for used, count in zip(needed, seen, strict=False)):
        found.append(Note("few_repairs", {"depot": seen[0], "overhauls": seen[1]}))
    return found


def _priced_components(measured: Measured, failure: Price, is_typed: bool) -> list[tuple[Wear, Price]]:
    """Pair each component's law with its own mean cost; with that of all failures if it has none, or one was typed."""
    observation, found = measured.observation, []
    for cards, laws in zip(measured.cards, measured.effects.components, strict=True):
        costs = np.full(cards.size, np.nan) if is_typed else observation.money.cards.with_downtime(cards)
        found.append((laws.by_cost(costs), Price.of(costs) or failure))
    return found


def _advice_notes(measured: Measured, advice: Advice) -> list[Note]:
    histories = measured.records.histories
    seen_km = float(np.quantile((histories.virtual_ages(0, 1)[0] + histories.exit_km)[histories.observed], 0.99))
    if advice.verdict != "change" or not advice.advice or advice.advice.longest_cycle_km <= FAR_PAST * seen_km:
        return []
    parts = {"advised": int(round(advice.advice.longest_cycle_km, -4)), "seen": int(round(seen_km, -4))}
    return [Note("schedule_past_records", parts)]
