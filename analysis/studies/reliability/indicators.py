"""How often do the wagons fail, and how much of the time are they fit for work?"""

from dataclasses import dataclass, replace
from typing import Annotated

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
from analysis.studies.labels import Label, Unit
from analysis.studies.notes import Note
from analysis.studies.reliability.restorations import Restorations, restorations
from analysis.studies.result import Result, common

NOTABLY_SHORT = 0.1  # of the planned repairs
USUAL_MISSION_KM = 10_000.0


class IndicatorsInputs(Inputs):
    rare = ("mission_km",)

    mission_km = Number(0, label=_("Run to pass without failure"), unit=Unit.KM, default=USUAL_MISSION_KM)


@dataclass(frozen=True)
class Hours:
    calendar: Annotated[float, Label(_("Calendar"), Unit.OUTER, decimals=0)]
    work: Annotated[float, Label(_("Work"), Unit.OUTER, decimals=0)]
    repair: Annotated[float, Label(_("Repair after failures"), Unit.OUTER, decimals=0)]
    planned: Annotated[float, Label(_("Planned repairs"), Unit.OUTER, decimals=0)]
    idle: Annotated[float, Label(_("Idle"), Unit.OUTER, decimals=0)]


@dataclass(frozen=True)
class Downtime:
    """1 − K, for each coefficient."""

    k_g: Annotated[Estimate | None, Label(_("Availability K_G"))]
    k_tv: Annotated[Estimate | None, Label(_("Technical utilisation K_TV"))]
    k_v: Annotated[float | None, Label(_("Utilisation K_V"))]


@dataclass(frozen=True)
class Indicators(Result):
    wagons: Annotated[int, Label(_("Wagons"))]
    failures: Annotated[int, Label(_("Failures"))]
    failures_on_run: Annotated[int, Label(_("Failures with a known run"))]
    run_km: Annotated[float, Label(_("Run"), Unit.KM)]
    hours: Annotated[Hours, Label(_("Time"), Unit.HOURS)]
    flow_per_km: Annotated[
        Estimate | None,
        Label(_("Failure flow"), Unit.RUN_FLOW, symbol="ω", meaning=_("The interval takes the wagons to be alike.")),
    ]
    # Allowing for wagons that differ.
    flow_per_km_robust: Annotated[
        Estimate | None, Label(_("Failure flow, allowing for wagons that differ"), Unit.RUN_FLOW)
    ]
    flow_per_hour: Annotated[Estimate | None, Label(_("Failure flow"), Unit.HOUR_FLOW, symbol="ω")]
    mtbf_km: Annotated[
        Estimate | None,
        Label(_("MTBF"), Unit.KM, meaning=_("Mean run between failures. The interval takes the wagons to be alike.")),
    ]
    mtbf_hours: Annotated[Estimate | None, Label(_("MTBF"), Unit.HOURS, meaning=_("Mean work between failures."))]
    mttr_hours: Annotated[Estimate | None, Label(_("Mean restoration time"), Unit.HOURS, symbol="(MTTR)")]
    restoration_rate: Annotated[Estimate | None, Label(_("Restoration rate"), Unit.PER_HOUR, symbol="μ")]
    restorations: Annotated[Restorations, Label(_("Restorations"))]
    k_g: Annotated[
        Estimate | None,
        Label(_("Availability K_G"), meaning=_("The share of work in the time of work and repair of failures.")),
    ]
    k_tv: Annotated[
        Estimate | None,
        Label(_("Technical utilisation K_TV"), meaning=_("The share of work in the time of work and all repairs.")),
    ]
    k_v: Annotated[float | None, Label(_("Utilisation K_V"), meaning=_("The share of work in the calendar time."))]
    k_prof: Annotated[
        float | None, Label(_("Maintenance coefficient K_prof"), meaning=_("Hours of planned repair per hour of work."))
    ]
    downtime: Annotated[Downtime, Label(_("Downtime coefficient, 1 − K"))]
    mission_km: Annotated[float, Label(_("Run to pass without failure"), Unit.KM)]
    no_failure: Annotated[Estimate | None, Label(_("Chance of no failure"))]
    k_og: Annotated[
        float | None,
        Label(
            _("Operational availability K_OG"),
            meaning=_("The chance to be fit, and then to pass that run without a failure."),
        ),
    ]

    @property
    def robust(self) -> "Indicators | None":
        """These indicators, with the intervals of the flow and the MTBF per km that allow for wagons that differ."""
        flow = self.flow_per_km_robust
        return replace(self, flow_per_km=flow, mtbf_km=flow.inverse()) if flow else None

    @property
    def unknown_hours(self) -> tuple[str, ...]:
        """With no restoration time, the hours of repair cannot be told from those of work, which then include them."""
        unknown = ("hours.work", "hours.repair") if "no_restoration_times" in self.codes else ()
        lacks_planned = "repairs_without_length" in self.codes and not self.hours.planned
        return (*unknown, "hours.planned") if lacks_planned else unknown


def indicators(observation: Observation, mission_km: float = USUAL_MISSION_KM) -> Indicators:
    confidence, restoration = observation.selection.confidence, observation.cards.restoration_hours
    failures, on_run = int(observation.counted.sum()), int(observation.counted_on_run.sum())
    run_km = float(observation.service.run_km.sum())
    mttr = positive_mean(restoration[observation.known(restoration)], confidence)
    budget = time_budget(observation.service, observation.selected, (mttr and mttr.value) or 0.0)
    hours = Hours(*(float(getattr(budget, name).sum()) for name in Hours.__dataclass_fields__))
    per_km = failure_flow(on_run, run_km, confidence, observation.service.run_error)
    per_hour = failure_flow(failures, hours.work, confidence)

    notes = cautions.run_notes(observation) + _dispersion_notes(observation, budget) + _length_notes(observation)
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
        flow_per_km_robust=robust_flow(by_wagon, observation.service.run_km, confidence, observation.service.run_error),
        flow_per_hour=per_hour,
        mtbf_km=per_km and per_km.inverse(),
        mtbf_hours=per_hour and per_hour.inverse(),
        mttr_hours=mttr,
        restoration_rate=mttr.inverse() if mttr and mttr.value else None,
        restorations=restorations(observation, None if failures and not mttr else (mttr and mttr.value) or 0.0),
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
    """Return the operational availability K_OG."""
    if k_g and no_failure and k_g.value is not None and no_failure.value is not None:
        return k_g.value * no_failure.value
    return None


def _dispersion_notes(observation: Observation, budget: TimeBudget) -> list[Note]:
    """Test for overdispersion on the run if any is known, and otherwise on hours of work."""
    service = observation.service
    present = service.windows.present
    by_run = service.run_km.any()
    cards, exposure = (
        (observation.counted_on_run, service.run_km[present]) if by_run else (observation.counted, budget.work)
    )
    if not exposure.any():
        return []
    observed = np.bincount(observation.cards.wagon[cards], minlength=present.size)[present].astype(float)
    found = cautions.dispersion_notes(observed, exposure * observed.sum() / exposure.sum())
    return [replace(note, case="by_run" if by_run else "") for note in found]


def _length_notes(observation: Observation) -> list[Note]:
    """A repair that is known only by its day is stored with no length."""
    repairs = observation.service.columns.repairs
    done = observation.service.windows.hold(repairs.wagon, repairs.finish) & (repairs.depot | repairs.overhaul)
    count, total = int((done & (repairs.finish == repairs.start)).sum()), int(done.sum())
    return [Note("repairs_without_length", {"count": count, "total": total})] if count > NOTABLY_SHORT * total else []
