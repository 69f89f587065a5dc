"""How fast do the wheels wear, and which wagons will reach a limit first?"""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Annotated, Any

import numpy as np
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from analysis.observation.observed import Observation
from analysis.observation.wheels import FLANGE, RIM, Placed, Wheels
from analysis.stats.estimate import Estimate, Flags, normal_quantile
from analysis.stats.wheels.wear import SCALE_KM
from analysis.studies import cautions, notes
from analysis.studies.inputs import choice
from analysis.studies.labels import Label, Unit
from analysis.studies.notes import Message, Note
from analysis.studies.plans import planning
from analysis.studies.result import common
from analysis.studies.wheels.check import ForecastCheck, forecast_check
from analysis.studies.wheels.limits import MM, SIDE_WORDS, SIDES, Reach, Side, WornWagon
from analysis.studies.wheels.rates import RATE, GroupWear, Rates
from fleet import clock, kinds
from fleet.models import Office

MONTHS = 6
ONE_SIDED_MM = 3.0
LIST_WORDS = {
    "ahead": _("not yet at a limit"),
    "at_limit": _("at a limit now"),
    "before_repair": _("limit before the planned repair"),
    "all": _("all measured wagons"),
}

notes.declare(
    warnings={
        "no_wheels": Message(
            _("No wheel of this selection was measured by the period's end. Import or enter wheel measurements."),
            asks_for=[kinds.WHEELS],
        ),
        "no_wear_rate": Message(
            _(
                "A rate of wear needs three wagons, each measured twice in the period with a known run between. Enter "
                "more measurements with their runs, or start the period earlier."
            ),
            asks_for=[kinds.WHEELS],
        ),
        "wheel_forecast_missed": _(
            "Tried on past records, the forecast did no better than the last measurement, or its interval held too "
            "seldom. Rely on the thicknesses more than on the dates."
        ),
        "no_repair_date": Message(
            _(
                "Measured wagons whose next planned repair cannot be dated: %(count)s (%(wagons)s). It is not known "
                "whether their wheels will last until it. Enter the norms and their last planned repairs."
            ),
            asks_for=[kinds.MODELS],
        ),
    },
    remarks={
        "wheels_outdated": _(
            "Wagons left out until they are measured again: %(count)s (%(wagons)s). Since their last measurement they "
            "had a planned repair, or a failure that may have changed a wheelset, or ran over 100,000 km."
        ),
        "wheel_forecast_untried": _(
            "The forecast could not be tried on past records: under 20 wagons were measured again two months later."
        ),
    },
)


class WheelWearInputs(planning.WholeWagonInputs):
    purpose = None  # type: ignore[assignment]
    run = None  # type: ignore[assignment]
    days = serializers.IntegerField(min_value=1, max_value=730, default=90, label=_("Days ahead"))
    listed = choice(_("Wagons"), "all", **LIST_WORDS)
    limit = planning.limit_field()

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        return super().validate(attrs | {"purpose": None})


@dataclass(frozen=True)
class OneSided:
    wagon: Annotated[int, Label(_("Wagon's id"))]
    number: Annotated[str, Label(_("Wagon number"))]
    axle: Annotated[int, Label(_("Axle"))]
    side: Annotated[Side, Label(_("Worn side"), words=SIDE_WORDS)]
    worn_mm: Annotated[float, Label(_("Its flange"), MM, decimals=1)]
    other_mm: Annotated[float, Label(_("The other flange"), MM, decimals=1)]


@dataclass(frozen=True)
class Turnings:
    """The wheelsets expected to reach a limit in a month, before a planned repair renews them."""

    month: Annotated[date, Label(_("Month"))]
    wheelsets: Annotated[float, Label(_("Wheelsets of the measured wagons"), decimals=0)]
    in_fleet: Annotated[float, Label(_("In the whole fleet, if the rest are alike"), digits=2)]


