"""Has any component of any model begun to fail more often than in the two years before?"""

from dataclasses import dataclass, replace
from datetime import date
from typing import Annotated, Literal

import numpy as np
from django.utils.translation import gettext_lazy as _

from analysis.observation.months import AGE_BINS, LOG_AGES, Months, last_months
from analysis.observation.observed import Observation
from analysis.observation.selection import Selection
from analysis.stats.estimate import Floats, Indexes
from analysis.stats.verdicts.control_chart import BASELINE_MONTHS, ControlChart, control_chart, is_seasonal, wear_slope
from analysis.studies import notes
from analysis.studies.asking import for_each_model
from analysis.studies.components import names_of
from analysis.studies.inputs import Inputs, Number
from analysis.studies.labels import Label
from analysis.studies.notes import Message
from analysis.studies.result import Result, common
from fleet import clock, kinds
from fleet.models import Office
from fleet.models.catalogues import component_label

WATCHED_MONTHS = 24
CURRENT_MONTHS = 2  # the last one may have only begun
MOST_CHARTS = 8
USUAL_FALSE_ALARMS = 0.01

notes.declare(
    warnings={
        "no_baseline": Message(
            _(
                "Not watched, for lack of six months of cards before the last month: %(models)s. Enter earlier cards, "
                "or check the records start in the settings."
            ),
            asks_for=[kinds.CARDS],
        )
    },
    remarks={"alerts_by_days": _("No run is known, so months are compared by wagon-days: %(models)s.")},
)


class AlertsInputs(Inputs):
    usual_purpose = "all"
    confidence = None  # type: ignore[assignment]
    false_alarm_rate = Number(1e-6, 0.2, label=_("False alarms, per model and month"), default=USUAL_FALSE_ALARMS)


@dataclass(frozen=True)
class Watched:
    model: Annotated[str, Label(_("Model"))]
    component: Annotated[str | None, Label(_("Component"))]  # None for the cards that name none
    component_uk: str | None

    @property
    def label(self) -> str:
        return component_label(self.component, self.component_uk)


SIGNAL_WORDS = {"u_chart": _("u-chart"), "cusum": _("cumulative sum")}


@dataclass(frozen=True)
class Alert(Watched):
    """A run of months that all signalled."""

    first_day: Annotated[date, Label(_("From"))]
    last_day: Annotated[date, Label(_("To"))]
    failures: Annotated[int, Label(_("Failures"))]
    expected: Annotated[float, Label(_("Expected failures"), decimals=1)]
    signal: Annotated[Literal["u_chart", "cusum"], Label(_("Signalled by"), words=SIGNAL_WORDS)]
    # The same months were as high in the years before.
    seasonal: Annotated[bool, Label(_("As high in the same months before"))]
    current: Annotated[bool, Label(_("Current"))]
    # More than `failures` where one wagon has several cards of a day and a component.
    cards: Annotated[int, Label(_("Cards"))]

    @property
    def excess(self) -> float:
        return self.failures - self.expected


@dataclass(frozen=True)
class WatchedMonth(Watched):
    month: Annotated[str, Label(_("Month"))]  # 2024-12
    failures: Annotated[int, Label(_("Failures"))]
    exposure: Annotated[float, Label(_("Observed, km (wagon-days if no run is known)"))]
    expected: Annotated[float, Label(_("Expected failures"))]
    limit: Annotated[int, Label(_("Least count that signals"))]  # the least count that the u-chart signals
    cusum: Annotated[float, Label(_("Cumulative sum"))]
    cusum_limit: Annotated[float, Label(_("Limit of the cumulative sum"))]
    signalled: Annotated[bool, Label(_("Signalled"))]


@dataclass(frozen=True)
class ModelAlerts:
    model: str
    by_run: bool
    is_watched: bool  # in one of the current months
    alerts: list[Alert]
    charts: list[list[WatchedMonth]]  # a component each, the most failures first

    @property
    def current(self) -> list[Alert]:
        return [alert for alert in self.alerts if alert.current]


@dataclass(frozen=True)
class Alerts(Result):
    false_alarm_rate: Annotated[float, Label(_("Rate of false alarms"))]
    models_watched: Annotated[int, Label(_("Models watched"))]
    alerts: Annotated[list[Alert], Label(_("Alerts"))]  # the current ones first, then the latest
    # Of the components with alerts; for one model, of its most failing ones too.
    months: Annotated[list[WatchedMonth], Label(_("Months"))]

    @property
    def current(self) -> list[Alert]:
        return [alert for alert in self.alerts if alert.current]


def alerts(observation: Observation, false_alarm_rate: float = USUAL_FALSE_ALARMS) -> Alerts:
    models = for_each_model(model_alerts, observation, false_alarm_rate=false_alarm_rate)
    found = sorted((alert for each in models for alert in each.alerts), key=_urgency, reverse=True)
    order = list(dict.fromkeys((alert.model, alert.component) for alert in found))
    charts = {(chart[0].model, chart[0].component): chart for each in models for chart in each.charts}
    order += [key for key in charts if key not in order and len(models) == 1]
    about = {
        "no_baseline": [each.model for each in models if not each.is_watched],
        "alerts_by_days": [each.model for each in models if each.is_watched and not each.by_run],
    }
    return Alerts(
        **common(observation, notes.about_models(about)),
        false_alarm_rate=false_alarm_rate,
        models_watched=sum(each.is_watched for each in models),
        alerts=found,
        months=[month for key in order[:MOST_CHARTS] for month in charts[key]],
    )


