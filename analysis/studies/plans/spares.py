"""How many parts of each component will be needed, and what do failures take in labour and money?"""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Annotated

import numpy as np
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from analysis.observation.columns import Cards
from analysis.observation.lives import life_sample
from analysis.observation.observed import Observation
from analysis.observation.present import Present
from analysis.observation.split_stops import stops
from analysis.stats.estimate import Estimate, Flags, Floats, Indexes
from analysis.stats.forecasts.calendar_effects import Effect
from analysis.stats.forecasts.demand import Demand, failures_ahead
from analysis.stats.forecasts.fleet_law import NOTABLE_RISE, FleetLaw
from analysis.stats.forecasts.outlook import Outlook
from analysis.stats.forecasts.replacements import renewal_law, replacements_ahead
from analysis.stats.laws.families import LawName
from analysis.stats.samples import Segments
from analysis.studies import cautions, notes
from analysis.studies.causes.alerts import Alert, current_alerts
from analysis.studies.causes.weak_spots import NOTABLY_BLANK
from analysis.studies.components import OfComponent, names_of
from analysis.studies.costs import Priced, price_notes, priced, prices_field
from analysis.studies.inputs import Number
from analysis.studies.labels import Label, Unit
from analysis.studies.notes import Message, Note
from analysis.studies.plans import planning
from analysis.studies.reliability.law_labels import LAW_TITLES
from analysis.units import PER_KM
from fleet import clock, kinds

NO_COMPONENT = -1
MANY_PARTS = 100  # on one card

notes.declare(
    warnings={
        "on_alert": _(
            "Some components are on alert. Their forecast, stock and cost rest on the whole period, and hold only if "
            "the rise passes. Find its cause, or stock for the rate of the alert."
        ),
        "components_missing": Message(
            _(
                "Of the cards, %(percent)s percent name no component, so the demand for each component is too low. "
                "Enter the components on the cards, or on their fault codes."
            ),
            asks_for=[kinds.FAULT_CODES],
        ),
        "many_parts": _(
            "Wagons with over 100 parts on one card: %(count)s (%(wagons)s). If the number is mistyped, it distorts "
            "the demand and the stock."
        ),
        "norms_incomplete": Message(
            _(
                "Some components have no card with its labour or its cost, so the totals leave them out. Enter labour "
                "and costs on the cards."
            ),
            asks_for=[kinds.CARDS],
        ),
    },
    remarks={"parts_assumed": _("Cards with no number of parts: %(count)s. Each is taken to need one part.")},
)


class SparesInputs(planning.ForecastInputs):
    prices = prices_field()
    months = serializers.IntegerField(min_value=1, max_value=24, default=12, label=_("Months ahead"))
    probability = Number(0.5, 0.9999, label=_("Chance that the stock suffices"), default=0.95)


@dataclass(frozen=True)
class Outlay:
    """Of labour hours, or of money."""

    per_100000_km: Annotated[float | None, Label(_("Per 100,000 km"), Unit.OUTER)]
    per_wagon_year: Annotated[float | None, Label(_("Per wagon-year"), Unit.OUTER)]
    ahead: Annotated[float | None, Label(_("Over the horizon"), Unit.OUTER, digits=2)]


@dataclass(frozen=True)
class ComponentDemand(OfComponent):
    cards: Annotated[int, Label(_("Cards"))]
    parts_per_card: Annotated[float, Label(_("Parts per card"), decimals=2)]
    # In as long a time before the period's end.
    recent_parts: Annotated[float | None, Label(_("Parts used in as long a time before"), decimals=0)]
    demand: Annotated[Estimate | None, Label(_("Parts needed"))]  # with the range of what may come
    # If the flow changes no more past the largest observed age.
    held_demand: Annotated[float | None, Label(_("Parts needed if the flow levels off"), digits=2)]
    stock: Annotated[int | None, Label(_("Stock"))]
    changed_lately: Annotated[bool, Label(_("Its flow has changed lately"))]
    labour: Annotated[Outlay | None, Label(_("Labour"), Unit.HOURS)]
    cost: Annotated[Outlay | None, Label(_("Cost"), Unit.MONEY)]
    # If a steep flow, which `demand` takes to level off, goes on rising.
    rising_demand: Annotated[float | None, Label(_("Parts needed if the flow goes on rising"), digits=2)] = None
    # If a component on alert goes on failing as it has since the alert began; None unless that is more than `demand`.
    alert_demand: Annotated[float | None, Label(_("Parts needed at the rate of the alert"), digits=2)] = None

    @property
    def headline_label(self) -> str:
        return self.label if self.name else str(_("repairs whose cards name no component"))


