"""Which repair is due next for each wagon by its norms, and what will the repairs of the next 24 months cost?"""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Annotated, Literal, get_args

import numpy as np
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from analysis.observation.norms import DueState
from analysis.observation.observed import Observation
from analysis.observation.segments import LONGEST_YEARS
from analysis.stats.estimate import Flags, Floats, Indexes, finite
from analysis.stats.policies.due_events import BUILD, DEPOT, OVERHAUL, SERVICE_END, Events, later_events, next_events
from analysis.studies import notes
from analysis.studies.costs import Priced, cost_field, cost_label, price_notes, priced, prices_field
from analysis.studies.dates import dates
from analysis.studies.labels import Label, Unit
from analysis.studies.notes import Message, Note
from analysis.studies.plans import planning
from analysis.studies.plans.planning import MONTHS
from analysis.studies.repairs.schedules import KIND_WORDS
from analysis.studies.result import common
from fleet import clock, kinds

Kind = Literal["depot", "overhaul", "service_end"]
EVENT_WORDS = KIND_WORDS | {"service_end": _("end of service")}
MOST_NAMED = 8
LIMIT_WORDS = {"km": _("by run"), "calendar": _("by the calendar")}

notes.declare(
    warnings={
        "no_depot_norm": Message(
            _("Models with wagons that have no depot norm, in km or in months: %(models)s. Enter their norms."),
            asks_for=[kinds.MODELS],
        ),
        "no_depot_date": Message(
            _(
                "Wagons whose depot repair cannot be dated: %(count)s (%(wagons)s). The list and the budget lack it. "
                "Enter their last planned repair and a run reading."
            ),
            asks_for=[kinds.WAGONS, kinds.READINGS],
        ),
        "never_repaired": Message(
            _(
                "Old wagons that are overdue with no such repair on record: %(count)s (%(wagons)s). If they had one, "
                "enter it: until then they count as overdue."
            ),
            asks_for=[kinds.REPAIRS],
        ),
        "no_repair_budget": Message(
            _(
                "Models with repairs due whose cost is not known: %(models)s. There is no budget without it. Enter "
                "planned repairs with their costs, or type them."
            ),
            asks_for=[kinds.REPAIRS],
        ),
        "no_overhaul_norm": Message(
            _("Models with no overhaul norm, whose overhauls are therefore not planned: %(models)s."),
            asks_for=[kinds.MODELS],
        ),
    }
)


class DueInputs(planning.WholeWagonInputs):
    rare = ("purpose",)

    prices = prices_field()
    depot_cost = cost_field("depot_cost")
    overhaul_cost = cost_field("overhaul_cost")
    month = planning.month_field()
    limit = serializers.IntegerField(
        min_value=1, max_value=planning.WHOLE_LIST, default=None, label=_("Wagons to list")
    )


@dataclass(frozen=True)
class DueEvent:
    wagon: Annotated[int, Label(_("Wagon's id"))]
    number: Annotated[str, Label(_("Wagon number"))]
    model: Annotated[str, Label(_("Model"))]
    kind: Annotated[Kind, Label(_("What is due"), words=EVENT_WORDS)]
    by: Annotated[Literal["km", "calendar"], Label(_("Limit that comes first"), words=LIMIT_WORDS)]
    due_on: Annotated[date, Label(_("Due on"))]
    days_left: Annotated[int, Label(_("Days left"))]  # from the period's last day
    km_left: Annotated[float | None, Label(_("Left to the norm"), Unit.KM, decimals=0)]
    overdue: Annotated[bool, Label(_("Overdue"))]


@dataclass(frozen=True)
class Load:
    depot_repairs: Annotated[int, Label(_("Depot repairs"))]
    overhauls: Annotated[int, Label(_("Overhauls"))]
    service_ends: Annotated[int, Label(_("Ends of service"))]
    budget: Annotated[float | None, Label(_("Budget"), Unit.MONEY)]  # None if any repair's cost is not known

    @property
    def repairs(self) -> int:
        return self.depot_repairs + self.overhauls


@dataclass(frozen=True)
class MonthLoad(Load):
    place: Annotated[int, Label(_("Number in order"))]
    month: Annotated[date, Label(_("Month"))]


