"""Cutting wagons' lives into cycles, and the cycles to their windows."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.observation.columns import Repairs
from analysis.observation.cycle_starts import CycleStarts, cycle_starts
from analysis.observation.like_ages import Stretches, imputed_origins, levelled_limits
from analysis.observation.points import noon_of
from analysis.observation.selection import Cycle, Scale
from analysis.observation.service import Service
from analysis.observation.timeline import laid_out
from analysis.stats.estimate import Flags, Floats, Indexes
from analysis.stats.samples import Segments
from fleet import clock

MOST_UNAGED_CARDS = 0.05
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
    left: Flags  # for each segment, whether it ends because the wagon leaves the selected group
    imputed_share: float = 0.0  # of the run, which took its ages from like wagons

    def segment_at(self, cycle: Indexes, age: Floats) -> Indexes:
        """Return the last segment that was entered before each age in its cycle. It may be of an earlier cycle."""
        keys = self.segment_cycle + 1j * self.segments.entry  # complex numbers sort by their real part first
        return np.maximum(np.searchsorted(keys, cycle + 1j * age) - 1, 0)


@dataclass(frozen=True)
class Cycles:
    """In order of wagon and time. Times are instants; `origin` and `limit` are on the scale of age."""

    wagon: Indexes
    begin: Floats  # −∞ for a wagon's first
    end: Floats  # +∞ for its last
    origin: Floats  # NaN if not known
    limit: Floats
    floor: Floats  # the limit of the cycle before, which lies above the origin if a meter fell but not to 0
    last_recorded: Floats  # past this place, the cycle's run is estimated


def renewing(repairs: Repairs, cycle: Cycle) -> Flags:
    """The repairs that end a cycle; under `life`, where none does, the overhauls."""
    return repairs.overhaul | repairs.depot if cycle == "planned" else repairs.overhaul


def cut_ages(service: Service, counted: Flags, scale: Scale, cycle: Cycle, complete: bool = False) -> Ages:
    """With `complete`, estimated ages since a planned repair are completed from like wagons where that is possible."""
    windows, all_cards, cycles = service.windows, service.columns.cards, cycles_of(service, scale, cycle)
    if scale == "km":
        seen_from, seen_to, position, unit = service.run_from, service.run_to, service.card_run, 1
        counted = counted & service.card_on_run
    else:
        seen_from, seen_to, position, unit = windows.start, windows.end, all_cards.detected, clock.DAY
    imputed_share = 0.0
    if complete and (scale, cycle, service.run, service.usual_run) == ("km", "planned", "estimated", "estimated"):
        cycles, imputed_share = _completed(service, cycles)
    entry = (np.maximum(seen_from[cycles.wagon], np.fmax(cycles.origin, cycles.floor)) - cycles.origin) / unit
    exit = (np.minimum(seen_to[cycles.wagon], cycles.limit) - cycles.origin) / unit
    kept = exit > entry

    cards = np.flatnonzero(counted)
    own, in_repair = _cycles_of_cards(service, cycles, cards, scale)
    age = np.where(in_repair, exit[own], np.minimum((position[cards] - cycles.origin[own]) / unit, exit[own]))
    placed, unknown = kept[own] & (age > entry[own]), np.isnan(cycles.origin)

    in_window = np.minimum(cycles.end, windows.end[cycles.wagon]) > np.maximum(
        cycles.begin, windows.start[cycles.wagon]
    )
    segment_cycle, segment = np.flatnonzero(kept), (np.cumsum(kept) - 1)[own]
    entry, exit, left = (
        entry[kept],
        exit[kept],
        (windows.left[cycles.wagon] & (windows.end[cycles.wagon] < cycles.end))[kept],
    )
    if windows.parts and segment_cycle.size:
        segment_cycle, entry, exit, left = _in_spells(service, cycles, scale, segment_cycle, entry, exit)
        segment = np.searchsorted(segment_cycle + 1j * exit, own + 1j * age)
        placed &= (np.append(segment_cycle, -1)[segment] == own) & (np.append(entry, 0)[segment] < age)
    return Ages(
        Segments(entry, exit, cycles.wagon[segment_cycle], age[placed], segment[placed]),
        cards=cards[placed],
        unknown_cycles=int((unknown & in_window).sum()),
        unknown_age_cards=cards[unknown[own]],
        zero_age_cards=cards[~placed & ~unknown[own]],
        cycles=cycles,
        segment_cycle=segment_cycle,
        left=left,
        imputed_share=imputed_share,
    )


def _in_spells(
    service: Service, cycles: Cycles, scale: Scale, cycle: Indexes, entry: Floats, exit: Floats
) -> tuple[Indexes, Floats, Floats, Flags]:
    """Cut these cycles' segments to their wagons' spells in the group, and tell which pieces end by leaving it."""
    wagon, origin, pieces = cycles.wagon[cycle], cycles.origin[cycle], []
    for spell in service.windows.parts:
        low, high = (
            service.runs.nearest(wagon, each[wagon]) - origin if scale == "km" else (each[wagon] - origin) / clock.DAY
            for each in (spell.start, spell.end)
        )
        left = spell.left[wagon] & (spell.end[wagon] < cycles.end[cycle])
        pieces.append((np.maximum(entry, low), np.minimum(exit, high), left))
    entries, exits, lefts = (np.stack(each, axis=1).ravel() for each in zip(*pieces, strict=True))
    kept = exits > entries
    return np.repeat(cycle, len(pieces))[kept], entries[kept], exits[kept], lefts[kept]


def _cycles_of_cards(service: Service, cycles: Cycles, cards: Indexes, scale: Scale) -> tuple[Indexes, Flags]:
    """Return each card's cycle, and whether it was found during the repair that ends that cycle."""
    table = service.columns.cards
    wagon, detected = table.wagon[cards], table.detected[cards]
    # What a planned repair revealed belongs to the cycle that it ends, even if the card is dated just after it.
    arisen = detected - CHECK_SECONDS * table.at_repair[cards]
    own = np.searchsorted(laid_out(cycles.wagon, cycles.begin), laid_out(wagon, arisen)) - 1
    in_repair = detected >= cycles.end[own]
    if scale == "km" and service.track:
        # A counter tells a card's cycle better than its date does.
        by_run = np.flatnonzero(~np.isnan(table.counter[cards] + table.run[cards]))
        keys = laid_out(wagon[by_run], table.run[cards[by_run]])
        own[by_run], in_repair[by_run] = np.searchsorted(laid_out(cycles.wagon, cycles.floor), keys) - 1, False
    return own, in_repair


