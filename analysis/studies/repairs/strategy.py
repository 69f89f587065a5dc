"""When should this model be repaired? The cheapest schedule, from what each kind of repair is measured to renew."""

from dataclasses import dataclass
from typing import Annotated

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from analysis.observation.observed import Observation
from analysis.stats.policies.repair_strategy import Price
from analysis.studies import cautions, notes
from analysis.studies.costs import Priced, cost_field, cost_label, price_notes, priced, prices_field
from analysis.studies.inputs import Number
from analysis.studies.labels import Label, Unit
from analysis.studies.notes import Message, Note
from analysis.studies.plans.planning import WholeWagonInputs
from analysis.studies.repairs.advice import Advice, MeanCosts, advise
from analysis.studies.repairs.effects import Ageing, BeforeAndAfter, ComponentEffects, Measured
from analysis.studies.repairs.schedules import LifeSchedule, service_life_km
from analysis.studies.result import Result, common
from fleet import kinds

SHORTEST_KM, LONGEST_LIFE_KM, MOST_TRIED_OVERHAULS = 1000, 1e8, 100
NOTABLE_SHARE = 0.2  # of the run
NOTABLE_TREND = 0.02  # a year

notes.declare(
    warnings={
        "choose_model": _("A schedule is found for one model at a time. Choose a model."),
        "one_code": _(
            "This shows what repairs do to the failures of one code. A schedule must weigh all failures, so clear the "
            "fault code to find it."
        ),
        "no_service_life": Message(
            _("The run of a wagon's whole life is not known. Enter the model's service life and runs, or type it."),
            asks_for=[kinds.MODELS],
        ),
        "history_assumed": Message(
            _(
                "For %(percent)s percent of the run, the wagon's last overhaul is not on record. Its earlier repairs "
                "are taken to have followed the fleet's present practice, and the intervals do not allow for that. "
                "Enter the dates of the last overhauls."
            ),
            asks_for=[kinds.WAGONS],
        ),
        "repair_misfit": _(
            "After a repair, the observed flow departs from the fitted one by up to %(percent)s percent. Compare the "
            "two in the charts before you rely on the figures."
        ),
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
    rare = ("try_interval_km", "try_overhauls")

    prices = prices_field()
    depot_cost = cost_field("depot_cost")
    overhaul_cost = cost_field("overhaul_cost")
    failure_cost = cost_field("failure_cost")
    life_km = Number(SHORTEST_KM, LONGEST_LIFE_KM, label=_("Run of a whole life"), unit=Unit.KM)
    try_interval_km = Number(SHORTEST_KM, label=_("Try a repair every"), unit=Unit.KM)
    try_overhauls = serializers.IntegerField(
        min_value=0, max_value=MOST_TRIED_OVERHAULS, default=None, label=_("Try so many overhauls")
    )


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
    found, advice = _record_notes(measured, around) + cautions.gap_notes(observation), Advice()
    if not is_one_model:
        found.append(Note("choose_model"))
    elif observation.selection.fault_code:
        found.append(Note("one_code"))
    elif not life_km:
        found.append(Note("no_service_life"))
    else:
        prices = MeanCosts(depot, overhaul, failure, by_component=not failure_cost)
        advice, own_notes = advise(measured, life_km, prices, (try_interval_km, try_overhauls), wagons)
        found += own_notes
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
