"""A wagon's run since its build never falls from one day to a later one, unless its meter was replaced.

Counters are not checked here. One that falls shows a repair that is not on record, which data quality reports.
"""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
from django.db.models import Value
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from fleet import arrays, clock
from fleet.batch import Batch, Fault
from fleet.declaration import Kind
from fleet.models.runs import RunRecord
from fleet.notation.numbers import number_text

STORED = -1
OLD_METER, ANY_METER, NEW_METER = -1, 0, 1
# A known run, on some day from `first` to `last`. `index` is its index in the batch, or STORED; `kind` indexes
# `_run_kinds()`. A replaced meter gives two points, and `side` tells them apart. `meter` counts the replacements.
POINT = np.dtype(
    [
        ("wagon", "i8"),
        ("first", "i4"),
        ("last", "i4"),
        ("run", "f8"),
        ("index", "i4"),
        ("kind", "i1"),
        ("side", "i1"),
        ("meter", "i2"),
    ]
)
Points = NDArray[np.void]
RETURN_SHARE = 0.9  # a later jump of this share of a fall shows that the low runs were mistyped


def never_fall(batch: Batch) -> Iterator[Fault]:
    new = _new_points(batch)
    if new.size:
        for points in _falling_series(np.concatenate([new, _stored_points(batch, np.unique(new["wagon"]))])):
            yield from _blame(points)


def falls_without(record: Any) -> bool:
    """Say whether deleting this record would leave its wagon with a run that falls."""
    points = _stored_points(Batch.of(Kind.of(record), record, {}), np.array([record.wagon_id]))
    return any(_conflict(point, series) for series in _falling_series(points) for point in series)


def _run_kinds() -> list[Kind]:
    return [kind for kind in Kind.declared() if issubclass(kind.model, RunRecord)]


def _new_points(batch: Batch) -> Points:
    kind = batch.kind
    assert kind.dated_by
    day_number = cache(lambda moment: clock.day_number(clock.day_of(moment)))
    values = {
        "wagon": batch["wagon"],
        "day": [day_number(moment) for moment in batch[kind.dated_by]],
        "run": batch["run_km"],
        "old": batch.columns.get("old_meter_km"),
        "month": [month and day_number(month) for month in batch[str(kind.month_field)]] if _is_vague(kind) else None,
    }
    columns = {name: np.array(each, float) for name, each in values.items() if each is not None}
    if kind.excluded_by:
        columns["run"][np.array(batch[kind.excluded_by], bool)] = np.nan
    return _points(kind, columns, np.arange(batch.size))


def _stored_points(batch: Batch, wagons: NDArray[np.int64]) -> Points:
    """Return the stored runs of these wagons, without those of the records that the batch replaces."""
    found = []
    for kind in _run_kinds():
        records = arrays.of_wagons(kind.model, wagons).filter(run_km__isnull=False)
        wanted = {"day": (arrays.Seconds if kind.is_timed else arrays.Days)(kind.dated_by), "run": "run_km"}
        if "old_meter_km" in kind.fields:
            wanted["old"] = "old_meter_km"
        if _is_vague(kind):
            wanted["month"] = arrays.Days(kind.month_field)
        if kind.excluded_by:
            records = records.filter(**{kind.excluded_by: Value("")})
        columns = arrays.fetch(records, id="id", wagon="wagon_id", **wanted)
        if kind.is_timed:
            columns["day"] = clock.days(columns["day"])
        if kind is batch.kind:
            columns["run"][np.isin(columns["id"], batch.stored_ids)] = np.nan
        found.append(_points(kind, columns, STORED))
    return np.concatenate(found)


def _is_vague(kind: Kind) -> bool:
    return bool(kind.month_field) and kind.month_hides_day


def _points(kind: Kind, columns: dict[str, NDArray[Any]], index: NDArray[Any] | int) -> Points:
    points = np.zeros(columns["run"].size, POINT)
    points["wagon"], points["run"] = columns["wagon"], columns["run"]
    points["first"] = points["last"] = columns["day"]
    points["index"], points["kind"] = index, _run_kinds().index(kind)
    known = ~np.isnan(columns["run"])
    if "month" in columns:
        vague = ~np.isnan(columns["month"])
        months = columns["month"][vague].astype(np.int64).astype("datetime64[D]").astype("datetime64[M]")
        points["first"][vague] = columns["month"][vague]
        points["last"][vague] = (months + 1).astype("datetime64[D]").astype(np.int64) - 1
    if "old" not in columns:
        return points[known]
    replaced = known & ~np.isnan(columns["old"])
    points["side"][replaced] = NEW_METER
    old = points[replaced]
    old["run"], old["side"] = columns["old"][replaced], OLD_METER
    return np.concatenate([points[known], old])


