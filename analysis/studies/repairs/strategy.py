"""When should this model be repaired? The cheapest schedule, from what each kind of repair is measured to renew."""

import math
from dataclasses import dataclass, field
from typing import Annotated

import numpy as np
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from analysis.observation.observed import Observation
from analysis.stats.estimate import Estimate
from analysis.stats.policies.repair_strategy import Choice, Costing, Price, Verdict
from analysis.stats.repairs.wear import FEWEST_FAILURES, Wear
from analysis.studies import cautions, notes
from analysis.studies.costs import Priced, cost_field, cost_label, price_notes, priced, prices_field
from analysis.studies.inputs import Number
from analysis.studies.labels import Label, Unit
from analysis.studies.notes import Message, Note
from analysis.studies.plans.planning import WholeWagonInputs
from analysis.studies.repairs.effects import Ageing, BeforeAndAfter, ComponentEffects, Measured
from analysis.studies.repairs.schedules import LifeSchedule, Outline, Rules, described, service_life_km, yearly_km
from analysis.studies.result import Result, common
from fleet import kinds

SHORTEST_KM, LONGEST_LIFE_KM, MOST_TRIED_OVERHAULS = 1000, 1e8, 100
FEWEST_REPAIRS = 5  # of a kind, for a schedule to rest on what it does
NOTABLE_SHARE = 0.2  # of the run
NOTABLE_TREND = 0.02  # a year
FAR_PAST = 1.25  # times the longest observed run with no overhaul
VERDICT_WORDS = {"change": _("change the schedule"), "keep": _("keep the norm"), "cannot_tell": _("cannot tell")}

notes.declare(
    warnings={
        "choose_model": _("A schedule is found for one model at a time. Choose a model."),
        "no_service_life": Message(
            _("The run of a wagon's whole life is not known. Enter the model's service life and runs, or type it."),
            asks_for=[kinds.MODELS],
        ),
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
        "history_assumed": Message(
            _(
                "For %(percent)s percent of the run, the wagon's last overhaul is not on record. Its earlier repairs "
                "are taken to have followed the fleet's present practice, and the intervals do not allow for that. "
                "Enter the dates of the last overhauls."
            ),
            asks_for=[kinds.WAGONS],
        ),
        "schedule_past_records": _(
            "The advice runs wagons up to %(advised)s km with no overhaul, and the records reach about %(seen)s km. "
            "Wear that begins later cannot be seen in them, so lengthen the run by steps, on a few wagons first."
        ),
        "repair_misfit": _(
            "After a repair, the observed flow departs from the fitted one by up to %(percent)s percent. Compare the "
            "two in the charts before you rely on the figures."
        ),
        "tried_past_norm": _("The schedule that you typed has a run between repairs that is longer than the norm."),
    },
    remarks={
        "repairs_follow_failures": _(
            "Wagons fail unusually often just before a planned repair, most likely because a failure is why they are "
            "sent for it. The last point before the repair then overstates the wear."
        ),
        "unknown_age.guessed": _(
            "For %(percent)s percent of the run, the run since the last planned repair is not on record. It is taken "
            "to be the fleet's usual one, since leaving those wagons out would overstate the flow."
        ),
    },
)


class StrategyInputs(WholeWagonInputs):
    carried = ("prices", "depot_cost", "overhaul_cost", "failure_cost")

    prices = prices_field()
    depot_cost = cost_field("depot_cost")
    overhaul_cost = cost_field("overhaul_cost")
    failure_cost = cost_field("failure_cost")
    life_km = Number(SHORTEST_KM, LONGEST_LIFE_KM, label=_("Run of a whole life"), unit=Unit.KM)
    try_interval_km = Number(SHORTEST_KM, label=_("Try a repair every"), unit=Unit.KM)
    try_overhauls = serializers.IntegerField(
        min_value=0, max_value=MOST_TRIED_OVERHAULS, default=None, label=_("Try so many overhauls")
    )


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


@dataclass(frozen=True, kw_only=True)
class Strategy(Advice, Priced, Result):
    life_km: Annotated[float | None, Label(_("Run of a whole life"), Unit.KM)]
    wagons: Annotated[int, Label(_("Wagons in service"))]
    depot_cost: Annotated[float | None, cost_label("depot_cost")]
    overhaul_cost: Annotated[float | None, cost_label("overhaul_cost")]
    failure_cost: Annotated[float | None, cost_label("failure_cost")]
    components: Annotated[list[ComponentEffects], Label(_("Components"))]
    modes: Annotated[list[Ageing], Label(_("Ways to fail"))]
    around_depot_repair: Annotated[BeforeAndAfter | None, Label(_("Around a depot repair"))]
    around_overhaul: Annotated[BeforeAndAfter | None, Label(_("Around an overhaul"))]

    @property
    def renewed_by_depot_repair(self) -> list[ComponentEffects]:
        return [each for each in self.components if each.mostly_renewed(each.depot_effect)]

    @property
    def renewed_by_overhaul(self) -> list[ComponentEffects]:
        return [each for each in self.components if each.mostly_renewed(each.overhaul_effect)]

    @property
    def compared(self) -> list[LifeSchedule]:
        """The schedules of the page's table."""
        is_norm = self.cheapest and self.norm and self.cheapest.repairs == self.norm.repairs
        return [each for each in (self.norm, None if is_norm else self.cheapest, self.tried) if each]

    @property
    def has_trend(self) -> bool:
        """Whether any component's flow changes notably with calendar time."""
        changes = [each.yearly_change for each in self.components if each.yearly_change]
        return any((each.lower or 0) > NOTABLE_TREND or (each.upper or 0) < -NOTABLE_TREND for each in changes)

    @property
    def lacks_costs(self) -> bool:
        return bool(self.codes & {"no_costs", "no_depot_cost", "no_overhaul_cost", "no_failure_cost"})