def current_alerts(observation: Observation) -> list[Alert]:
    """Return what the alerts tab shows as current for the observation's models, period and component."""
    asked = observation.selection
    usual = Selection(asked.model, asked.from_, asked.to, asked.start_assumed, "all", asked.component)
    usual = replace(usual, group=asked.group, maker=asked.maker, fault_code=asked.fault_code)
    models = for_each_model(model_alerts, replace(observation, selection=usual), false_alarm_rate=USUAL_FALSE_ALARMS)
    return [alert for each in models for alert in each.current]


def model_alerts(observation: Observation, false_alarm_rate: float = USUAL_FALSE_ALARMS) -> ModelAlerts:
    """Return the alerts of an observation of one model that reach into its period.

    The model's components share the false alarms equally.
    """
    start, observation = observation.selection.from_, _with_baseline(observation)
    model, table = observation.models[0].name, last_months(observation, BASELINE_MONTHS + WATCHED_MONTHS)
    card_component = np.nan_to_num(observation.cards.component[table.cards]).astype(np.intp)
    events = _events(observation, table, card_component)
    component = card_component[events]
    ids, totals = np.unique(component, return_counts=True)
    size, by_age = table.months.size, table.exposure.sum(axis=0)[:AGE_BINS]

    def slope(own: Indexes, usual: float) -> float:
        counts = np.bincount(table.card_bin[own], minlength=AGE_BINS + 1)[:AGE_BINS]
        return wear_slope(counts.astype(float), by_age, LOG_AGES, usual)

    usual = slope(events, 0)
    found: list[Alert] = []
    charts: list[list[WatchedMonth]] = []
    for each in ids[np.argsort(-totals, kind="stable")].tolist():
        own, named = events[component == each], (model, *names_of(observation.components.get(each)))
        counts = np.bincount(table.card_month[own], minlength=size).astype(float)
        exposure = table.weighed(slope(own, usual))
        chart = control_chart(counts, exposure, false_alarm_rate / ids.size)
        shown = np.flatnonzero(chart.watched & (np.arange(size) >= size - WATCHED_MONTHS))
        cards = np.bincount(table.card_month[card_component == each], minlength=size)
        own_alerts = _alerts(observation, named, table, counts, cards, exposure, chart, shown)
        own_alerts = [alert for alert in own_alerts if alert.last_day >= start]
        found += own_alerts
        if shown.size and (own_alerts or len(charts) < MOST_CHARTS):
            charts.append([_month(named, table, counts, chart, month) for month in shown.tolist()])
    plain = table.exposure.sum(axis=1)
    is_watched = bool(size and control_chart(np.zeros(size), plain, false_alarm_rate).watched[-CURRENT_MONTHS:].any())
    return ModelAlerts(model, table.by_run, is_watched, sorted(found, key=_urgency, reverse=True), charts)


def _with_baseline(observation: Observation) -> Observation:
    """Start a short period as much earlier as the charts need, but not before the office's records."""
    selection, [model] = observation.selection, observation.models
    start = (np.datetime64(selection.to, "M") - BASELINE_MONTHS - WATCHED_MONTHS + 1).item()
    has_earlier_cards = (observation.cards.detected < clock.start_of(selection.from_).timestamp()).any()
    if start >= selection.from_ or not has_earlier_cards:
        return observation
    start = max(start, (not model.simulated and Office.current().records_start) or start)
    return Observation.load(replace(selection, from_=min(start, selection.from_)), observation.models)


def _events(observation: Observation, table: Months, component: Indexes) -> Indexes:
    """Return the places, among the table's cards, of one card for each wagon, day and component."""
    cards = observation.cards
    keys = np.stack([clock.days(cards.detected[table.cards]), cards.wagon[table.cards], component])
    order = np.lexsort(keys)
    return order[np.diff(keys[:, order], prepend=-1).any(axis=0)]


def _alerts(
    observation: Observation,
    named: tuple[str, str | None, str | None],
    table: Months,
    counts: Floats,
    cards: Indexes,
    exposure: Floats,
    chart: ControlChart,
    shown: Indexes,
) -> list[Alert]:
    """Signals that follow one another, or rest on the same months, are one alert."""
    spans: list[tuple[int, int]] = []
    for month in shown[(chart.sudden | chart.lasting)[shown]].tolist():
        first = month if chart.sudden[month] else int(chart.since[month])
        if spans and first <= spans[-1][1] + 1:
            first = spans.pop()[0]
        spans.append((first, month))
    found = []
    for first, last in spans:
        months = first + np.flatnonzero(chart.watched[first : last + 1])
        month_end = (table.months[last] + 1).astype("datetime64[D]") - 1
        found.append(
            Alert(
                *named,
                first_day=table.months[first].item(),
                last_day=min(month_end.item(), observation.selection.to),
                failures=int(counts[months].sum()),
                # At the flow before the first month: a later month's baseline holds the rise itself.
                expected=float(chart.expected[first] / exposure[first] * exposure[months].sum()),
                signal="u_chart" if chart.sudden[months].any() else "cusum",
                seasonal=is_seasonal(counts, exposure, first, last),
                current=last >= counts.size - CURRENT_MONTHS,
                cards=int(cards[first : last + 1].sum()),
            )
        )
    return found


def _month(
    named: tuple[str, str | None, str | None], table: Months, counts: Floats, chart: ControlChart, month: int
) -> WatchedMonth:
    return WatchedMonth(
        *named,
        month=str(table.months[month]),
        failures=int(counts[month]),
        exposure=float(table.exposure[month].sum()),
        expected=float(chart.expected[month]),
        limit=int(chart.limit[month]),
        cusum=float(chart.cusum[month]),
        cusum_limit=chart.cusum_limit,
        signalled=bool(chart.sudden[month] or chart.lasting[month]),
    )


def _urgency(alert: Alert) -> tuple[bool, bool, date, float]:
    return alert.current, alert.current and not alert.seasonal, alert.last_day, alert.excess
