"""Sorting wagons' service into groups. A wagon keeps its maker for life, but passes from season to season."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from django.db.models import Count, F

from analysis.observation.columns import Stops
from analysis.observation.labels import BLANK, labels
from analysis.observation.members import group_spells, within
from analysis.observation.observed import Observation
from analysis.observation.service import Service
from analysis.observation.timeline import laid_out
from analysis.stats.estimate import Floats, Indexes
from analysis.stats.samples import Segments
from fleet import clock
from fleet.membership import Names, effective_maker
from fleet.models import GroupMember, PlannedRepair, Wagon

By = Literal["model", "maker", "enterprise", "build_year", "season", "group", "owner", "home_depot"]
OTHERS = "*"  # the name of the wagons that are in none of the compared groups
SEASONS = ("winter", "spring", "summer", "autumn")
SEASON_MONTHS = 3


@dataclass(frozen=True)
class Stays:
    """In order of wagon and time. Each wagon has a first stay, from −∞, and each lasts until its next."""

    names: list[str]
    wagon: Indexes
    begin: Floats
    group: Indexes  # a place among the names, or BLANK
    run: Floats | None = None  # at the beginning, where it was recorded


@dataclass(frozen=True)
class Grouped:
    names: list[str]
    failures: Indexes  # of each group
    exposure: Floats
    wagons: Indexes
    ungrouped_cards: int
    pieces: Segments  # the segments, cut where the group changes
    piece_group: Indexes
    piece_segment: Indexes


def stays_by(observation: Observation, by: By) -> Stays:
    wagons, model_ids = observation.service.columns.wagons, [model.id for model in observation.models]
    if by == "season":
        return _seasons(observation)
    if by == "enterprise":
        return _enterprises(observation, model_ids)
    if by == "group":
        return group_stays(observation, own_groups(observation))
    if by in ("maker", "owner", "home_depot"):
        text = effective_maker() if by == "maker" else F(by)
        found = labels(Wagon.objects.filter(model_id__in=model_ids), text, wagons.id)
        names, group = found.names, found.place
    elif by == "model":
        ordered = sorted(observation.models, key=lambda model: model.id)
        names, group = [model.name for model in ordered], np.searchsorted(sorted(model_ids), wagons.model)
    else:
        known, group = ~np.isnan(wagons.built), np.full(wagons.id.size, BLANK)
        built = wagons.built[known].astype("datetime64[D]").astype("datetime64[Y]")
        years, group[known] = np.unique(built, return_inverse=True)
        names = [str(year) for year in years]
    return Stays(names, np.arange(group.size), np.full(group.size, -np.inf), group)


def own_groups(observation: Observation) -> list[str]:
    """Return the names of the office's own groups that have a wagon of the observed models."""
    members = GroupMember.objects.filter(wagon__model__in=observation.models)
    return Names.of(members.order_by().values_list("group").annotate(Count("id"))).shown


def group_stays(observation: Observation, names: list[str]) -> Stays:
    """A wagon's days in none of these groups are those of OTHERS. Its days in several belong to no group."""
    wagons = observation.service.columns.wagons
    spells = [group_spells(wagons, name) for name in names]
    wagon, begin = _cuts(np.arange(wagons.id.size), np.full(wagons.id.size, -np.inf), spells)
    group = np.full(wagon.size, len(names))
    for place, each in enumerate(spells):
        inside = within(each, wagon, begin)
        group[inside] = np.where(group[inside] == len(names), place, BLANK)
    return Stays([*names, OTHERS], wagon, begin, group)


def _cuts(wagon: Indexes, begin: Floats, spells: list[Stops]) -> tuple[Indexes, Floats]:
    """Return these moments together with the spells' ends, each once, in order of wagon and time."""
    wagon = np.concatenate([wagon, *(np.tile(each.wagon, 2) for each in spells)])
    begin = np.concatenate([begin, *(np.append(each.start, each.finish) for each in spells)])
    wagon, begin = wagon[begin < np.inf], begin[begin < np.inf]
    first = np.unique(laid_out(wagon, begin), return_index=True)[1]
    return wagon[first], begin[first]


def _of_members(stays: Stays, members: Stops) -> Stays:
    """Cut the stays where a wagon joins or leaves the selected group. Outside it, they belong to no group."""
    wagon, begin = _cuts(stays.wagon, stays.begin, [members])
    source = np.searchsorted(laid_out(stays.wagon, stays.begin), laid_out(wagon, begin), "right") - 1
    run = None if stays.run is None else np.where(begin == stays.begin[source], stays.run[source], np.nan)
    return Stays(stays.names, wagon, begin, np.where(within(members, wagon, begin), stays.group[source], BLANK), run)


def season_stays(observation: Observation) -> int:
    """About how many stays the seasons would make."""
    return int(observation.service.windows.days.sum() * len(SEASONS) / 365)