@dataclass(frozen=True)
class YearLoad(Load):
    year: Annotated[int, Label(_("Year"))]
    months: Annotated[int, Label(_("Months covered"))]


@dataclass(frozen=True)
class DueRepairs(Priced, planning.Plan):
    until: Annotated[date, Label(_("Until"))]
    month: Annotated[int | None, Label(_("Month listed"))]
    depot_cost: Annotated[float | None, cost_label("depot_cost")]  # None for several models, unless it was typed
    overhaul_cost: Annotated[float | None, cost_label("overhaul_cost")]
    overdue: Annotated[Load, Label(_("Overdue"))]  # no part of the months
    ahead: Annotated[Load, Label(_("In the months ahead"))]
    years: Annotated[list[YearLoad], Label(_("Calendar years"))]
    months: Annotated[list[MonthLoad], Label(_("Months"))]
    listable: Annotated[int, Label(_("Rows in the whole list"))]
    # Each wagon's next event, soonest first; with `month`, all the events of that month.
    wagons: Annotated[list[DueEvent], Label(_("Wagons"))]
    later: Annotated[list[DueEvent], Label(_("Later repairs"))]  # empty with `month`
    limit: Annotated[int | None, Label(_("Most rows listed"))]

    @property
    def on_page(self) -> list[DueEvent]:
        return self.wagons[: self.limit or planning.LISTED]


def due_repairs(
    observation: Observation,
    depot_cost: float | None = None,
    overhaul_cost: float | None = None,
    month: int | None = None,
    limit: int | None = None,
) -> DueRepairs:
    observation = observation.of_wagons_with_code().on_cycle("planned")
    fleet = planning.presents(observation)
    states = [DueState.of(each) for each in fleet if each.wagons.size]
    firsts = planning.month_starts(observation.selection.to)
    edges = np.maximum(firsts.astype(float), clock.day_number(observation.selection.to) + 1)
    nexts = [next_events(each.standing, each.norms) for each in states]
    laters = [
        later_events(each.standing, each.norms, first, edges[-1]) for each, first in zip(states, nexts, strict=True)
    ]
    events = Events.joined(_in_fleet(observation, states, nexts) + _in_fleet(observation, states, laters))
    is_next = np.arange(events.day.size) < sum(each.day.size for each in nexts)
    model = np.searchsorted(ids := np.sort([each.id for each in observation.models]), _model_ids(observation, events))
    prices = np.array([_prices(observation, each, depot_cost, overhaul_cost) for each in ids.tolist()]).reshape(-1, 4)
    cost = prices[model, events.kind]
    slot = np.searchsorted(edges, events.day, "right")  # 0 if overdue; past the last month if later or not known

    def load(chosen: Flags) -> Load:
        counts = np.bincount(events.kind[chosen], minlength=4).tolist()
        return Load(counts[DEPOT], counts[OVERHAUL], counts[SERVICE_END], finite(cost[chosen].sum()))

    def listed(chosen: Flags) -> list[DueEvent]:
        rows = np.flatnonzero(chosen)
        return described(observation, events.where(rows[np.argsort(events.day[rows], kind="stable")][:limit]))

    years = np.append(firsts[:-1].astype("datetime64[Y]").astype(int) + clock.EPOCH.year, 0)
    in_year, ahead = np.append(0, years)[slot], (slot > 0) & (slot <= MONTHS)
    shown = slot == month if month else is_next & ~np.isnan(events.day)
    unpriced = np.unique(_model_ids(observation, events)[np.isnan(cost) & (slot <= MONTHS)])
    found = _about_models("no_repair_budget", [each.name for each in observation.models if each.id in unpriced])
    found += _notes(observation, states, nexts) + planning.service_notes(observation, fleet) + price_notes(observation)
    shared = common(observation, found + planning.code_notes(observation))
    shared["notes"] = [note for note in shared["notes"] if note.code != "split_stops"]  # no figure here counts cards
    return DueRepairs(
        **shared | priced(observation),
        until=firsts[-1].item() - timedelta(days=1),
        month=month,
        depot_cost=finite(prices[0, DEPOT]) if ids.size == 1 else depot_cost,
        overhaul_cost=finite(prices[0, OVERHAUL]) if ids.size == 1 else overhaul_cost,
        overdue=load(slot == 0),
        ahead=load(ahead),
        years=[
            YearLoad(**vars(load(in_year == year)), year=year, months=int((years == year).sum()))
            for year in np.unique(years[:-1]).tolist()
        ],
        months=[MonthLoad(**vars(load(slot == at + 1)), place=at + 1, month=firsts[at].item()) for at in range(MONTHS)],
        listable=int(shown.sum()),
        wagons=listed(shown),
        later=[] if month else listed(~is_next),
        limit=limit,
    )