@dataclass(frozen=True)
class WheelWear(planning.Plan):
    flange_limit_mm: Annotated[float, Label(_("Limit of the flange"), MM, decimals=1)]
    rim_limit_mm: Annotated[float, Label(_("Limit of the rim"), MM, decimals=1)]
    days: Annotated[int, Label(_("Horizon"), Unit.DAYS)]
    limit: Annotated[int, Label(_("Most rows listed"))]
    until: Annotated[date, Label(_("Until"))]
    in_service: Annotated[int, Label(_("Wagons in service"))]
    wagons: Annotated[list[WornWagon], Label(_("Wagons"))]
    one_sided: Annotated[list[OneSided], Label(_("Wheelsets worn on one side"))]
    months: Annotated[list[Turnings], Label(_("Months"))]
    groups: Annotated[list[GroupWear], Label(_("Groups"))]
    flange_mm_per_10000_km: Annotated[Estimate | None, Label(_("Wear of the flange"), RATE)] = None
    rim_mm_per_10000_km: Annotated[Estimate | None, Label(_("Wear of the rim"), RATE)] = None
    # Both are None unless a new flange clearly wears faster at first.
    run_in_mm: Annotated[float | None, Label(_("Further wear of a new flange as it runs in"), MM, decimals=1)] = None
    settled_mm_per_10000_km: Annotated[float | None, Label(_("Wear of a flange that has run in"), RATE, digits=2)] = (
        None
    )
    noise_mm: Annotated[float | None, Label(_("Error of one measurement of a flange"), MM, decimals=2)] = None
    measurements: Annotated[int, Label(_("Measurements"))] = 0
    changes: Annotated[int, Label(_("Changes of wheelset found outside planned repairs"))] = 0
    strays: Annotated[int, Label(_("Measurements of a wheelset set aside as false"))] = 0
    measured_wagons: Annotated[int, Label(_("Wagons whose wheels are known"))] = 0
    at_limit: Annotated[int, Label(_("Wagons at a limit now"))] = 0
    reaching: Annotated[int, Label(_("Further wagons that reach one in time"))] = 0
    preventable: Annotated[int, Label(_("Of those, before their planned repair"))] = 0
    listable: Annotated[int, Label(_("Rows in the whole list"))] = 0
    one_sided_count: Annotated[int, Label(_("Number of wheelsets worn on one side"))] = 0
    check: Annotated[ForecastCheck | None, Label(_("Test on the past"))] = None


def office_limits() -> list[float]:
    office = Office.current()
    return [office.flange_limit_mm, office.rim_limit_mm]


def wheel_wear(
    observation: Observation, days: int = 90, listed: str = "all", limit: int = planning.LISTED
) -> WheelWear:
    observation = observation.of_wagons_with_code().on_cycle("planned")
    records, limits = observation.wheel_records(), office_limits()
    fleet = planning.presents(observation) if records.day.size else []
    wheels = Wheels.of(records, [Placed.of(each, records) for each in fleet])
    selection, wagons = observation.selection, observation.service.columns.wagons
    windows = observation.service.windows
    in_service = windows.present & ~windows.left & ~(wagons.retired <= clock.day_number(selection.to))
    shared: dict[str, Any] = {
        "flange_limit_mm": limits[FLANGE],
        "rim_limit_mm": limits[RIM],
        "days": days,
        "limit": limit,
        "until": selection.to + timedelta(days=days),
        "in_service": int(in_service.sum()),
    }
    if not wheels:
        return WheelWear(
            **_common(observation, [Note("no_wheels")]), **shared, wagons=[], one_sided=[], months=[], groups=[]
        )
    check, rates = forecast_check(observation, records, wheels), Rates(observation, wheels)
    reach, law, stretches = Reach(observation, fleet, wheels, limits), wheels.laws[FLANGE], wheels.stretches
    flange, rim = rates.of_fleet(FLANGE), rates.of_fleet(RIM)
    reaching = ~reach.at_limit & (reach.day < reach.tomorrow + days)
    rows, one_sided = reach.soonest(_chosen(reach, listed)), _one_sided(reach, limit)
    found = _notes(reach, check) if flange or rim else [Note("no_wear_rate"), *_notes(reach, check)]
    return WheelWear(
        **_common(observation, found + planning.service_notes(observation, fleet) + planning.code_notes(observation)),
        **shared,
        wagons=reach.described(rows[:limit]),
        one_sided=one_sided[1],
        months=_turnings(reach, shared["in_service"]) if any(wheels.laws) and reach.wagon.size else [],
        groups=rates.groups(),
        flange_mm_per_10000_km=flange,
        rim_mm_per_10000_km=rim,
        run_in_mm=law.run_in if law and law.run_in else None,
        settled_mm_per_10000_km=law.rate * SCALE_KM if law and law.run_in else None,
        noise_mm=law.noise_variance**0.5 if law else None,
        measurements=wheels.day.size,
        changes=int(stretches.changed[~stretches.measurements.repaired].sum()),
        strays=int(stretches.stray.sum()),
        measured_wagons=reach.wagon.size,
        at_limit=int(reach.at_limit.sum()),
        reaching=int(reaching.sum()),
        preventable=int((reaching & reach.before_repair).sum()),
        listable=rows.size,
        one_sided_count=one_sided[0],
        check=check,
    )