def _completed(service: Service, cycles: Cycles) -> tuple[Cycles, float]:
    """Return the cycles with imputed origins and with levelled ends, and the imputed share of the run."""
    cards = np.flatnonzero(service.card_on_run & ~service.columns.cards.excluded)
    own, wagon, origin = _cycles_of_cards(service, cycles, cards, "km")[0], cycles.wagon, cycles.origin
    start, end = np.maximum(service.run_from[wagon], cycles.floor), np.minimum(service.run_to[wagon], cycles.limit)
    is_ended, has_cards = cycles.end < service.windows.end[wagon], np.bincount(own, minlength=wagon.size) > 0
    stretches = Stretches(wagon, start, end, is_ended, has_cards)
    # If cards lack their ages too, completing only the cycles that have none would understate the flow.
    if np.isnan(origin[own]).sum() <= MOST_UNAGED_CARDS * cards.size:
        origin = imputed_origins(service, stretches, origin)
    imputed_km = float((end - start)[np.isnan(cycles.origin) & ~np.isnan(origin)].sum())
    limit = levelled_limits(service, stretches, origin, cycles.limit, cycles.last_recorded)
    return replace(cycles, origin=origin, limit=limit), imputed_km and imputed_km / float(service.run_km.sum())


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
    return Cycles(
        wagon,
        finish[latest],
        end,
        origin if scale == "km" else origin[latest],
        limit,
        floor,
        starts.last_recorded[begun],
    )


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
    never = np.full(order.size, np.inf)
    return CycleStarts(wagon[order], start, finish, opens, closes, unmeasured_until=never, last_recorded=never)