def described(observation: Observation, events: Events) -> list[DueEvent]:
    """Describe events that have a day. Their `wagon` is an index into the observation's wagons."""
    names, left = (
        {each.id: each.name for each in observation.models},
        events.day - clock.day_number(observation.selection.to),
    )
    return list(
        map(
            DueEvent,
            observation.service.columns.wagons.id[events.wagon].astype(int).tolist(),
            observation.numbers(events.wagon),
            map(names.__getitem__, _model_ids(observation, events).tolist()),
            np.array(get_args(Kind))[events.kind - DEPOT].tolist(),
            np.where(events.by_km, "km", "calendar").tolist(),
            dates(events.day),
            left.astype(int).tolist(),
            map(finite, events.km_left.tolist()),
            (left <= 0).tolist(),
        )
    )


def _model_ids(observation: Observation, events: Events) -> Indexes:
    return observation.service.columns.wagons.model[events.wagon].astype(np.intp)


def _in_fleet(observation: Observation, states: list[DueState], events: list[Events]) -> list[Events]:
    """Renumber each model's events from its own wagons in service to the observation's wagons."""
    return [
        replace(own, wagon=planning.places(observation, state.present.ids[own.wagon]))
        for state, own in zip(states, events, strict=True)
    ]


def _prices(observation: Observation, model: int, depot: float | None, overhaul: float | None) -> Floats:
    """Return what is paid for each kind of event, NaN where that is not known."""
    columns, costs = observation.service.columns, observation.money.repairs
    own, prices = columns.wagons.model[columns.repairs.wagon] == model, np.zeros(4)
    prices[DEPOT] = depot or costs.mean(own & columns.repairs.depot, downtime=False) or np.nan
    prices[OVERHAUL] = overhaul or costs.mean(own & columns.repairs.overhaul, downtime=False) or np.nan
    return prices


def _about_models(code: str, names: list[str]) -> list[Note]:
    return [Note(code, {"models": notes.first_few(names, MOST_NAMED)})] if names else []


def _notes(observation: Observation, states: list[DueState], nexts: list[Events]) -> list[Note]:
    without_norm, undated, never = [], [], []
    first_day = clock.day_number(observation.selection.from_)
    for state, events in zip(states, nexts, strict=True):
        now, norms, ids = state.standing, state.norms, state.present.ids
        going_on = ~(now.service_ends <= now.day)
        has_km = (now.own_norm_km > 0) | ~np.isnan(norms.depot_km[now.last_repair])
        has_months = ~np.isnan(norms.depot_months[now.last_repair])
        if (going_on & ~has_km & ~has_months).any():
            without_norm.append(state.present.model.name)
        dated = (has_km & ~np.isnan(now.since_repair_km + now.daily_km)) | (has_months & ~np.isnan(now.repaired_on))
        undated.append(ids[going_on & (has_km | has_months) & ~dated & ~(events.day < now.day)])
        is_overhaul, years = events.kind == OVERHAUL, (now.day - now.overhauled_on) / clock.YEAR_DAYS
        none_yet = np.where(is_overhaul, now.last_overhaul, now.last_repair) == BUILD
        is_old = years > np.where(is_overhaul, LONGEST_YEARS["overhaul"], LONGEST_YEARS["planned"])
        never.append(ids[going_on & (events.day < now.day) & none_yet & (is_old | (events.day < first_day))])
    found = _about_models("no_depot_norm", without_norm)
    unplanned = (each for each in states if np.isnan([each.norms.overhaul_km, *each.norms.overhaul_months]).all())
    found += _about_models("no_overhaul_norm", [each.present.model.name for each in unplanned])
    found += planning.naming("no_depot_date", observation, undated)
    return found + planning.naming("never_repaired", observation, never)
