"""Placing the cards that are dated only to the month."""

from dataclasses import replace

import numpy as np

from analysis.observation.columns import Columns, Form
from analysis.observation.marks import Marks, marks_of, values_by_meter
from analysis.observation.meters import SLIP_KM
from analysis.observation.timeline import laid_out, moment_at, wagon_at
from analysis.stats.estimate import Floats, Indexes
from fleet import clock

FAST_DAILY_KM = 1000  # a counter that could not be reached at this pace after a repair is from before it


def with_months_placed(columns: Columns) -> Columns:
    """Move each such card to the day of its month that its run points to. One with no run stays in the middle."""
    cards, wagons = columns.cards, columns.wagons
    waiting = ~np.isnan(cards.month)
    if not waiting.any():
        return columns
    marks, detected = Marks.in_order(marks_of(columns, ~waiting)), cards.detected.copy()
    for meter, values in values_by_meter(cards).items():
        own = np.flatnonzero(waiting & ~np.isnan(values))
        known = marks[marks.meter == meter]
        if own.size and known.keys.size:
            wagon, month = cards.wagon[own], cards.month[own].astype("datetime64[D]").astype("datetime64[M]")
            last_day = np.minimum(
                (month + 1).astype("datetime64[D]").astype(float) - 1, clock.day_number(clock.today())
            )
            first = np.fmax(cards.month[own], np.fmax(wagons.built, wagons.observed_from)[wagon])
            last = np.maximum(np.fmin(last_day, wagons.retired[wagon]), first)
            days = _days(known, wagon, values[own], first, last, meter != Form.LIFETIME)
            detected[own] = clock.instants(days, clock.NOON)
        waiting[own] = False
    return replace(columns, cards=replace(cards, detected=detected))


def _days(marks: Marks, wagon: Indexes, run: Floats, first: Floats, last: Floats, can_reset: bool) -> Floats:
    """Return the day from `first` to `last` on which each wagon's meter most likely showed the run."""
    owner, day = wagon_at(marks.keys), clock.days(moment_at(marks.keys))
    value = np.where(np.isnan(marks.after), marks.before, marks.after)
    is_reset = (marks.before != marks.after) & (marks.after == 0)
    # A stretch is a series of marks over which the meter does not start again.
    begins = (np.diff(owner, prepend=-1) != 0) | is_reset | (np.diff(value, prepend=0) < -SLIP_KM)
    stretch, heads = np.cumsum(begins) - 1, np.flatnonzero(begins)

    latest = np.searchsorted(marks.keys, laid_out(wagon, clock.instants(last + 1))) - 1
    latest = np.minimum(np.maximum(latest, np.searchsorted(owner, wagon)), owner.size - 1)
    own, head = stretch[latest], heads[stretch[latest]]
    began_inside = (owner[head] == wagon) & (first <= day[head]) & (day[head] <= last) & can_reset
    is_earlier = began_inside & (run > value[head] + FAST_DAILY_KM * (last - day[head] + 1))
    last = np.where(is_earlier, np.maximum(day[head] - 1, first), last)
    first = np.where(began_inside & ~is_earlier & is_reset[head], np.minimum(day[head] + 1, last), first)
    own = own - is_earlier

    # Complex numbers sort by their real part first, so this finds the neighbours by run inside the stretch.
    later = np.searchsorted(stretch + 1j * value, own + 1j * run, "right")
    earlier, has_later = np.maximum(later - 1, 0), later < owner.size
    later = np.minimum(later, owner.size - 1)
    has_earlier = (stretch[earlier] == own) & (owner[earlier] == wagon) & (value[earlier] <= run)
    has_later &= (owner[later] == wagon) & (marks.before[later] > run)
    has_earlier &= day[earlier] <= last
    has_later &= day[later] >= first
    first = np.where(has_earlier, np.maximum(first, day[earlier]), first)
    last = np.where(has_later, np.maximum(np.minimum(last, day[later]), first), last)
    both = has_earlier & has_later
    share = np.divide(run - value[earlier], marks.before[later] - value[earlier], out=np.zeros(run.size), where=both)
    by_run = np.clip(day[earlier] + share * (day[later] - day[earlier]), first, last)
    return np.rint(np.where(both, by_run, (first + last) / 2))
