"""One model at a glance, for the front page."""

from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np

from analysis.observation.observed import Observation, usual_cycle
from analysis.observation.selection import Selection
from analysis.observation.service import Service
from analysis.stats.flows.age_profile import AgeProfile, age_profile
from analysis.studies.causes.alerts import AlertsInputs, ModelAlerts, model_alerts
from analysis.studies.causes.requirements import ModelRequirements, model_requirements
from analysis.studies.claims.warranty import Party, warranty
from analysis.studies.notes import Note, Severity
from analysis.studies.recent_months import RecentMonths, month_starts, recent_months
from analysis.studies.reliability.indicators import Indicators, indicators
from analysis.studies.reliability.overhaul import Overhaul, OverhaulInputs, overhaul
from analysis.studies.repairs.due import DueEvent, due_repairs

ABOUT_OPTIMUM = ("wear_not_robust", "rough_optimum", "poor_fit", "norm_past_records")
YEAR_MONTHS = 12
DUE_MONTHS = 2  # the first may be nearly over
MOST_LISTED = 20


@dataclass(frozen=True)
class Due:
    overdue: int
    coming: int  # after the period's end, through `until`
    until: date
    wagons: list[DueEvent]  # the soonest of both


@dataclass(frozen=True)
class Overview:
    indicators: Indicators
    last_year: Indicators
    months: RecentMonths
    trend: AgeProfile | None
    overhaul: Overhaul
    requirements: ModelRequirements
    alerts: ModelAlerts
    in_repair: list[int]  # the ids of the cards that are still open
    due: Due | None  # None if no norm is set

    @property
    def doubts(self) -> list[Note]:
        about_records = [note for note in self.indicators.notes if note.severity is Severity.BAD_RECORDS]
        codes = ("overhauls_missing", *(ABOUT_OPTIMUM if self.overhaul.optimum else ()))
        return about_records + [note for note in self.overhaul.notes if note.code in codes]

    @property
    def norm_is_costly(self) -> bool:
        """Whether the present norm lies outside the band of cheap ages around a sound optimum."""
        found, norm = self.overhaul.optimum, self.overhaul.norm
        if not self.overhaul.is_firm or not found or not norm:
            return False
        return not (found.band.lower or 0) <= norm.age <= (found.band.upper or norm.age)

    @property
    def urgency(self) -> tuple[bool, bool, bool, float]:
        jumped = any(not alert.seasonal for alert in self.alerts.current)
        return jumped, bool(self.requirements.not_met), self.norm_is_costly, self.year_uncouplings

    @property
    def year_uncouplings(self) -> int:
        return int(self.months.uncouplings[-YEAR_MONTHS:].sum())


def year_start(selection: Selection) -> date:
    """Return the first day of the period's last twelve months."""
    return max(selection.from_, month_starts(selection.to)[-1 - YEAR_MONTHS])


def overview(observation: Observation) -> Overview:
    observation = observation.on_cycle(usual_cycle(observation))
    selection = observation.selection
    trend = age_profile(observation.ages.segments, selection.confidence)
    decision = overhaul(observation.for_purpose(OverhaulInputs.usual_purpose), at=(0.0,))  # no curve is drawn
    figures, alerts = indicators(observation), model_alerts(observation.for_purpose(AlertsInputs.usual_purpose))
    months = recent_months(observation, figures.mttr_hours.value if figures.mttr_hours else None)
    return Overview(
        figures,
        _last_year(observation) if year_start(selection) > selection.from_ else figures,
        months,
        trend,
        decision,
        model_requirements(observation, figures),
        replace(alerts, charts=[]),
        _in_repair(observation),
        _due(observation),
    )


def unclaimed(observation: Observation, today: date) -> Party:
    """Return the warranty's totals alone, which take less room in the cache than the whole study."""
    return warranty(observation, today).total


def _last_year(observation: Observation) -> Indicators:
    selection, service = replace(observation.selection, from_=year_start(observation.selection)), observation.service
    year = Service(service.columns, selection.from_, selection.to, run=service.run, earlier=service)
    return indicators(replace(observation, selection=selection, service=year))


def _in_repair(observation: Observation) -> list[int]:
    cards, wagons = observation.cards, observation.service.columns.wagons
    ids: list[int] = cards.id[cards.in_repair & np.isnan(wagons.retired[cards.wagon])].astype(int).tolist()
    return ids


def _due(observation: Observation) -> Due | None:
    [model], wagons = observation.models, observation.service.columns.wagons
    has_norms = any(getattr(model, each.attname) for each in model._meta.concrete_fields if "_norm_" in each.name)
    if not (has_norms or model.service_life_years) and np.isnan([wagons.depot_norm_km, wagons.service_ends]).all():
        return None
    found = due_repairs(observation.for_purpose("maintenance"), limit=MOST_LISTED)
    overdue, *months = (each.repairs + each.service_ends for each in (found.overdue, *found.months[:DUE_MONTHS]))
    coming, until = sum(months), found.months[DUE_MONTHS].month
    return Due(overdue, coming, until - timedelta(days=1), [each for each in found.wagons if each.due_on < until])
