"""Cutting wagons' lives into cycles, and the cycles to their windows."""

from dataclasses import dataclass

import numpy as np

from analysis.observation.columns import Repairs
from analysis.observation.cycle_starts import CycleStarts, cycle_starts
from analysis.observation.points import noon_of
from analysis.observation.selection import Cycle, Scale
from analysis.observation.service import Service
from analysis.observation.timeline import laid_out
from analysis.stats.estimate import Flags, Floats, Indexes
from analysis.stats.samples import Segments
from fleet import clock

# With counters, the records seldom reach back to the build. A longer cycle than this has a repair missing from them.
LONGEST_YEARS = {"planned": 5, "overhaul": 16, "life": np.inf}
CHECK_SECONDS = 3 * clock.DAY  # how far outside a planned repair the date of a card that it revealed may lie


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
    floor: Floats  # the limit of the cycle before, which lies above the origin if a meter fell but not to 0


def renewing(repairs: Repairs, cycle: Cycle) -> Flags:
    """The repairs that end a cycle; under `life`, where none does, the overhauls."""
    return repairs.overhaul | repairs.depot if cycle == "planned" else repairs.overhaul


def cut_ages(service: Service, counted: Flags, scale: Scale, cycle: Cycle) -> Ages:
    windows, all_cards, cycles = service.windows, service.columns.cards, cycles_of(service, scale, cycle)
    if scale == "km":
        seen_from, seen_to, position, unit = service.run_from, service.run_to, service.card_run, 1
        counted = counted & service.card_on_run
    else:
        seen_from, seen_to, position, unit = windows.start, windows.end, all_cards.detected, clock.DAY
    entry = (np.maximum(seen_from[cycles.wagon], np.fmax(cycles.origin, cycles.floor)) - cycles.origin) / unit
    exit = (np.minimum(seen_to[cycles.wagon], cycles.limit) - cycles.origin) / unit
    kept = exit > entry

    cards = np.flatnonzero(counted)
    detected = all_cards.detected[cards]
    # What a planned repair revealed belongs to the cycle that it ends, even if the card is dated just after it.
    arisen = detected - CHECK_SECONDS * all_cards.at_repair[cards]
    own = np.searchsorted(laid_out(cycles.wagon, cycles.begin), laid_out(all_cards.wagon[cards], arisen)) - 1
    in_repair = detected >= cycles.end[own]
    if scale == "km" and service.track:
        # A counter tells a card's cycle better than its date does.
        by_run = np.flatnonzero(~np.isnan(all_cards.counter[cards] + all_cards.run[cards]))
        keys = laid_out(all_cards.wagon[cards[by_run]], position[cards[by_run]])
        own[by_run], in_repair[by_run] = np.searchsorted(laid_out(cycles.wagon, cycles.floor), keys) - 1, False
    age = np.where(in_repair, exit[own], np.minimum((position[cards] - cycles.origin[own]) / unit, exit[own]))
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


def cycles_of(service: Service, scale: Scale, cycle: Cycle) -> Cycles:
    by_track = service.track if scale == "km" else None
    starts = cycle_starts(by_track, cycle, service.run) if by_track else _repair_starts(service, scale, cycle)
    wagon, start, finish, origin, floor = starts.wagon, starts.start, starts.finish, starts.origin, starts.boundary
    has_next = np.append(wagon[1:] == wagon[:-1], False)[: wagon.size]
    end, limit = (np.where(has_next, np.roll(each, -1), np.inf) for each in (start, floor))
    if service.usual_run == "estimated" or by_track:
        since = start if by_track else origin
        unmeasured = np.minimum(np.minimum(end, service.windows.end[wagon]), starts.unmeasured_until) - since
        origin = np.where(unmeasured > LONGEST_YEARS[cycle] * clock.YEAR_DAYS * clock.DAY, np.nan, origin)

    begun = ~np.isnan(finish)  # an unfinished repair begins nothing
    wagon = wagon[begun]
    finish, end, origin, limit, floor = (each[begun] for each in (finish, end, origin, limit, floor))
    # Where repairs overlap, the new cycle waits for the last of them to finish.
    keys = laid_out(wagon, finish)
    latest = np.maximum.accumulate(np.where(keys == np.maximum.accumulate(keys), np.arange(keys.size), 0))
    return Cycles(wagon, finish[latest], end, origin if scale == "km" else origin[latest], limit, floor)


def _repair_starts(service: Service, scale: Scale, cycle: Cycle) -> CycleStarts:
    """Return the builds and the repairs that end a cycle, on days or on lifetime runs."""
    wagons, repairs = service.columns.wagons, service.columns.repairs
    chosen = np.flatnonzero(renewing(repairs, cycle) & (cycle != "life"))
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
    start, finish, opens, closes = (each[order] for each in (start, finish, opens, closes))
    return CycleStarts(wagon[order], start, finish, opens, closes, np.full(order.size, np.inf))
