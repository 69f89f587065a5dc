"""Finding on a wagon's axis where each cycle begins, and whether the records support its ages."""

from dataclasses import dataclass

import numpy as np

from analysis.observation.columns import Form
from analysis.observation.marks import first_sources
from analysis.observation.selection import Cycle, Run
from analysis.observation.timeline import moment_at
from analysis.observation.track import Track
from analysis.stats.estimate import Flags, Floats, Indexes

METER_OF: dict[Cycle, Form] = {"planned": Form.COUNTER, "overhaul": Form.SINCE_OVERHAUL, "life": Form.LIFETIME}
FIRST, REPAIR, FALL = range(3)


@dataclass(frozen=True)
class CycleStarts:
    """The events that begin a cycle and end the one before, in order of wagon and time."""

    wagon: Indexes
    start: Floats  # −∞ for a wagon's first
    finish: Floats  # NaN for a repair that has not ended
    origin: Floats  # where the new cycle's age is 0; NaN if that is not known
    boundary: Floats  # where the old cycle ends
    unmeasured_until: Floats  # if the age rests on a date alone, the moment at which measurement begins; else NaN
    last_recorded: Floats  # the place of the wagon's last recorded run up to the new cycle's end


def cycle_starts(track: Track, cycle: Cycle, run: Run) -> CycleStarts:
    """Return the start of each wagon's records, its renewing repairs, and the falls of the cycle's meter."""
    marks, axis, repairs = track.marks, track.axis(run), track.columns.repairs
    on_meter = (marks.meter == METER_OF[cycle]) & ~track.legs.set_aside
    heads, cause = _heads(track, cycle, on_meter)
    wagon, is_repair, is_fall = track.wagon[heads].astype(np.intp), cause == REPAIR, cause == FALL
    tails = np.append(heads[1:] - ~is_repair[1:], axis.size - 1)[: heads.size]  # a repair also ends the old cycle

    # A cycle's age is read from its repair or its first counter. A wagon's first may rest on the lifetime run instead.
    first_value = _next(on_meter & track.has_value, heads + is_repair)
    has_counter = (first_value <= tails) & (cycle != "life")
    from_build = ~is_repair & ~has_counter
    anchor = np.select([is_repair, has_counter], [heads, first_value], track.lifetime_anchor[wagon])
    origin = axis[anchor] - np.where(is_repair, 0, np.fmin(marks.after[anchor], marks.before[anchor]))
    is_known = has_counter | track.is_supported(anchor, tails, run) | (from_build & track.lifetime_known[wagon])
    by_pace = is_repair & ~is_known & (cycle == "planned" and run == "estimated")
    by_pace &= ~np.isnan(track.paces.daily_km[wagon])
    first_move = _next(track.legs.km > 0, heads + 1)
    has_moved = first_move <= tails

    start, boundary = np.full(heads.size, -np.inf), np.where(is_repair, axis[heads], -np.inf)
    start[is_fall], boundary[is_fall] = _restarts(track, heads[is_fall], origin[is_fall], axis, on_meter)
    repair = marks.source[heads[is_repair]] - first_sources(track.columns)[1]
    start[is_repair] = repairs.start[repair]
    finish = start.copy()
    finish[is_repair] = repairs.finish[repair]
    finish = np.where(np.isnan(finish) & has_moved, start, finish)  # a wagon that has run since a repair has left it
    until = np.where(has_moved, moment_at(marks.keys[first_move - 1]), np.inf)
    origin = np.where(is_known | by_pace, origin, np.nan)
    recorded = np.append(0, np.flatnonzero(track.has_value))
    last = np.maximum(recorded[np.searchsorted(recorded, tails, "right") - 1], heads)
    return CycleStarts(wagon, start, finish, origin, boundary, np.where(by_pace, until, np.nan), axis[last])


def _heads(track: Track, cycle: Cycle, on_meter: Flags) -> tuple[Indexes, Indexes]:
    """Return the first mark of each cycle, and what begins the cycle."""
    repairs, source = track.columns.repairs, track.marks.source
    _first_reading, first_repair, first_card = first_sources(track.columns)
    resets = np.flatnonzero(on_meter & (first_repair <= source) & (source < first_card))
    renews = (repairs.overhaul | (repairs.depot & (cycle == "planned"))) & (cycle != "life")
    resets = resets[renews[source[resets] - first_repair]]
    falls = np.setdiff1d(track.legs.restarts[METER_OF[cycle]], resets)
    heads = np.concatenate([track.firsts, resets, falls])
    cause = np.repeat([FIRST, REPAIR, FALL], [track.firsts.size, resets.size, falls.size])
    order = np.lexsort((cause, heads))
    return heads[order], cause[order]


def _next(chosen: Flags, starts: Indexes) -> Indexes:
    """Return the first chosen mark from each start on, or one past the last mark."""
    own = np.append(np.flatnonzero(chosen), chosen.size)
    return own[np.searchsorted(own, starts)]


def _restarts(track: Track, falls: Indexes, origin: Floats, axis: Floats, on_meter: Flags) -> tuple[Floats, Floats]:
    """Return the moment and the place at which each meter started again, somewhere since its previous mark."""
    own = np.flatnonzero(on_meter)
    previous = own[np.searchsorted(own, falls) - 1]
    low, high = axis[previous], axis[falls]
    boundary = np.clip(origin, low, high)
    share = np.divide(boundary - low, high - low, out=np.full(falls.size, 0.5), where=high > low)
    first, last = moment_at(track.marks.keys[previous]), moment_at(track.marks.keys[falls])
    return first + np.clip(share, 0.001, 0.999) * (last - first), boundary
