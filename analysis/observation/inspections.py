"""Lives whose failures were found at planned repairs or inspections, and so began some time before.

The inspections are the wagon's planned repairs on record: all of them for a card that an inspection revealed, and the
depot repairs and overhauls for a card that a planned repair revealed. Both are called checks here.
"""

from dataclasses import dataclass, replace

import numpy as np

from analysis.observation.lives import Life, life_sample
from analysis.observation.segments import CHECK_SECONDS, Ages
from analysis.observation.selection import Scale
from analysis.observation.service import Service
from analysis.observation.timeline import laid_out
from analysis.stats.estimate import Flags, Floats, Indexes
from analysis.stats.samples import Lives, Segments
from fleet import clock

NOTABLE_SHARE = 0.1  # of the failures; from there, a wagon is known to be sound only at its checks
MONTH_SECONDS = 16 * clock.DAY  # how far a card that is dated to the month may lie from its check
ROUNDING = 1e-9


@dataclass(frozen=True)
class InspectedSample:
    lives: Lives
    unmatched: int = 0  # marked cards with no check on record, whose ages are taken as exact
    is_trimmed: bool = False  # whether the segments were cut to the ages between their checks


@dataclass(frozen=True)
class _Checks:
    """The checks that lie inside segments, in order of wagon and time."""

    wagon: Indexes
    start: Floats
    finish: Floats
    segment: Indexes
    age: Floats
    is_repair: Flags  # a depot repair or an overhaul

    def last_before(self, wagon: Indexes, moment: Floats) -> Indexes:
        """Return the index of the last check that started by each moment. It may be an earlier wagon's, or −1."""
        return np.searchsorted(laid_out(self.wagon, self.start), laid_out(wagon, moment), "right") - 1

    def where(self, kept: Flags | Indexes) -> "_Checks":
        return _Checks(*(each[kept] for each in vars(self).values()))


def inspected_sample(service: Service, ages: Ages, scale: Scale, life: Life) -> InspectedSample:
    """Return the lives of `ages`, with each marked card's failure between its own check and the one before."""
    cards, segments = service.columns.cards, ages.segments
    at_repair, at_inspection = cards.at_repair[ages.cards], cards.at_inspection[ages.cards]
    if not (at_repair | at_inspection).any():
        return InspectedSample(life_sample(ages, life).lives)
    checks = _checks(service, ages, scale)
    repairs = checks.where(checks.is_repair)
    age, after = segments.failure_age.copy(), np.full(ages.cards.size, np.nan)
    for marked, own in ((at_inspection, checks), (at_repair, repairs)):
        failures, found = _matched(service, ages, np.flatnonzero(marked), own)
        # Checks within a few days of one another are one occasion.
        earlier = own.last_before(own.wagon[found], own.start[found] - CHECK_SECONDS)
        has_earlier = (earlier >= 0) & (own.segment[earlier] == own.segment[found])
        age[failures] = own.age[found]
        after[failures] = np.where(has_earlier, own.age[earlier], segments.entry[own.segment[found]])
    matched, kept = ~np.isnan(after), np.ones(age.size, bool)
    unmatched, segments = int((at_repair | at_inspection).sum() - matched.sum()), replace(segments, failure_age=age)
    if is_trimmed := bool(matched.mean() >= NOTABLE_SHARE and matched.sum() > unmatched):
        segments, kept = _trimmed(segments, checks if (matched & at_inspection).any() else repairs)
    sample = life_sample(replace(ages, segments=segments, cards=ages.cards[kept]), life, after[kept])
    return InspectedSample(sample.lives, unmatched, is_trimmed)


def _checks(service: Service, ages: Ages, scale: Scale) -> _Checks:
    repairs, cycles, segments = service.columns.repairs, ages.cycles, ages.segments
    keys = laid_out(repairs.wagon, repairs.start)
    cycle = np.searchsorted(laid_out(cycles.wagon, cycles.begin), keys) - 1
    if scale == "km":
        position, unit = service.runs.filled(repairs.wagon, repairs.start, repairs.run), 1
    else:
        position, unit = repairs.start, clock.DAY
    age = (np.where(repairs.start >= cycles.end[cycle], cycles.limit[cycle], position) - cycles.origin[cycle]) / unit
    segment = ages.segment_at(cycle, age)
    entry, exit = segments.entry[segment], segments.exit[segment]
    inside = np.flatnonzero((ages.segment_cycle[segment] == cycle) & (age > entry) & (age <= exit * (1 + ROUNDING)))
    is_repair = repairs.depot | repairs.overhaul
    found = _Checks(repairs.wagon, repairs.start, repairs.finish, segment, np.minimum(age, exit), is_repair)
    return found.where(inside[np.argsort(keys[inside])])


def _matched(service: Service, ages: Ages, failures: Indexes, checks: _Checks) -> tuple[Indexes, Indexes]:
    """Return those of the failures that were detected at one of the checks, and the index of that check."""
    if not checks.age.size:
        return failures[:0], failures[:0]
    cards, own = service.columns.cards, ages.cards[failures]
    detected, slack = cards.detected[own], np.where(np.isnan(cards.month[own]), CHECK_SECONDS, MONTH_SECONDS)
    found = np.maximum(checks.last_before(cards.wagon[own], detected + slack), 0)
    is_near = (checks.start[found] <= detected + slack) & ~(checks.finish[found] < detected - slack)
    kept = is_near & (checks.segment[found] == ages.segments.failure_segment[failures])
    return failures[kept], found[kept]


def _trimmed(segments: Segments, checks: _Checks) -> tuple[Segments, Flags]:
    """Cut the segments to the ages at which a hidden failure would be known of. Also return which failures remain.

    A segment ends at its last check. One that entered late starts at its first, since a failure that was found there
    may have come before the entry.
    """
    first, last = np.full(segments.exit.size, np.inf), np.zeros(segments.exit.size)
    np.minimum.at(first, checks.segment, checks.age)
    np.maximum.at(last, checks.segment, checks.age)
    entry, segment = np.where(segments.entry > 0, first, 0), segments.failure_segment
    kept = (entry[segment] < segments.failure_age) & (segments.failure_age <= last[segment])
    return replace(segments.with_failures(kept), entry=entry, exit=last).where(last > entry), kept