@dataclass(frozen=True)
class ComponentLaw(OfComponent):
    model: Annotated[str, Label(_("Model"))]
    failures: Annotated[int, Label(_("Failures"))]
    # Of a part's life; None where the flow follows the wagon's age.
    renewal_law: Annotated[LawName | None, Label(_("Law of a part's life"), words=LAW_TITLES)]
    b: Annotated[float | None, Label(_("Exponent B"))]
    frailty_variance: Annotated[float | None, Label(_("Variance between wagons"), symbol="v", decimals=2)]
    season_factor: Annotated[float, Label(_("Season factor"), decimals=2)]
    recent_factor: Annotated[float, Label(_("Last year's factor"), decimals=2)]
    demand: Annotated[float, Label(_("Parts needed"), digits=2)]
    # From which `b` holds, if the flow bends.
    knee_age: Annotated[float | None, Label(_("Age at which the flow bends"), Unit.AGE)] = None


@dataclass(frozen=True)
class Spares(Priced, planning.Plan):
    months: Annotated[int, Label(_("Horizon, months"))]
    until: Annotated[date, Label(_("Until"))]
    probability: Annotated[float, Label(_("Probability that the stock suffices"))]
    wagons: Annotated[int, Label(_("Wagons"))]
    demand: Annotated[float | None, Label(_("Parts needed"))]
    stock: Annotated[int | None, Label(_("Stock"))]
    labour: Annotated[Outlay | None, Label(_("Labour"), Unit.HOURS)]
    cost: Annotated[Outlay | None, Label(_("Cost"), Unit.MONEY)]
    components: Annotated[list[ComponentDemand], Label(_("Components"))]
    laws: Annotated[list[ComponentLaw], Label(_("Laws"))]

    @property
    def on_alert(self) -> list[ComponentDemand]:
        return [each for each in self.components if each.alert_demand]


@dataclass(frozen=True)
class _Forecast:
    parts: Demand
    held_parts: float
    cards: float
    law: ComponentLaw
    rising_parts: float | None  # where a steep flow is held back


def spares(observation: Observation, months: int = 12, probability: float = 0.95) -> Spares:
    days, fleet, cards = round(months * clock.YEAR_DAYS / 12), planning.presents(observation), observation.cards
    forecasts: dict[int, list[_Forecast]] = defaultdict(list)
    known = []
    for present in fleet:
        outlook, placed = present.outlook(days), present.forecast_cards
        if present.has_history and present.wagons.size and not np.isnan(outlook.distance).any():
            known.append(present)
            component = _components(present.past)[placed]
            for each in np.unique(component).tolist():
                forecasts[each].append(_forecast(present, outlook, days, each, component == each))
    component = _components(observation)
    rows = [
        _row(observation, each, observation.counted & (component == each), forecasts[each], days, probability)
        for each in np.unique(component[observation.counted]).tolist()
    ]
    rows.sort(key=lambda row: (-(row.demand.value or 0) if row.demand else 0, -row.cards))
    laws = [each.law for of_models in forecasts.values() for each in of_models]
    found = cautions.sample_notes(int(observation.counted.sum()), observation)
    found += planning.forecast_notes(fleet, known, days)
    found += cautions.naming(
        "many_parts", observation, cards.wagon[observation.counted & (cards.parts_count > MANY_PARTS)]
    )
    if blank := int((observation.counted & np.isnan(cards.parts_count)).sum()):
        found.append(Note("parts_assumed", {"count": blank}))
    unnamed = sum(row.cards for row in rows if not row.name) / max(int(observation.counted.sum()), 1)
    if NOTABLY_BLANK < unnamed < 1:
        found.append(Note("components_missing", {"percent": min(round(100 * unnamed), 99)}))
    if any(row.changed_lately for row in rows):
        found.append(Note("flow_changed"))
    found += notes.about_models({"flow_bends": sorted({law.model for law in laws if law.knee_age})})
    steep = {each.law.model for of_models in forecasts.values() for each in of_models if each.rising_parts}
    found += notes.about_models({"flow_steep": sorted(steep)})
    labour, cost = [row.labour for row in rows], [row.cost for row in rows]
    if any(any(each) and not all(each) for each in (labour, cost)):
        found.append(Note("norms_incomplete"))
    return Spares(
        **planning.forecast_common(observation, fleet, found + price_notes(observation)) | priced(observation),
        months=months,
        until=observation.selection.to + timedelta(days=days),
        probability=probability,
        wagons=sum(each.wagons.size for each in known),
        demand=sum(law.demand for law in laws) if laws else None,
        stock=sum(row.stock or 0 for row in rows) if laws else None,
        labour=_total(labour),
        cost=_total(cost),
        components=rows,
        laws=sorted(laws, key=lambda law: (law.model, -law.demand)),
    )


