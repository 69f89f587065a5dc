"""The spells in which wagons belong to a group."""

from typing import Any

import numpy as np
from django.db.models import QuerySet

from analysis.observation.columns import Stops, Wagons
from analysis.observation.timeline import laid_out
from analysis.stats.estimate import Flags, Floats, Indexes
from fleet import clock, membership
from fleet.arrays import Days, fetch


def selected_spells(wagons: Wagons, group: str | None, maker: str | None) -> Stops:
    """Return when each of these wagons is in the group and of the maker. A wagon of neither has no spell."""
    spells = group_spells(wagons, group) if group else _lifelong(np.arange(wagons.id.size))
    if not maker:
        return spells
    kept = np.isin(spells.wagon, _places(wagons, membership.made_by(maker)))
    return Stops(spells.wagon[kept], spells.start[kept], spells.finish[kept])


def group_spells(wagons: Wagons, group: str) -> Stops:
    """Return the spells in order of wagon and time, with those that touch or overlap joined. Open ends are infinite."""
    found = fetch(membership.dated_members(group), wagon="wagon_id", first=Days("joined_on"), last=Days("left_on"))
    own = np.isin(found["wagon"], wagons.id)
    always = _lifelong(_places(wagons, membership.lifelong_members(group)))
    wagon = np.append(np.searchsorted(wagons.id, found["wagon"][own]), always.wagon)
    # A lease may be entered as lasting until the year 9999, which has no next day.
    first, after = (
        np.minimum(days[own], clock.day_number(clock.today()) + 2) for days in (found["first"], found["last"] + 1)
    )
    start = np.append(np.nan_to_num(clock.instants(first), nan=-np.inf), always.start)
    finish = np.append(np.nan_to_num(clock.instants(after), nan=np.inf), always.finish)
    order = np.lexsort((start, wagon))
    wagon, start, finish = wagon[order], start[order], finish[order]
    if not wagon.size:
        return Stops(wagon, start, finish)
    reached = np.maximum.accumulate(laid_out(wagon, finish))
    opens = np.flatnonzero(np.append(True, laid_out(wagon, start)[1:] > reached[:-1]))
    return Stops(wagon[opens], start[opens], np.maximum.reduceat(finish, opens))


def within(spells: Stops, wagon: Indexes, moment: Floats) -> Flags:
    """Tell whether each moment lies in one of its wagon's spells, which are in order and do not overlap."""
    keys = laid_out(wagon, moment)
    begun, ended = (
        np.searchsorted(laid_out(spells.wagon, each), keys, "right") for each in (spells.start, spells.finish)
    )
    return begun > ended


def _places(wagons: Wagons, chosen: QuerySet[Any]) -> Indexes:
    return np.flatnonzero(np.isin(wagons.id, fetch(chosen, id="id")["id"]))


def _lifelong(wagon: Indexes) -> Stops:
    return Stops(wagon, np.full(wagon.size, -np.inf), np.full(wagon.size, np.inf))
