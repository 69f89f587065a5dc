"""Cutting wagons' service into the spells from which a corrective action's effect is estimated."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.observation.observed import Observation
from analysis.observation.segments import cycles_of
from analysis.observation.selection import Cycle, Scale
from analysis.observation.service import Service
from analysis.observation.timeline import laid_out, moment_at, wagon_at
from analysis.stats.effects.spells import Spells
from analysis.stats.estimate import Flags, Floats, Indexes
from fleet import clock
from fleet.arrays import Days, fetch
from fleet.models import Modification

MONTHS_BEFORE = 48  # an older record says little about a wagon
MOST_PERIODS, LEAST_PERIODS, MOST_SPELLS = 48, 8, 400_000
LEAST_RUN_SHARE = 0.8  # of the wagons must have a run, or exposure is counted in days
CYCLES: tuple[Cycle, ...] = ("planned", "overhaul")


@dataclass(frozen=True)
class Treatment:
    spells: Spells
    edges: Floats  # the instants between which the periods lie
    scale: Scale  # of the exposure: km or wagon-days
    cards: Indexes  # those that are the spells' failures
    card_spell: Indexes


def treatment_days(observation: Observation, action_id: int) -> Floats:
    """Return the day on which each of the observation's wagons got the action, or NaN."""
    ids = observation.service.columns.wagons.id
    done = fetch(Modification.objects.filter(action=action_id), wagon="wagon_id", day=Days("done_on"))
    own, days = np.isin(done["wagon"], ids), np.full(ids.size, np.nan)
    days[np.searchsorted(ids, done["wagon"][own])] = done["day"][own]
    return days


def treatment_of(observation: Observation, days: Floats, failures: Flags) -> Treatment | None:
    """Take the wagons of the treated ones' models. Return None if no wagon was in service after its treatment."""
    service, cards = observation.service, observation.cards
    windows, model = service.windows, service.columns.wagons.model
    # The failure that brought a wagon in for the action must not count against it, so its whole day is "before".
    first_days = days + 1
    if (failures & ~np.isnan(cards.month)).any():
        first_days = np.where(np.isnan(days), np.nan, _first_days(_months(np.nan_to_num(days)) + 1))
    since = clock.instants(first_days)
    treated = (since < windows.end) & windows.present
    if not treated.any():
        return None
    wagons = np.flatnonzero(np.isin(model, model[treated]) & windows.present)
    edges = _edges(observation, first_days[treated], wagons.size)
    has_run = service.run_km > 0
    scale: Scale = "km" if min(has_run[wagons].mean(), has_run[treated].mean()) >= LEAST_RUN_SHARE else "days"
    # A counter mostly comes with a card, so having an age in km would itself betray which wagons fail.
    age_scale: Scale = scale if service.usual_run == "measured" else "days"
    cycles = [cycles_of(service, age_scale, cycle) for cycle in CYCLES]

    # A failure at the very moment of a repair belongs to the cycle that it ends.
    renewed = np.isin(cycles[0].wagon, wagons)
    wagon = np.concatenate([np.repeat(wagons, edges.size), np.flatnonzero(treated), cycles[0].wagon[renewed]])
    moment = np.concatenate([np.tile(edges, wagons.size), since[treated], cycles[0].begin[renewed] + 1])
    keys = np.unique(laid_out(wagon, np.clip(np.fmax(moment, edges[0]), windows.start[wagon], windows.end[wagon])))
    wagon, moment = wagon_at(keys), moment_at(keys)
    position = _positions(service, scale, wagon, moment)
    cut = np.flatnonzero((np.diff(wagon) == 0) & (np.diff(position) > 0))
    aged = position if age_scale == scale else moment
    wagon, start, middle = wagon[cut], moment[cut], (aged[cut] + aged[cut + 1]) / 2

    counted = np.flatnonzero(failures & (observation.counted_on_run if scale == "km" else observation.counted))
    stops = laid_out(cards.wagon[counted], clock.days(cards.detected[counted]))
    counted = counted[np.unique(stops, return_index=True)[1]]  # one stop may stand on several cards
    card_cut = np.searchsorted(keys, laid_out(cards.wagon[counted], cards.detected[counted]), "right") - 1
    placed = np.isin(card_cut, cut)
    card_spell = np.searchsorted(cut, card_cut[placed])
    origins = (each.origin[np.searchsorted(laid_out(each.wagon, each.begin), keys[cut]) - 1] for each in cycles)
    spells = Spells(
        unit=np.searchsorted(wagons, wagon),
        period=np.searchsorted(edges, start, "right") - 1,
        ages=np.array([middle - origin for origin in origins]),
        exposure=np.diff(position)[cut] / (1 if scale == "km" else clock.DAY),
        failures=np.bincount(card_spell, minlength=cut.size).astype(float),
        treated=start >= since[wagon],
        stratum=np.unique(model[wagon], return_inverse=True)[1],
    )
    return Treatment(spells, edges, scale, counted[placed], card_spell)


def _edges(observation: Observation, first_days: Floats, wagons: int) -> Floats:
    """Return the starts of months, or of several, together with the first and the last treatment."""
    selection = observation.selection
    earliest, latest = first_days.min(), first_days.max()
    first = max(clock.day_number(selection.from_), _first_days(_months(earliest) - MONTHS_BEFORE))
    after = clock.day_number(selection.to) + 1
    months = np.arange(_months(np.float64(first)), _months(np.float64(after)) + 1)
    most = min(max(MOST_SPELLS // wagons, LEAST_PERIODS), MOST_PERIODS)
    days = np.append(_first_days(months[:: -(-(months.size - 1) // most) or 1]), [earliest, latest, after])
    return clock.instants(np.unique(np.clip(days, first, after)))


def _positions(service: Service, scale: Scale, wagon: Indexes, moment: Floats) -> Floats:
    return service.runs.nearest(wagon, moment) if scale == "km" else moment


def _months(days: Any) -> Any:
    return days.astype(np.int64).astype("datetime64[D]").astype("datetime64[M]")


def _first_days(months: Any) -> Any:
    return months.astype("datetime64[D]").astype(float)