def spares_with_alerts(observation: Observation, months: int = 12, probability: float = 0.95) -> Spares:
    """Return the forecast, and beside it the demand of the components on alert at their present rate."""
    result = spares(observation, months, probability)
    alerts = [alert for alert in current_alerts(observation) if not alert.seasonal] if result.laws else []
    days = (result.until - observation.selection.to).days
    rows = [
        replace(row, alert_demand=_demand_on_alert(observation, row, result.laws, alerts, days))
        for row in result.components
    ]
    if not any(row.alert_demand for row in rows):
        return result
    return replace(result, components=rows, notes=[*result.notes, Note("on_alert")])


def _components(observation: Observation) -> Indexes:
    return np.nan_to_num(observation.cards.component, nan=NO_COMPONENT).astype(int)


def _parts(cards: Cards, chosen: Indexes) -> Floats:
    """Return the parts of one component's cards. A blank is one part, but once a stop if it is dated to the month."""
    assumed = np.isnan(cards.month[chosen])
    if not assumed.all():
        assumed[stops(cards, chosen)[0]] = True
    return np.where(np.isnan(cards.parts_count[chosen]), assumed, cards.parts_count[chosen])


def _forecast(present: Present, outlook: Outlook, days: int, component: int, own: Flags) -> _Forecast:
    """`own` picks the component's among the present's `forecast_cards`."""
    ages, cards = present.past.ages, present.past.cards
    placed = present.forecast_cards[own]
    first, stop = stops(cards, placed)
    segments, unaged = present.failures(np.flatnonzero(own)[first])
    gaps = life_sample(replace(ages, segments=segments, cards=np.arange(segments.failure_age.size)), "between")
    renewal = renewal_law(gaps.lives, segments.failure_age[gaps.cards], segments)
    law = None if renewal else FleetLaw(segments, present.past.service.columns.wagons.id.size, unaged)
    season, recent = present.season(placed[first], days), Effect()
    if law:
        demand, recent = failures_ahead(law, outlook, present.wagons), law.change_since(present.ages_a_year_ago)
    elif renewal:
        demand = replacements_ahead(renewal, *_since_replacement(present, outlook, segments))
    held = law.total_ahead(outlook, present.wagons, reach=1) / demand.mean if law and demand.mean else 1
    rise = law.rise_held_back(outlook, present.wagons) if law else None
    demand = demand.under(season * recent)
    parts = demand.in_lots(np.bincount(stop, _parts(cards, placed)).astype(float))
    described = ComponentLaw(
        *names_of(present.past.components.get(component)),
        model=present.model.name,
        failures=first.size,
        renewal_law=renewal.law.name if renewal else None,
        b=law.shape if law and law.by_age else None,
        frailty_variance=law.variance if law else None,
        season_factor=season.factor,
        recent_factor=recent.factor,
        demand=parts.mean,
        knee_age=law.knee if law else None,
    )
    cards_ahead = demand.mean * placed.size / first.size
    return _Forecast(parts, parts.mean * held, cards_ahead, described, parts.mean * rise if rise else None)