def grouped(observation: Observation, stays: Stays) -> Grouped:
    service, cards, size = observation.service, observation.cards, len(stays.names)
    windows, by_run = service.windows, observation.selection.scale == "km"
    if windows.parts and service.columns.members:
        stays = _of_members(stays, service.columns.members)
    begin = np.clip(stays.begin, windows.start[stays.wagon], windows.end[stays.wagon])
    start = _start_runs(service, stays, begin) if by_run else begin
    last_end = (np.nan_to_num(service.run_to) if by_run else windows.end)[stays.wagon]
    end = np.where(np.diff(stays.wagon, append=-1) == 0, np.roll(start, -1), last_end)
    unit = 1 if by_run else clock.DAY

    counted = observation.counted_on_run if by_run else observation.counted
    card_keys = laid_out(cards.wagon[counted], cards.detected[counted])
    card_group = stays.group[np.searchsorted(laid_out(stays.wagon, stays.begin), card_keys, "right") - 1]
    served = (stays.group != BLANK) & (end > start)
    pairs = np.unique(stays.wagon[served] * size + stays.group[served])
    pieces, stay, segment = _pieces(observation, stays.wagon, start, unit)
    return Grouped(
        stays.names,
        failures=np.bincount(card_group[card_group != BLANK], minlength=size),
        exposure=np.bincount(stays.group[served], (end - start)[served], size) / unit,
        wagons=np.bincount(pairs % max(size, 1), minlength=size),
        ungrouped_cards=int((card_group == BLANK).sum()),
        pieces=pieces,
        piece_group=stays.group[stay],
        piece_segment=segment,
    )


def _start_runs(service: Service, stays: Stays, begin: Floats) -> Floats:
    """A repair's own run is better than the line between readings, on which the wagon moves while it is repaired."""
    runs = np.nan_to_num(service.runs.nearest(stays.wagon, begin))
    if stays.run is None:
        return runs
    recorded = np.maximum(stays.run, service.run_from[stays.wagon])
    runs = np.where(begin == stays.begin, np.fmin(recorded, runs), runs)
    keys = laid_out(stays.wagon, runs)  # where repairs overlap, the later finish may have the lower run
    return runs[np.maximum.accumulate(np.where(keys == np.maximum.accumulate(keys), np.arange(keys.size), 0))]


def _pieces(observation: Observation, wagon: Indexes, start: Floats, unit: float) -> tuple[Segments, Indexes, Indexes]:
    """The segments cut at the stays' starts, which are runs or instants; with each piece's stay and segment."""
    ages = observation.ages
    segments, origin = ages.segments, ages.cycles.origin[ages.segment_cycle]
    keys = laid_out(wagon, np.where(np.diff(wagon, prepend=-1) == 0, start, -np.inf))
    first, last = (
        np.searchsorted(keys, laid_out(segments.unit, origin + unit * edge), "right") - 1
        for edge in (segments.entry, segments.exit)
    )
    segment, stay = index_ranges(first, last + 1)
    low, high = segments.entry[segment], segments.exit[segment]
    entry = np.where(stay == first[segment], low, np.clip((start[stay] - origin[segment]) / unit, low, high))
    exit = np.where(stay == last[segment], high, np.roll(entry, -1))
    kept = exit > entry
    segment, stay, entry, exit = segment[kept], stay[kept], entry[kept], exit[kept]
    # Complex numbers sort by their real part first, so this finds each failure's piece with no rounding.
    own = np.searchsorted(segment + 1j * exit, segments.failure_segment + 1j * segments.failure_age)
    return Segments(entry, exit, segments.unit[segment], segments.failure_age, own), stay, segment


def index_ranges(first: Indexes, after: Indexes) -> tuple[Indexes, Indexes]:
    """All the ranges from `first` to before `after`, end to end: each number's range, and the number."""
    counts = after - first
    owner = np.repeat(np.arange(first.size), counts)
    return owner, np.arange(owner.size) + (first - (np.cumsum(counts) - counts))[owner]


def _enterprises(observation: Observation, model_ids: list[int]) -> Stays:
    """From the finish of a depot repair or overhaul to that of the next."""
    columns = observation.service.columns
    repairs, size = columns.repairs, columns.wagons.id.size
    found = labels(PlannedRepair.objects.filter(wagon__model_id__in=model_ids), F("enterprise"), repairs.id)
    done = (repairs.depot | repairs.overhaul) & ~np.isnan(repairs.finish)
    wagon = np.append(np.arange(size), repairs.wagon[done])
    begin = np.append(np.full(size, -np.inf), repairs.finish[done])
    order = np.lexsort((np.append(np.zeros(size), repairs.id[done]), laid_out(wagon, begin)))
    group, run = np.append(np.full(size, BLANK), found.place[done]), np.append(np.zeros(size), repairs.run[done])
    return Stays(found.names, wagon[order], begin[order], group[order], run[order])


def _seasons(observation: Observation) -> Stays:
    selection, windows = observation.selection, observation.service.windows
    december = np.datetime64(selection.from_, "Y").astype("datetime64[M]") - 1
    months = np.arange(december, np.datetime64(selection.to, "M") + 1, SEASON_MONTHS)
    edges = clock.instants(months.astype("datetime64[D]").astype(float))
    first, after = np.searchsorted(edges, windows.start, "right") - 1, np.searchsorted(edges, windows.end)
    wagon, season = index_ranges(first, np.maximum(after, first + 1))
    return Stays(list(SEASONS), wagon, np.where(season == first[wagon], -np.inf, edges[season]), season % len(SEASONS))
