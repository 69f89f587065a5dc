"""Wagons' cycles and lives, counted by the overhauls since their build."""

from dataclasses import dataclass

import numpy as np

from analysis.observation.observed import Observation
from analysis.observation.service import Service
from analysis.observation.timeline import laid_out
from analysis.stats.estimate import Flags, Floats, Indexes
from analysis.stats.samples import Lives
from fleet import clock


@dataclass(frozen=True)
class NumberedCycles:
    """The segments on km since overhaul. A cycle is ended by an overhaul or by write-off, else it is a suspension."""

    lives: Lives
    number: Indexes  # 0 for the one from the build; −1 if the wagon's earlier overhauls are unknown
    written_off: Flags

    @classmethod
    def of(cls, observation: Observation) -> "NumberedCycles":
        ages, service = observation.ages, observation.service
        segments, end = ages.segments, ages.cycles.end[ages.segment_cycle]
        overhauled = (end < service.windows.end[segments.unit]) & ~ages.left
        written_off = ~overhauled & ~ages.left & retired(observation)[segments.unit]
        number = ages.segment_cycle - np.searchsorted(ages.cycles.wagon, segments.unit)
        number = np.where(_known_from_build(service)[segments.unit], number, -1)
        return cls(Lives(segments.exit, overhauled | written_off, segments.entry), number, written_off)


def _known_from_build(service: Service) -> Flags:
    """Return the wagons whose overhauls can be numbered. Records that give counters seldom reach back to the build."""
    return service.lifetime_known | (service.usual_run == "measured")


def retired(observation: Observation) -> Flags:
    service = observation.service
    return (service.columns.wagons.retired <= clock.day_number(observation.selection.to)) & ~service.windows.left


def numbered_overhauls(service: Service) -> tuple[Indexes, Indexes]:
    """The places of the overhauls among the repairs, and which of its wagon's each is, from 1."""
    repairs = service.columns.repairs
    places = np.flatnonzero(repairs.overhaul & _known_from_build(service)[repairs.wagon])
    places = places[np.lexsort((repairs.start[places], repairs.wagon[places]))]
    wagon = repairs.wagon[places]
    return places, 1 + np.arange(places.size) - np.searchsorted(wagon, wagon)


def runs_between_overhauls(service: Service) -> tuple[Indexes, Floats]:
    """The wagon and the run from each overhaul to its next, where both runs are on record."""
    places, numbers = numbered_overhauls(service)
    gaps = np.diff(service.columns.repairs.run[places], prepend=np.nan)
    known = (numbers > 1) & ~np.isnan(gaps) & service.lifetime_known[service.columns.repairs.wagon[places]]
    return service.columns.repairs.wagon[places[known]], gaps[known]


def lesser_repairs(observation: Observation) -> tuple[Indexes, Indexes, Floats]:
    """The repairs other than overhauls that fall in a segment: their places, their segments and their ages."""
    ages, service = observation.ages, observation.service
    repairs, cycles, segments = service.columns.repairs, ages.cycles, ages.segments
    places = np.flatnonzero(~repairs.overhaul & service.windows.hold(repairs.wagon, repairs.start))
    wagon, start = repairs.wagon[places], repairs.start[places]
    own = np.searchsorted(laid_out(cycles.wagon, cycles.begin), laid_out(wagon, start)) - 1
    age = service.runs.filled(wagon, start, repairs.run[places]) - cycles.origin[own]
    watched = np.isin(own, ages.segment_cycle)
    places, age, own = places[watched], age[watched], own[watched]
    segment = ages.segment_at(own, age)
    inside = (ages.segment_cycle[segment] == own) & (segments.entry[segment] < age) & (age <= segments.exit[segment])
    return places[inside], segment[inside], age[inside]


def lives_to_overhaul(service: Service, overhauls: Indexes) -> tuple[Lives, Lives]:
    """On km and on days since the build, to these overhauls, of which no wagon has two."""
    repairs, size = service.columns.repairs, service.columns.wagons.id.size
    wagon, start = repairs.wagon[overhauls], repairs.start[overhauls]
    moment, run = np.full(size, np.inf), np.full(size, np.nan)
    moment[wagon], run[wagon] = start, service.runs.filled(wagon, start, repairs.run[overhauls])
    return _lives(service, moment < service.windows.end, moment, run, _known_from_build(service))


def lives_to_write_off(observation: Observation) -> tuple[Lives, Lives]:
    service = observation.service
    return _lives(service, retired(observation), service.windows.end, service.run_to, service.windows.present)


def _lives(service: Service, ended: Flags, moment: Floats, run: Floats, chosen: Flags) -> tuple[Lives, Lives]:
    windows, built = service.windows, clock.instants(service.columns.wagons.built)
    by_run = Lives(np.where(ended, run, service.run_to), ended, service.run_from)
    by_time = Lives((np.minimum(moment, windows.end) - built) / clock.DAY, ended, (windows.start - built) / clock.DAY)
    by_run = by_run.where((by_run.age > by_run.entry) & service.lifetime_known)
    return by_run, by_time.where((by_time.age > by_time.entry) & chosen)
