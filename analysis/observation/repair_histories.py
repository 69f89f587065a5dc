"""The wagons' stretches between planned repairs, from the build on, for measuring what those repairs do."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.observation.observed import Observation
from analysis.observation.segments import Cycles
from analysis.observation.service import Service
from analysis.observation.timeline import laid_out
from analysis.stats.estimate import Flags, Floats, Indexes
from analysis.stats.repairs.histories import Failures, Histories
from analysis.stats.repairs.unrecorded import Practice, with_usual_repairs
from fleet import clock

TOO_LONG = 2.0  # times the usual run between repairs, at which one is likelier missing from the records than put off
SHORT_PERIOD_YEARS = 2  # in a shorter period a trend may be the season, so the level is that of its middle
YEAR = clock.YEAR_DAYS * clock.DAY


@dataclass(frozen=True)
class RepairHistories:
    histories: Histories
    failures: Failures
    cards: Indexes  # the index of each failure's card
    practice: Practice
    guessed: Flags  # the stretches whose own age is not on record
    assumed: Flags  # those with neither the build nor an overhaul between them and unrecorded years

    def share_of(self, stretches: Flags) -> float:
        """Return these stretches' share of the observed run."""
        run_km = self.histories.observed_km
        return float(run_km[stretches].sum() / run_km.sum()) if run_km.any() else 0.0

    @classmethod
    def of(cls, observation: Observation) -> "RepairHistories":
        selection = replace(observation.selection, scale="km", cycle="planned")
        observation = replace(observation, selection=selection, completes_ages=False).without_gaps()
        service, cycles = observation.service, observation.ages.cycles
        recorded, top = _as_recorded(service, cycles)
        practice, seen_km = Practice.of(recorded), recorded.observed_km
        usual_km = practice.repair_km

        # The last part of a cycle is the wagon's own stretch. Before it there may be years with no repair on record.
        whole_km, counted_km = recorded.length_km, top - cycles.origin
        too_long = (counted_km > TOO_LONG * usual_km) & (counted_km - seen_km > usual_km)
        guessed = np.isnan(counted_km) | too_long
        ended = cycles.end < service.windows.end[cycles.wagon]
        guess_km = seen_km + np.maximum(usual_km - seen_km, 0) * np.where(ended, 1, 0.5)
        own_km = np.maximum(np.where(guessed, np.minimum(guess_km, whole_km), counted_km), seen_km)
        has_gap = whole_km - own_km > np.minimum(usual_km, whole_km) / 2

        source = np.repeat(np.arange(own_km.size), 1 + has_gap)
        own, is_gap = np.cumsum(1 + has_gap) - 1, np.diff(source, append=-1) == 0
        parted = Histories(
            wagon=cycles.wagon[source],
            after_overhaul=recorded.after_overhaul[source] & (is_gap | ~has_gap[source]),
            length_km=np.where(is_gap, (whole_km - own_km)[source], own_km[source]),
            entry_km=np.where(is_gap, 0, (own_km - seen_km)[source]),
            exit_km=np.where(is_gap, 0, own_km[source]),
            entry_year=recorded.entry_year[source],
            exit_year=recorded.exit_year[source],
        )
        histories, moved = with_usual_repairs(parted, is_gap, practice)
        stretch = moved[own]

        cards, cycle, left_km = _cards(observation, top)
        kept = histories.observed[stretch[cycle]] & (left_km < seen_km[cycle])
        failures = Failures(stretch[cycle], own_km[cycle] - left_km, np.ones(cards.size)).where(kept)
        overhauls = np.cumsum(recorded.after_overhaul)
        first = np.searchsorted(cycles.wagon, cycles.wagon)
        flags = np.zeros((2, histories.wagon.size), bool)
        flags[:, stretch] = guessed, has_gap[first] & (overhauls == overhauls[first])
        return cls(histories, failures, cards[kept], practice, *flags)


def _as_recorded(service: Service, cycles: Cycles) -> tuple[Histories, Floats]:
    """Return the cycles from one recorded repair to the next, and where each ends on its wagon's axis of run.

    A length that was not measured comes from the wagon's pace. It serves only to age the wagon, and is never shown.
    """
    wagon, windows, runs = cycles.wagon, service.windows, service.runs
    top = np.minimum(cycles.limit, service.run_to[wagon])
    seen_km = np.nan_to_num(np.maximum(top - np.fmax(np.fmax(cycles.origin, cycles.floor), service.run_from[wagon]), 0))
    is_first, until = np.isneginf(cycles.begin), np.minimum(cycles.end, windows.end[wagon])
    since = np.where(is_first, clock.instants(service.columns.wagons.built)[wagon], cycles.begin)
    days = service.days_with_run
    usual_pace = service.run_km.sum() / days.sum() if days.any() else 0.0
    pace = np.divide(service.run_km, days, out=np.full(days.size, usual_pace), where=days > 0)
    by_pace = np.maximum(until - since, 0) / clock.DAY * pace[wagon]
    from_build = np.where(service.lifetime_known[wagon], top, np.fmax(by_pace, top - cycles.origin))
    length_km = np.where(is_first, from_build, top - cycles.origin)
    length_km = np.fmax(np.where(np.isnan(length_km), by_pace, length_km), seen_km)

    start = np.fmax(np.maximum(cycles.begin, windows.start[wagon]), runs.first_known[wagon])
    end = np.maximum(np.fmin(until, runs.last_known[wagon]), start)
    earliest, today = (start[seen_km > 0].min(), end[seen_km > 0].max()) if seen_km.any() else (0, 0)
    if today - earliest < SHORT_PERIOD_YEARS * YEAR:
        today = (today + earliest) / 2

    repairs = service.columns.repairs
    overhauls = np.sort(laid_out(repairs.wagon[repairs.overhaul], repairs.start[repairs.overhaul]))
    before = np.searchsorted(overhauls, laid_out(wagon, np.roll(cycles.end, 1)))
    after_overhaul = ~is_first & (np.searchsorted(overhauls, laid_out(wagon, cycles.begin), "right") > before)
    years = ((each - today) / YEAR for each in (start, end))
    return Histories(wagon, after_overhaul, length_km, length_km - seen_km, length_km, *years), top


def _cards(observation: Observation, top: Floats) -> tuple[Indexes, Indexes, Floats]:
    """Return the cards that count on run, the cycle of each, and the run from it to that cycle's end."""
    ages, cards = observation.ages, observation.cards
    segments, unknown = ages.segments, ages.unknown_age_cards
    keys = laid_out(cards.wagon[unknown], cards.detected[unknown])
    cycle = np.searchsorted(laid_out(ages.cycles.wagon, ages.cycles.begin), keys) - 1
    left_km = np.maximum(top[cycle] - observation.service.card_run[unknown], 0)
    return (
        np.append(ages.cards, unknown),
        np.append(ages.segment_cycle[segments.failure_segment], cycle),
        np.append(segments.exit[segments.failure_segment] - segments.failure_age, left_km),
    )
