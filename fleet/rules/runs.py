"""A wagon's run never falls from one day to a later one."""

from bisect import bisect_right
from collections.abc import Iterator
from functools import cache

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from fleet import arrays, clock, kinds
from fleet.batch import Batch, Fault
from fleet.notation.numbers import number_text

STORED = -1
# A known run: `place` is its place in the batch, or STORED; `kind` indexes kinds.RUN_RECORDS.
POINT = np.dtype([("wagon", "i8"), ("day", "i4"), ("run", "f8"), ("place", "i4"), ("kind", "i1")])
Points = NDArray[np.void]


def never_fall(batch: Batch) -> Iterator[Fault]:
    new = _new_points(batch)
    if not new.size:
        return
    wagons = np.unique(new["wagon"])
    points = np.concatenate([new, *(_stored_points(kind, wagons, batch) for kind in kinds.RUN_RECORDS)])
    points = points[np.lexsort((points["run"], points["day"], points["wagon"]))]
    falls = (np.diff(points["run"]) < 0) & (np.diff(points["wagon"]) == 0)
    suspects = np.unique(points["wagon"][1:][falls])
    starts, ends = (np.searchsorted(points["wagon"], suspects, side) for side in ("left", "right"))
    for start, end in zip(starts, ends, strict=True):
        yield from _blame(points[start:end])


def _new_points(batch: Batch) -> Points:
    assert batch.kind.dated_by
    day_number = cache(lambda moment: clock.day_number(clock.day_of(moment)))
    points = np.empty(batch.size, POINT)
    points["wagon"] = batch["wagon"]
    points["day"] = [day_number(moment) for moment in batch[batch.kind.dated_by]]
    points["run"] = np.array(batch["run_km"], dtype=float)
    points["place"], points["kind"] = np.arange(batch.size), kinds.RUN_RECORDS.index(batch.kind)
    return points[~np.isnan(points["run"])]


def _stored_points(kind: kinds.Kind, wagons: NDArray[np.int64], batch: Batch) -> Points:
    by_day = kind is kinds.READINGS
    found = arrays.fetch(
        arrays.of_wagons(kind.model, wagons).filter(run_km__isnull=False),
        id="id",
        wagon="wagon_id",
        when=(arrays.Days if by_day else arrays.Seconds)(kind.dated_by),
        run="run_km",
    )
    points = np.empty(found["id"].size, POINT)
    points["wagon"], points["run"] = found["wagon"], found["run"]
    points["day"] = found["when"] if by_day else clock.days(found["when"])
    points["place"], points["kind"] = STORED, kinds.RUN_RECORDS.index(kind)
    return points[~np.isin(found["id"], batch.stored_ids)] if kind is batch.kind else points


def _blame(points: Points) -> Iterator[Fault]:
    """Blame as few of one wagon's new points as will do, so that one mistyped run makes one fault."""
    stored = points[points["place"] == STORED]
    fitting = []
    for point in points[points["place"] != STORED]:
        if fault := _conflict(point, stored):
            yield fault
        else:
            fitting.append(point)
    rest = np.array(fitting, POINT)
    kept = _longest_rise(rest["run"].tolist())
    rising = rest[kept]
    for point in np.delete(rest, kept):
        if fault := _conflict(point, rising):
            yield fault


def _conflict(point: np.void, rising: Points) -> Fault | None:
    before = int(np.searchsorted(rising["day"], point["day"], "left")) - 1
    after = int(np.searchsorted(rising["day"], point["day"], "right"))
    if before >= 0 and point["run"] < rising[before]["run"]:
        message, other = _("%(run)s km is below the %(other)s km of an earlier day (%(kind)s of %(date)s)."), before
    elif after < rising.size and point["run"] > rising[after]["run"]:
        message, other = _("%(run)s km is above the %(other)s km of a later day (%(kind)s of %(date)s)."), after
    else:
        return None
    parts = {
        "run": number_text(float(point["run"])),
        "other": number_text(float(rising[other]["run"])),
        "kind": kinds.RUN_RECORDS[rising[other]["kind"]].noun,
        "date": clock.day_text(clock.numbered_day(int(rising[other]["day"]))),
    }
    return Fault(int(point["place"]), "run_km", message % parts)


def _longest_rise(runs: list[float]) -> list[int]:
    """The places of a longest never-falling subsequence. Built from the end, so of two rivals the earlier stays."""
    heads: list[int] = []  # heads[n] begins the best such subsequence of n + 1 runs
    following: dict[int, int | None] = {}
    for place in reversed(range(len(runs))):
        length = bisect_right(heads, -runs[place], key=lambda head: -runs[head])
        following[place] = heads[length - 1] if length else None
        heads[length : length + 1] = [place]
    kept, link = [], heads[-1] if heads else None
    while link is not None:
        kept.append(link)
        link = following[link]
    return kept