def _since_replacement(present: Present, outlook: Outlook, segments: Segments) -> tuple[Outlook, Floats]:
    """The outlook with ages since each part is known to have been new, and how much of each was not watched."""
    ages, size = present.past.ages, present.past.service.columns.wagons.id.size
    current = np.isinf(ages.cycles.end[ages.segment_cycle]) & ~ages.left
    last = np.zeros(segments.entry.size)
    np.maximum.at(last, segments.failure_segment, segments.failure_age)
    replaced, unseen = np.zeros(size), np.full(size, np.inf)
    replaced[segments.unit[current]] = last[current]
    unseen[segments.unit[current]] = np.where(last > 0, 0, segments.entry)[current]
    age = np.maximum(outlook.age - replaced[present.wagons], 0)
    return replace(outlook, age=age), np.minimum(unseen[present.wagons], np.nan_to_num(age))


def _row(
    observation: Observation, component: int, own: Flags, forecasts: list[_Forecast], days: int, probability: float
) -> ComponentDemand:
    cards, service, selection = observation.cards, observation.service, observation.selection
    places = np.flatnonzero(own)
    parts, demand = _parts(cards, places), sum((each.parts for each in forecasts), Demand())
    since = selection.to - timedelta(days=days - 1)
    recent = float(parts[cards.detected[places] >= clock.start_of(since).timestamp()].sum())
    run_km, years = float(service.run_km.sum()), float(service.windows.days.sum()) / clock.YEAR_DAYS
    is_held_back = any(each.rising_parts for each in forecasts)

    def outlay(values: Floats) -> Outlay | None:
        if not np.nansum(values):  # zeros are often typed for "unknown"
            return None
        mean = float(np.nanmean(values))
        return Outlay(
            mean * int(service.card_on_run[places].sum()) / run_km * PER_KM if run_km else None,
            mean * places.size / years,
            mean * sum(each.cards for each in forecasts) if forecasts else None,
        )

    return ComponentDemand(
        *names_of(observation.components.get(component)),
        cards=places.size,
        parts_per_card=float(parts.mean()),
        recent_parts=recent if since >= selection.from_ else None,
        demand=demand.estimate(selection.confidence) if forecasts else None,
        held_demand=sum(each.held_parts for each in forecasts) if forecasts else None,
        stock=demand.stock(probability) if forecasts else None,
        changed_lately=any(each.law.recent_factor != 1 for each in forecasts),
        labour=outlay(cards.labour_hours[places]),
        cost=outlay(observation.money.cards.paid[places]),
        rising_demand=sum(each.rising_parts or each.parts.mean for each in forecasts) if is_held_back else None,
    )


def _demand_on_alert(
    observation: Observation, row: ComponentDemand, laws: list[ComponentLaw], alerts: list[Alert], days: int
) -> float | None:
    """Return the demand with each model on alert using parts at its daily rate since the alert began."""
    cards, own = observation.cards, {alert.model: alert for alert in alerts if alert.component == row.name}
    if not own or not row.demand or not row.demand.value:
        return None
    component = next((each.id for each in observation.components.values() if each.name == row.name), NO_COMPONENT)
    chosen = observation.selected & (_components(observation) == component)
    card_model, card_day = observation.service.columns.wagons.model[cards.wagon], clock.days(cards.detected)
    demand = {law.model: law.demand for law in laws if law.name == row.name}
    for model in observation.models:
        if alert := own.get(model.name):
            first, last = clock.day_number(alert.first_day), clock.day_number(alert.last_day)
            during = chosen & (card_model == model.id) & (first <= card_day) & (card_day <= last)
            daily = float(_parts(cards, np.flatnonzero(during)).sum()) / (last - first + 1)
            demand[model.name] = max(daily * days, demand.get(model.name, 0))
    total = sum(demand.values())
    return total if total > NOTABLE_RISE * row.demand.value else None


def _total(outlays: list[Outlay | None]) -> Outlay | None:
    known = [(each.per_100000_km, each.per_wagon_year, each.ahead) for each in outlays if each]
    return Outlay(*(planning.known_sum(column) for column in zip(*known, strict=True))) if known else None
