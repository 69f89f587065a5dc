"""One model at a glance, for the dashboard."""

from dataclasses import dataclass, replace

from analysis.observation.observed import Observation, usual_cycle
from analysis.stats.flows.age_profile import AgeProfile, age_profile
from analysis.studies.causes.alerts import AlertsInputs, ModelAlerts, model_alerts
from analysis.studies.causes.requirements import ModelRequirements, model_requirements
from analysis.studies.notes import Note, Severity
from analysis.studies.reliability.indicators import Indicators, indicators
from analysis.studies.reliability.overhaul import Overhaul, OverhaulInputs, overhaul

ABOUT_OPTIMUM = ("wear_not_robust", "rough_optimum", "poor_fit", "norm_past_records")


@dataclass(frozen=True)
class Overview:
    indicators: Indicators
    trend: AgeProfile | None
    overhaul: Overhaul
    requirements: ModelRequirements
    alerts: ModelAlerts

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
    def urgency(self) -> tuple[bool, bool, bool, bool, bool, float]:
        flow = self.indicators.flow_per_km
        rising = bool(self.trend and self.trend.direction == "rising")
        jumped = any(not alert.seasonal for alert in self.alerts.current)
        return (
            jumped,
            bool(self.requirements.not_met),
            self.norm_is_costly,
            bool(self.doubts),
            rising,
            (flow and flow.value) or 0,
        )


def overview(observation: Observation) -> Overview:
    observation = observation.on_cycle(usual_cycle(observation))
    trend = age_profile(observation.ages.segments, observation.selection.confidence)
    decision = overhaul(observation.for_purpose(OverhaulInputs.usual_purpose), at=(0.0,))  # no curve is drawn
    figures, alerts = indicators(observation), model_alerts(observation.for_purpose(AlertsInputs.usual_purpose))
    return Overview(figures, trend, decision, model_requirements(observation, figures), replace(alerts, charts=[]))
