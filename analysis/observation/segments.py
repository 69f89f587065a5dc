"""Cutting wagons' lives into cycles, and the cycles to their windows."""

from dataclasses import dataclass

import numpy as np

from analysis.observation.columns import Repairs
from analysis.observation.points import noon_of
from analysis.observation.selection import Cycle, Scale
from analysis.observation.service import Service
from analysis.observation.timeline import laid_out
from analysis.stats.estimate import Flags, Floats, Indexes
from analysis.stats.samples import Segments
from fleet import clock


@dataclass(frozen=True)
class Ages:
    segments: Segments
    cards: Indexes  # for each of the segments' failures, its place among the cards
    unknown_cycles: int  # cycles in the windows whose beginning is not known
    unknown_age_cards: Indexes
    zero_age_cards: Indexes
    cycles: "Cycles"
    segment_cycle: Indexes  # for each segment, its place among the cycles


@dataclass(frozen=True)
class Cycles:
    """In order of wagon and time. Times are instants; `origin` and `limit` are on the scale of age."""

    wagon: Indexes
    begin: Floats  # −∞ for a wagon's first
    end: Floats  # +∞ for its last
    origin: Floats  # NaN if not known
    limit: Floats


def renewing(repairs: Repairs, cycle: Cycle) -> Flags:
    """The repairs that end a cycle; under `life`, where none does, the overhauls."""
    return repairs.overhaul | repairs.depot if cycle == "planned" else repairs.overhaul


def cut_ages(service: Service, counted: Flags, scale: Scale, cycle: Cycle) -> Ages:
    windows, all_cards, cycles = service.windows, service.columns.cards, _cycles(service, scale, cycle)
    if scale == "km":
        seen_from, seen_to, position, unit = service.run_from, service.run_to, service.card_run, 1
        counted = counted & service.card_on_run
    else:
        seen_from, seen_to, position, unit = windows.start, windows.end, all_cards.detected, clock.DAY
    entry = (np.maximum(seen_from[cycles.wagon], cycles.origin) - cycles.origin) / unit
    exit = (np.minimum(seen_to[cycles.wagon], cycles.limit) - cycles.origin) / unit
    kept = exit > entry

    cards = np.flatnonzero(counted)
    detected = all_cards.detected[cards]
    own = np.searchsorted(laid_out(cycles.wagon, cycles.begin), laid_out(all_cards.wagon[cards], detected)) - 1
    age = np.minimum((position[cards] - cycles.origin[own]) / unit, exit[own])
    age = np.where(detected >= cycles.end[own], exit[own], age)  # found during the repair
    placed, unknown = kept[own] & (age > entry[own]), np.isnan(cycles.origin)

    in_window = np.minimum(cycles.end, windows.end[cycles.wagon]) > np.maximum(
        cycles.begin, windows.start[cycles.wagon]
    )
    return Ages(
        Segments(entry[kept], exit[kept], cycles.wagon[kept], age[placed], (np.cumsum(kept) - 1)[own[placed]]),
        cards=cards[placed],
        unknown_cycles=int((unknown & in_window).sum()),
        unknown_age_cards=cards[unknown[own]],
        zero_age_cards=cards[~placed & ~unknown[own]],
        cycles=cycles,
        segment_cycle=np.flatnonzero(kept),
    )


def _cycles(service: Service, scale: Scale, cycle: Cycle) -> Cycles:
    wagons, repairs = service.columns.wagons, service.columns.repairs
    chosen = np.flatnonzero(renewing(repairs, cycle) & (cycle != "life"))
    # Each wagon's build, then its repairs, as the events that begin a cycle and end the one before.
    wagon = np.concatenate([np.arange(wagons.id.size), repairs.wagon[chosen]])
    start = np.concatenate([np.full(wagons.id.size, -np.inf), repairs.start[chosen]])
    finish = np.concatenate([start[: wagons.id.size], repairs.finish[chosen]])
    if scale == "km":
        run = service.runs.filled(repairs.wagon[chosen], repairs.start[chosen], repairs.run[chosen])
        # A repair outside the known span has no run, yet it still ends a cycle, before or after all that is known.
        nearest = service.runs.nearest(repairs.wagon[chosen], noon_of(repairs.start[chosen]))
        opens, closes = (
            np.append(np.zeros(wagons.id.size), each) for each in (run, np.where(np.isnan(run), nearest, run))
        )
    else:
        opens, closes = np.append(clock.instants(wagons.built), repairs.finish[chosen]), start
    order = np.lexsort((closes, start, wagon))
    wagon, start, finish, opens, closes = (each[order] for each in (wagon, start, finish, opens, closes))
    has_next = np.append(wagon[1:] == wagon[:-1], False)[: wagon.size]
    end, limit = (np.where(has_next, np.roll(each, -1), np.inf) for each in (start, closes))

    begun = ~np.isnan(finish)  # an unfinished repair begins nothing
    wagon, finish, end, opens, limit = (each[begun] for each in (wagon, finish, end, opens, limit))
    # Where repairs overlap, the new cycle waits for the last of them to finish.
    keys = laid_out(wagon, finish)
    latest = np.maximum.accumulate(np.where(keys == np.maximum.accumulate(keys), np.arange(keys.size), 0))
    return Cycles(wagon, finish[latest], end, opens if scale == "km" else opens[latest], limit)
