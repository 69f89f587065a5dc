"""A model's norms for planned repairs, and how its wagons stand against them."""

from dataclasses import dataclass

import numpy as np

from analysis.observation.columns import Wagons
from analysis.observation.present import Present
from analysis.observation.segments import LONGEST_YEARS, Cycles
from analysis.stats.estimate import Flags, Floats, Indexes
from analysis.stats.policies.due_events import BUILD, DEPOT, OVERHAUL, Norms, Standing, months_after
from fleet import clock
from fleet.models import WagonModel


def norms_of(model: WagonModel) -> Norms:
    """A cycle with no norm of its own takes the general one. A norm of 0 is a blank."""

    def by_cycle(first: float | None, general: float | None, after_overhaul: float | None = None) -> Floats:
        return np.array([each or general or np.nan for each in (first, general, after_overhaul)], float)

    return Norms(
        depot_km=by_cycle(model.first_depot_norm_km, model.depot_norm_km, model.depot_after_overhaul_km),
        depot_months=by_cycle(
            model.first_depot_norm_months, model.depot_norm_months, model.depot_after_overhaul_months
        ),
        overhaul_km=model.overhaul_norm_km or np.nan,
        overhaul_months=by_cycle(model.first_overhaul_norm_months, model.overhaul_norm_months),
    )


def service_ends(wagons: Wagons, model: WagonModel) -> Floats:
    """Return the day on which each wagon's service ends: its own, else that of its model's service life."""
    by_model = months_after(wagons.built, 12 * (model.service_life_years or np.nan))
    return np.where(np.isnan(wagons.service_ends), by_model, wagons.service_ends)


@dataclass(frozen=True)
class DueState:
    """One model's wagons in service, in the order of `present.wagons`."""

    present: Present  # on km since the last planned repair
    standing: Standing
    norms: Norms

    @classmethod
    def of(cls, present: Present) -> "DueState":
        past, own, norms = present.past, present.wagons, norms_of(present.model)
        service, today = past.service, clock.day_number(past.selection.to) + 1.0
        wagons, cycles, age = service.columns.wagons, past.ages.cycles, present.without_guesses().age
        built, daily_km = wagons.built[own], present.daily_km
        repaired_on, repaired = _began_on(cycles, _current(cycles)[own], built)
        overhauls = past.on_cycle("overhaul").ages.cycles
        current = _current(overhauls)[own]
        overhauled_on, last_overhaul = _began_on(overhauls, current, built)
        since_overhaul = np.where(
            np.isfinite(overhauls.end[current]), 0, service.run_to[own] - overhauls.origin[current]
        )
        last = np.where(last_overhaul & (overhauled_on >= repaired_on), OVERHAUL, np.where(repaired, DEPOT, BUILD))
        if service.track:
            # An old wagon's counter was reset by a repair whose date is not on record, so its pace has to date it.
            is_old = (last == BUILD) & ~(today - built < LONGEST_YEARS["planned"] * clock.YEAR_DAYS)
            days = np.divide(age, daily_km, out=np.full(age.size, np.nan), where=daily_km > 0)
            unrecorded = is_old & ~(days > (today - built) / 2)
            repaired_on, last = (
                np.where(unrecorded, today - np.ceil(days), repaired_on),
                np.where(unrecorded, DEPOT, last),
            )
        standing = Standing(
            day=np.full(own.size, today),
            daily_km=daily_km,
            own_norm_km=wagons.depot_norm_km[own],
            service_ends=service_ends(wagons, present.model)[own],
            last_repair=last,
            repaired_on=repaired_on,
            since_repair_km=age,
            last_overhaul=np.where(last_overhaul, OVERHAUL, BUILD),
            overhauled_on=overhauled_on,
            since_overhaul_km=np.where(np.isnan(age), np.nan, np.maximum(since_overhaul, 0)),
        )
        return cls(present, standing, norms)


def _current(cycles: Cycles) -> Indexes:
    """Return the index of each wagon's last cycle."""
    return np.flatnonzero(np.diff(cycles.wagon, append=-1))


def _began_on(cycles: Cycles, current: Indexes, built: Floats) -> tuple[Floats, Flags]:
    """Return the day on which each of these cycles began, and whether a repair began it.

    A wagon that is still in the shop counts from the day on which it went in.
    """
    moment = np.where(np.isfinite(cycles.end[current]), cycles.end[current], cycles.begin[current])
    repaired, day = np.isfinite(moment), built.copy()
    day[repaired] = clock.days(moment[repaired])
    return day, repaired
