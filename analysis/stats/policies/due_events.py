"""When wagons come due for a depot repair, an overhaul or the end of service, by their norms of run and of months.

Days are counted from 1 January 1970. A norm, an age or a day that is not known is NaN, and sets no limit.
"""

from dataclasses import dataclass, fields, replace

import numpy as np

from analysis.stats.estimate import Flags, Floats, Indexes

BUILD, DEPOT, OVERHAUL, SERVICE_END = range(4)  # the first three also name what began a cycle
FARTHEST_DAYS = 50 * 365
MOST_EVENTS = 30  # of one wagon; it bounds the work for a mistyped norm


@dataclass(frozen=True)
class Norms:
    """One model's norms. Each array is indexed by what began the cycle: BUILD, DEPOT or OVERHAUL."""

    depot_km: Floats
    depot_months: Floats
    overhaul_km: float
    overhaul_months: Floats


@dataclass(frozen=True)
class Standing:
    """Each wagon at the start of `day`."""

    day: Floats
    daily_km: Floats
    own_norm_km: Floats
    service_ends: Floats
    last_repair: Indexes  # BUILD if there was none
    repaired_on: Floats
    since_repair_km: Floats
    last_overhaul: Indexes  # BUILD or OVERHAUL
    overhauled_on: Floats
    since_overhaul_km: Floats


@dataclass(frozen=True)
class Events:
    wagon: Indexes
    kind: Indexes
    by_km: Flags
    day: Floats  # before the start if it is overdue; NaN if no limit is known
    km_left: Floats  # to the nearer norm of run; NaN for a later event

    def where(self, kept: Flags | Indexes) -> "Events":
        return Events(*(getattr(self, each.name)[kept] for each in fields(self)))

    @classmethod
    def joined(cls, parts: list["Events"]) -> "Events":
        parts = [cls(*(np.empty(0, kind) for kind in (np.intp, np.intp, bool, float, float))), *parts]
        return cls(*(np.concatenate([getattr(part, each.name) for part in parts]) for each in fields(cls)))


def months_after(day: Floats, months: Floats | float) -> Floats:
    """Return the same day of the month so many months later, or that month's last day if it is shorter."""
    known = (np.abs(day) < np.inf) & (months < FARTHEST_DAYS / 10)
    start = np.where(known, day, 0).astype(np.int64).astype("datetime64[D]")
    month = start.astype("datetime64[M]")
    later = month + np.rint(np.where(known, months, 0)).astype(np.int64)
    found = np.minimum(later + (start - month), later + 1 - np.timedelta64(1, "D"))
    return np.where(known, found.astype(np.int64), np.nan)


def next_events(now: Standing, norms: Norms) -> Events:
    """Return each wagon's first limit. An overhaul that is due by then stands in for a depot repair."""
    depot_left = np.where(now.own_norm_km > 0, now.own_norm_km, norms.depot_km[now.last_repair]) - now.since_repair_km
    overhaul_left = norms.overhaul_km - now.since_overhaul_km
    depot, depot_by_km = _first_limit(
        now, depot_left, months_after(now.repaired_on, norms.depot_months[now.last_repair])
    )
    by_calendar = months_after(now.overhauled_on, norms.overhaul_months[now.last_overhaul])
    overhaul, overhaul_by_km = _first_limit(now, overhaul_left, by_calendar)
    is_overhaul = np.isfinite(overhaul) & (overhaul <= np.maximum(depot, now.day))
    day = np.where(is_overhaul, overhaul, depot)
    ends = now.service_ends <= np.maximum(day, now.day)
    return Events(
        wagon=np.arange(day.size),
        kind=np.select([ends, is_overhaul], [SERVICE_END, OVERHAUL], DEPOT),
        by_km=~ends & np.where(is_overhaul, overhaul_by_km, depot_by_km),
        day=np.where(ends, now.service_ends, np.where(np.isfinite(day), day, np.nan)),
        km_left=np.fmin(depot_left, overhaul_left),
    )


def later_events(now: Standing, norms: Norms, first: Events, until: float) -> Events:
    """Return the events that follow the `first` before the day `until`. An overdue repair is taken as done at once."""
    found, last = [], first
    for _ in range(MOST_EVENTS):
        going = (last.kind != SERVICE_END) & (last.day < until)
        if not going.any():
            break
        now = _repaired(now, last, going)
        last = next_events(now, norms)
        day = np.where(going, np.maximum(last.day, now.day), np.nan)
        last = replace(last, day=day, km_left=np.full(day.size, np.nan))
        found.append(last.where(day < until))
    return Events.joined(found)


def _first_limit(now: Standing, left_km: Floats, by_calendar: Floats) -> tuple[Floats, Flags]:
    """Return the day of the earlier limit, infinite if there is none, and whether it is that of the run."""
    # A wagon that stands, or whose pace is not known, never reaches its norm of run unless it is past it already.
    days = np.divide(left_km, now.daily_km, out=np.where(left_km < 0, -1, np.inf), where=now.daily_km > 0)
    by_run = np.where(days < FARTHEST_DAYS, now.day + np.floor(np.maximum(days, -FARTHEST_DAYS)), np.inf)
    return np.fmin(by_run, by_calendar), np.isfinite(by_run) & ~(by_calendar <= by_run)


def _repaired(now: Standing, done: Events, going: Flags) -> Standing:
    day = np.where(going, np.maximum(done.day, now.day), now.day)
    overhauled = going & (done.kind == OVERHAUL)
    return replace(
        now,
        day=day,
        last_repair=np.where(going, done.kind, now.last_repair),
        repaired_on=day,
        since_repair_km=np.zeros(day.size),
        last_overhaul=np.where(overhauled, OVERHAUL, now.last_overhaul),
        overhauled_on=np.where(overhauled, day, now.overhauled_on),
        since_overhaul_km=np.where(overhauled, 0, now.since_overhaul_km + (day - now.day) * now.daily_km),
    )