def _common(observation: Observation, own: list[Note]) -> dict[str, Any]:
    """Keep, of the notes of every study, those that are not about counting failures."""
    fields = common(observation, [])
    return fields | {"notes": [each for each in fields["notes"] if each.code in ("simulated", "no_wagons")] + own}


def _chosen(reach: Reach, listed: str) -> Flags:
    choices = {"ahead": ~reach.at_limit, "at_limit": reach.at_limit, "before_repair": reach.before_repair}
    return choices.get(listed, np.ones(reach.wagon.size, bool))


def _notes(reach: Reach, check: ForecastCheck | None) -> list[Note]:
    observation, wheels = reach.observation, reach.wheels
    outdated = planning.places(observation, wheels.wagon_id[np.setdiff1d(wheels.last, wheels.current)])
    found = cautions.naming("wheels_outdated", observation, outdated)
    found += cautions.naming("no_repair_date", observation, reach.wagon[np.isnan(reach.repair_day)])
    if check and not check.holds(observation.selection.confidence):
        found.append(Note("wheel_forecast_missed"))
    elif not check and wheels.laws[FLANGE]:
        found.append(Note("wheel_forecast_untried"))
    return found


def _one_sided(reach: Reach, limit: int) -> tuple[int, list[OneSided]]:
    """Return how many wheelsets have flanges that clearly differ by over 3 mm, and those that differ most."""
    observation, state = reach.observation, reach.wheels.states[FLANGE]
    left, right = state[:, ::2], state[:, 1::2]
    margin = normal_quantile(observation.selection.confidence) * np.sqrt(
        left.thickness_variance + right.thickness_variance
    )
    difference = np.abs(left.thickness - right.thickness)
    row, axle = np.nonzero(difference - margin > ONE_SIDED_MM)
    count, order = row.size, np.argsort(-difference[row, axle], kind="stable")[:limit]
    wagon, axle = reach.wagon[row[order]], axle[order]
    both = np.array([left.thickness[row[order], axle], right.thickness[row[order], axle]])
    ids, sides = observation.service.columns.wagons.id[wagon].astype(int), map(SIDES.__getitem__, both.argmin(axis=0))
    numbers = observation.numbers(wagon)
    return count, list(
        map(OneSided, ids.tolist(), numbers, (axle + 1).tolist(), sides, *np.sort(both, axis=0).tolist())
    )


def _turnings(reach: Reach, in_service: int) -> list[Turnings]:
    """Sum each wheelset's chance of first passing a limit in each month. The wheels are taken as independent."""
    firsts = planning.month_starts(reach.observation.selection.to)[: MONTHS + 1]
    reached = []
    for edge in np.maximum(firsts.astype(float), reach.tomorrow):
        days = np.maximum(np.fmin(edge, reach.repair_day) - reach.tomorrow, 0)
        km = (days * np.nan_to_num(reach.daily_km))[:, None]
        known = zip(reach.wheels.states, reach.limits, reach.wheels.laws, strict=True)
        sound = np.prod([1 - state.chance_below(limit, km * bool(law)) for state, limit, law in known], axis=0)
        reached.append(1 - sound[:, ::2] * sound[:, 1::2])
    counts = np.diff(np.maximum.accumulate(reached, axis=0).sum(axis=(1, 2)))
    return list(map(Turnings, firsts.tolist(), counts.tolist(), (counts * in_service / reach.wagon.size).tolist()))
