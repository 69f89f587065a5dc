"""Working out the run between successive marks from the meters that counted it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analysis.observation.columns import Form
from analysis.observation.marks import Marks
from analysis.observation.timeline import MILLISECONDS
from analysis.stats.estimate import Flags, Floats, Indexes
from fleet import clock
from fleet.doubts.runs import MOST_DAILY_KM

SLIP_KM = 2000  # a smaller fall is taken for records that disagree, and a greater one for a new start of the meter
SAME_MOMENT_DAYS = 5 / clock.DAY
LEAST_DAYS = 1e-6  # the weight of a leg in which no running time passes
FULL_EVIDENCE_DAYS = 365
SPURT_KM, SUSTAINED_DAILY_KM = 60_000, 1000  # no wagon runs more than the first, plus the second for each day
RESET_BY_REPAIRS = (Form.COUNTER, Form.SINCE_OVERHAUL)
FINEST_FIRST = (Form.MONTH, Form.COUNTER, Form.SINCE_OVERHAUL, Form.LIFETIME)


@dataclass(frozen=True)
class Legs:
    """The leg that leads to each mark from the one before it. A wagon's first mark has none."""

    km: Floats  # NaN if no meter counted it
    running_days: NDArray[np.float32]
    evidence: NDArray[np.float32]  # its weight in the wagon's pace, below 1 if it is part of a span of over a year
    restarts: dict[Form, Indexes]  # the marks at which a meter fell with no repair on record, or missed one
    doubted: Indexes  # the marks of those falls, of lesser ones, and of lone values that were set aside
    doubted_after: Indexes  # for each of them, the mark before it on its meter
    set_aside: Flags

    @classmethod
    def of(cls, marks: Marks, is_first: Flags, running: Flags) -> "Legs":
        """Where two meters cover a leg, the finer one gives its share and the coarser one the total."""
        days = np.where(is_first, 0, np.diff(marks.keys, prepend=0) / (MILLISECONDS * clock.DAY))
        running_days, km = days * running, np.full(days.size, np.nan)
        evidence, set_aside = np.ones(days.size, np.float32), np.zeros(days.size, bool)
        wagon, restarts, doubts = np.cumsum(is_first, dtype=np.int32), {}, []
        for meter in FINEST_FIRST:
            own = np.flatnonzero(marks.meter == meter)
            lone = _lone_values(marks, own, wagon) if meter in RESET_BY_REPAIRS else own[:0]
            doubts.append((own[lone], own[lone - 1]))
            set_aside[own[lone]], own = True, np.delete(own, lone)
            rise, fell = _rises(marks.before[own], marks.after[own], wagon[own], meter != Form.LIFETIME)
            if meter in RESET_BY_REPAIRS:
                unreset = _not_reset(marks, own, rise)
                rise[unreset], fell[unreset] = np.nan, True
            doubts.append((own[1:][fell], own[:-1][fell]))
            restarts[meter] = own[1:][fell & np.isnan(rise)]
            if not np.isnan(rise).all():
                _share_out(own, rise, running_days, km, evidence)
        km[np.isnan(km) & ~is_first & (days < SAME_MOMENT_DAYS)] = 0
        doubted, doubted_after = (np.concatenate(each) for each in zip(*doubts, strict=True))
        return cls(km, running_days.astype(np.float32), evidence, restarts, doubted, doubted_after, set_aside)


def _lone_values(marks: Marks, own: Indexes, wagon: NDArray[np.int32]) -> Indexes:
    """Find the mistyped counters: those far outside two neighbours that agree with each other."""
    before, after = marks.before[own], marks.after[own]
    falls = np.flatnonzero(before[1:] < after[:-1] - SLIP_KM)
    middle = np.unique(np.append(falls, falls + 1))
    middle = middle[(middle > 0) & (middle < own.size - 1)]
    left, right = middle - 1, middle + 1

    def too_fast(start: Indexes, end: Indexes) -> Flags:
        days = (marks.keys[own[end]] - marks.keys[own[start]]) / (MILLISECONDS * clock.DAY)
        return before[end] - after[start] > MOST_DAILY_KM * (days + 1)

    agree = (wagon[own[left]] == wagon[own[right]]) & (after[left] <= before[right]) & ~too_fast(left, right)
    return middle[agree & (before[middle] == after[middle]) & (too_fast(left, middle) | too_fast(middle, right))]


def _not_reset(marks: Marks, own: Indexes, rise: Floats) -> Indexes:
    """Find the spans from a repair to a counter that the wagon cannot have run up since."""
    spans = np.flatnonzero((marks.after[own[:-1]] == 0) & (rise > 0))
    days = (marks.keys[own[spans + 1]] - marks.keys[own[spans]]) / (MILLISECONDS * clock.DAY)
    return spans[rise[spans] > np.minimum(MOST_DAILY_KM * (days + 1), SPURT_KM + SUSTAINED_DAILY_KM * days)]


def _rises(before: Floats, after: Floats, wagon: NDArray[np.int32], can_restart: bool) -> tuple[Floats, Flags]:
    """Return the run between successive marks of one meter (NaN if unknown), and where the meter fell."""
    rise = np.where(wagon[1:] == wagon[:-1], before[1:] - after[:-1], np.nan)
    fell = rise < 0
    if can_restart:
        rise[rise < -SLIP_KM] = np.nan
    # After a slip the meter is held at its greatest value, so the next rise counts from there.
    while (slips := np.flatnonzero(rise < 0)).size:
        owed, rise[slips] = rise[slips], 0
        goes_on = (slips + 1 < rise.size) & (before[slips + 1] == after[slips + 1])
        rise[slips[goes_on] + 1] += owed[goes_on]
    return rise, fell & can_restart


def _share_out(own: Indexes, rise: Floats, running_days: Floats, km: Floats, evidence: NDArray[np.float32]) -> None:
    """Share each known rise among the legs of its span, keeping what finer meters have measured where it fits."""
    spans = np.flatnonzero(~np.isnan(rise))
    counts = own[spans + 1] - own[spans]
    span = np.repeat(np.arange(spans.size), counts)
    legs = np.arange(span.size) + (own[spans] + 1 - (np.cumsum(counts) - counts))[span]
    rise, known = rise[spans], km[legs]
    is_open = np.isnan(known)
    weight = np.where(is_open, running_days[legs] + LEAST_DAYS, 0)
    if not is_open.all():
        known[is_open] = 0
        measured, open_days = np.bincount(span, known, rise.size), np.bincount(span, weight, rise.size)
        rescaled = (measured > rise) | ((open_days < 1) & (measured > 0))
        known *= np.divide(rise, measured, out=np.ones(rise.size), where=rescaled)[span]
        weight += LEAST_DAYS * ((open_days == 0) & ~rescaled)[span]
        rise = np.where(rescaled, 0, rise - measured)
    else:
        known = np.zeros(legs.size)
    days = np.maximum(np.bincount(span, weight, rise.size), LEAST_DAYS)
    km[legs] = known + weight * (rise / days)[span]
    evidence[legs[is_open]] = np.minimum(FULL_EVIDENCE_DAYS / days, 1)[span[is_open]]
