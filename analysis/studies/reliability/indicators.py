"""How often do the wagons fail, and how much of the time are they fit for work?"""

from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext_lazy as _

from analysis.observation.observed import Observation
from analysis.observation.time_budget import TimeBudget, time_budget
from analysis.stats.estimate import Estimate
from analysis.stats.flows.poisson import chance_of_none, failure_flow, robust_flow
from analysis.stats.lives.student import positive_mean
from analysis.stats.uptime.availability import availability
from analysis.studies import cautions
from analysis.studies.inputs import Inputs, Number
from analysis.studies.notes import Note
from analysis.studies.result import Result, common

USUAL_MISSION_KM = 10_000.0


class IndicatorsInputs(Inputs):
    mission_km = Number(0, label=_("Run to pass without failure, km"), default=USUAL_MISSION_KM)


@dataclass(frozen=True)
class Hours:
    calendar: float
    work: float
    repair: float
    planned: float
    idle: float


@dataclass(frozen=True)
class Downtime:
    """1 − K, for each coefficient."""

    k_g: Estimate | None
    k_tv: Estimate | None
    k_v: float | None


@dataclass(frozen=True)
class Indicators(Result):
    wagons: int
    failures: int
    failures_on_run: int
    run_km: float
    hours: Hours
    flow_per_km: Estimate | None
    flow_per_km_robust: Estimate | None  # allowing for wagons that differ
    flow_per_hour: Estimate | None
    mtbf_km: Estimate | None
    mtbf_hours: Estimate | None
    mttr_hours: Estimate | None
    restoration_rate: Estimate | None
    k_g: Estimate | None
    k_tv: Estimate | None
    k_v: float | None
    k_prof: float | None
    downtime: Downtime
    mission_km: float
    no_failure: Estimate | None
    k_og: float | None


def indicators(observation: Observation, mission_km: float = USUAL_MISSION_KM) -> Indicators:
    confidence, restoration = observation.selection.confidence, observation.cards.restoration_hours
    failures, on_run = int(observation.counted.sum()), int(observation.counted_on_run.sum())
    run_km = float(observation.service.run_km.sum())
    mttr = positive_mean(restoration[observation.known(restoration)], confidence)
    budget = time_budget(observation.service, observation.selected, (mttr and mttr.value) or 0.0)
    hours = Hours(*(float(getattr(budget, name).sum()) for name in Hours.__dataclass_fields__))
    per_km, per_hour = failure_flow(on_run, run_km, confidence), failure_flow(failures, hours.work, confidence)

    notes = cautions.run_notes(observation) + _dispersion_notes(observation, budget)
    k_g = k_tv = k_v = k_prof = None
    if failures and not mttr:
        notes.append(Note("no_restoration_times"))
    elif hours.calendar:
        k_g = availability(budget.work, budget.repair, confidence)
        k_tv = availability(budget.work, budget.repair + budget.planned, confidence)
        k_v, k_prof = hours.work / hours.calendar, hours.planned / hours.work if hours.work else None
        if mttr and budget.imputed_cards:
            notes.append(Note("restoration_imputed", {"count": budget.imputed_cards}))
    wagon = observation.cards.wagon[observation.counted_on_run]
    by_wagon = np.bincount(wagon, minlength=observation.service.run_km.size).astype(float)
    no_failure = per_km and chance_of_none(per_km, mission_km)
    return Indicators(
        **common(observation, notes),
        wagons=budget.calendar.size,
        failures=failures,
        failures_on_run=on_run,
        run_km=run_km,
        hours=hours,
        flow_per_km=per_km,
        flow_per_km_robust=robust_flow(by_wagon, observation.service.run_km, confidence),
        flow_per_hour=per_hour,
        mtbf_km=per_km and per_km.inverse(),
        mtbf_hours=per_hour and per_hour.inverse(),
        mttr_hours=mttr,
        restoration_rate=mttr.inverse() if mttr and mttr.value else None,
        k_g=k_g,
        k_tv=k_tv,
        k_v=k_v,
        k_prof=k_prof,
        downtime=Downtime(k_g and k_g.complement(), k_tv and k_tv.complement(), None if k_v is None else 1 - k_v),
        mission_km=mission_km,
        no_failure=no_failure,
        k_og=operational(k_g, no_failure),
    )


def operational(k_g: Estimate | None, no_failure: Estimate | None) -> float | None:
    """K_OG."""
    if k_g and no_failure and k_g.value is not None and no_failure.value is not None:
        return k_g.value * no_failure.value
    return None


def _dispersion_notes(observation: Observation, budget: TimeBudget) -> list[Note]:
    """On run if any is known, else on hours of work."""
    service = observation.service
    present = service.windows.present
    by_run = service.run_km.any()
    cards, exposure = (
        (observation.counted_on_run, service.run_km[present]) if by_run else (observation.counted, budget.work)
    )
    if not exposure.any():
        return []
    observed = np.bincount(observation.cards.wagon[cards], minlength=present.size)[present].astype(float)
    return cautions.dispersion_notes(observed, exposure * observed.sum() / exposure.sum())