def strategy(
    observation: Observation,
    depot_cost: float | None = None,
    overhaul_cost: float | None = None,
    failure_cost: float | None = None,
    life_km: float | None = None,
    try_interval_km: float | None = None,
    try_overhauls: int | None = None,
) -> Strategy:
    measured, money, service = Measured.of(observation), observation.money, observation.service
    repairs, is_one_model = service.columns.repairs, len(observation.models) == 1
    depot, overhaul, failure = (
        Price(typed) if typed else Price.of(costs.with_downtime(chosen))
        for typed, costs, chosen in (
            (depot_cost, money.repairs, repairs.depot),
            (overhaul_cost, money.repairs, repairs.overhaul),
            (failure_cost, money.cards, observation.counted),
        )
    )
    life_km = life_km or (service_life_km(observation) if is_one_model else None)
    wagons = int((service.windows.present & (service.windows.end >= service.windows.end.max(initial=0))).sum())
    around = [measured.before_and_after(overhaul=each) for each in (False, True)]
    found, advice = _record_notes(measured, around), Advice()
    if not is_one_model:
        found.append(Note("choose_model"))
    elif not life_km:
        found.append(Note("no_service_life"))
    elif rules := Rules.of(observation, life_km, measured.records.practice):
        lacking = _lacking(measured, rules, depot, overhaul, failure)
        found += lacking
        if rules.from_practice:
            found.append(Note("norm_from_practice"))
        if lacking or not failure:
            norm = described(rules.schedules([]), 0)
            advice = Advice(advice=norm, norm=norm)
        else:
            components = _priced_components(measured, failure, is_typed=bool(failure_cost))
            costing = Costing(life_km, components, depot or Price(0), overhaul or Price(0))
            with_overhauls = bool(overhaul) and measured.repairs_seen(overhaul=True) >= FEWEST_REPAIRS
            tried = rules.nearest(try_interval_km, try_overhauls if with_overhauls else None)
            is_tried = bool(try_interval_km) or (try_overhauls is not None and with_overhauls)
            advice = _advise(observation, rules, costing, with_overhauls, tried if is_tried else None, wagons)
            found += _advice_notes(measured, advice)
            if is_tried and tried[0] < rules.limits.fewest_stretches(life_km, tried[1]):
                found.append(Note("tried_past_norm"))
    else:
        found.append(Note("no_schedule"))
    return Strategy(
        **vars(advice) | priced(observation) | common(observation, found + price_notes(observation, downtime=True)),
        life_km=life_km,
        wagons=wagons,
        depot_cost=depot.mean if depot else None,
        overhaul_cost=overhaul.mean if overhaul else None,
        failure_cost=failure.mean if failure else None,
        components=measured.components(),
        modes=measured.modes(),
        around_depot_repair=around[0],
        around_overhaul=around[1],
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


def _advise(
    observation: Observation,
    rules: Rules,
    costing: Costing,
    with_overhauls: bool,
    tried: tuple[int, int] | None,
    wagons: int,
) -> Advice:
    confidence, own = observation.selection.confidence, None
    choice = Choice.among(rules.allowed(with_overhauls), costing, confidence)
    saving, fleet_km = choice.savings[choice.best], wagons * (yearly_km(observation) or 0)
    norm, cheapest = described(choice.schedules, 0, costing), described(choice.schedules, choice.best, costing, saving)
    if tried:
        schedules = rules.schedules([tried])
        own = described(schedules, 1, costing, costing.savings(schedules, confidence)[1])
    return Advice(
        verdict=choice.verdict,
        advice=cheapest if choice.verdict == "change" else norm,
        norm=norm,
        cheapest=cheapest,
        tried=own,
        saving_per_km=saving,
        saving_per_year=Estimate(*((each or 0) * fleet_km for each in (saving.value, saving.lower, saving.upper))),
        records_needed=max(math.ceil(choice.records_needed), 2) if choice.verdict == "cannot_tell" else None,
        by_overhauls=[Outline.of(choice, row) for row in choice.by_overhauls.tolist()],
        by_interval=[Outline.of(choice, row) for row in choice.by_interval.tolist()[::-1]],
    )


def _record_notes(measured: Measured, around: list[BeforeAndAfter | None]) -> list[Note]:
    observation, records = measured.observation, measured.records
    found = cautions.run_notes(observation)
    if not records.cards.size:
        return found + cautions.sample_notes(0, observation)
    if (share := records.share_of(records.assumed)) > NOTABLE_SHARE:
        found.append(Note("history_assumed", {"percent": round(100 * share)}))
    if percent := round(100 * records.share_of(records.guessed)):
        found.append(Note("unknown_age", {"percent": percent}, case="guessed"))
    if misfit := max(each.misfit or 0 if each else 0 for each in around):
        found.append(Note("repair_misfit", {"percent": round(100 * misfit)}))
    if measured.effects.follows_failures:
        found.append(Note("repairs_follow_failures"))
    return found


def _advice_notes(measured: Measured, advice: Advice) -> list[Note]:
    histories = measured.records.histories
    seen_km = float(np.quantile((histories.virtual_ages(0, 1)[0] + histories.exit_km)[histories.observed], 0.99))
    if advice.verdict != "change" or not advice.advice or advice.advice.longest_cycle_km <= FAR_PAST * seen_km:
        return []
    parts = {"advised": int(round(advice.advice.longest_cycle_km, -4)), "seen": int(round(seen_km, -4))}
    return [Note("schedule_past_records", parts)]