def _falling_series(points: Points) -> Iterator[Points]:
    """Yield the points of each meter whose runs may fall, in order."""
    points = _by_meter(points)
    points = points[np.lexsort((points["run"], points["first"], points["meter"], points["wagon"]))]
    same_meter = (np.diff(points["wagon"]) == 0) & (np.diff(points["meter"]) == 0)
    series = np.append(0, np.cumsum(~same_meter))
    for each in np.unique(series[1:][same_meter & (np.diff(points["run"]) < 0)]):
        yield points[np.searchsorted(series, each, "left") : np.searchsorted(series, each, "right")]


def _by_meter(points: Points) -> Points:
    """Number each wagon's meters. Other records of the day of a replacement could be of either, and are left out."""
    replacements = points[points["side"] == NEW_METER]
    if not replacements.size:
        return points

    def stamps(of: Points, day: str) -> NDArray[np.int64]:
        return of["wagon"] * 2**21 + of[day] + 2**20

    changes = np.unique(stamps(replacements, "first"))
    before = np.searchsorted(changes, stamps(points, "first"), "left")
    through = np.searchsorted(changes, stamps(points, "last"), "right")
    of_other_wagons = np.searchsorted(changes, points["wagon"] * 2**21)
    points["meter"] = np.where(points["side"] == NEW_METER, through, before) - of_other_wagons
    return points[(before == through) | (points["side"] != ANY_METER)]


def _blame(points: Points) -> Iterator[Fault]:
    """Blame as few of one meter's new points as will do, so that one mistyped run makes one fault."""
    is_new, is_exact = points["index"] != STORED, points["first"] == points["last"]
    if (fall := _lasting_fall(points[is_exact])) is not None and (fault := _conflict(fall, points[~is_new | is_exact])):
        later = is_new & (points["first"] >= fall["first"]) & (points["index"] != fall["index"])
        yield fault
        yield from (replace(fault, index=index, echo=True) for index in points["index"][later].tolist())
        earlier = ~is_new | (points["first"] < fall["first"])
        points, is_new, is_exact = points[earlier], is_new[earlier], is_exact[earlier]
    sound, stored = ~is_new, points[~is_new]
    fitting = []
    for at in np.flatnonzero(is_new):
        if fault := _conflict(points[at], stored):
            yield fault
        else:
            fitting.append(at)
    exact = np.array([at for at in fitting if is_exact[at]], int)
    sound[exact[_longest_rise(points["run"][exact].tolist())]] = True
    for at in fitting:
        if not sound[at] and (fault := _conflict(points[at], points[sound])):
            yield fault
        else:
            sound[at] = True


def _lasting_fall(points: Points) -> np.void | None:
    """Return the first new point after which the runs stay low, as they do on a new meter."""
    runs = points["run"]
    for at in np.flatnonzero(np.diff(runs) < 0) + 1:
        if 2 <= at < runs.size - 1 and runs[at] < runs[at - 2] and runs[at + 1] < runs[at - 1]:
            returns = np.diff(runs[at:]).max() > RETURN_SHARE * (runs[at - 1] - runs[at])
            if not returns and (points["index"][at:] != STORED).all():
                return points[at]
    return None


def _conflict(point: np.void, others: Points) -> Fault | None:
    above = others[(others["last"] < point["first"]) & (others["run"] > point["run"])]
    below = others[(others["first"] > point["last"]) & (others["run"] < point["run"])]
    if above.size:
        message, other = _("%(run)s km is below the %(other)s km of an earlier day (%(kind)s of %(date)s)."), above[-1]
    elif below.size:
        message, other = _("%(run)s km is above the %(other)s km of a later day (%(kind)s of %(date)s)."), below[0]
    else:
        return None
    day = clock.numbered_day(int(other["first"]))
    parts = {
        "run": number_text(float(point["run"])),
        "other": number_text(float(other["run"])),
        "kind": _run_kinds()[other["kind"]].noun,
        "date": clock.day_text(day) if other["first"] == other["last"] else clock.month_text(day),
    }
    if point["side"] == OLD_METER:
        return Fault(int(point["index"]), "old_meter_km", message % parts)
    advice = _(
        "If the meter was replaced, give its “last reading of the old meter” on the new meter's first run reading. "
        "If the figure is a counter that repairs reset, give it as the “run since the last planned repair”."
    )
    return Fault(int(point["index"]), "run_km", f"{message % parts} {advice}")


def _longest_rise(runs: list[float]) -> list[int]:
    """Return the indexes of a longest never-falling subsequence. Of two rivals, the earlier stays."""
    heads: list[int] = []  # heads[n] begins the best such subsequence of n + 1 runs
    following: dict[int, int | None] = {}
    for index in reversed(range(len(runs))):
        length = bisect_right(heads, -runs[index], key=lambda head: -runs[head])
        following[index] = heads[length - 1] if length else None
        heads[length : length + 1] = [index]
    chosen, link = [], heads[-1] if heads else None
    while link is not None:
        chosen.append(link)
        link = following[link]
    return chosen
