"""Runs that a wagon can hardly have made."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
from django.db.models import F
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from fleet import arrays, clock, kinds
from fleet.batch import Batch, Fault
from fleet.models import Wagon
from fleet.models.runs import RunRecord, counter_km
from fleet.notation.numbers import number_text

Floats = NDArray[np.float64]
MOST_DAILY_KM = 2000
LEAST_YEARLY_KM = 10_000  # on average since the build; a freight wagon runs several times as much
LEAST_JUDGED_YEARS = 5
STORED = -1


def too_fast(batch: Batch) -> Iterator[Fault]:
    """Yield the runs that need more than MOST_DAILY_KM a day since the wagon's previous run, or until its next."""
    if not (batch.size and issubclass(batch.kind.model, RunRecord)):
        return
    for index, km in enumerate(batch.columns.get("month_km", ())):
        if km and km > clock.LONGEST_MONTH_DAYS * MOST_DAILY_KM:
            yield Fault(index, "month_km", _fast(km, clock.LONGEST_MONTH_DAYS))
    counter = _column(batch, "run_since_repair_km")
    for other in (
        _column(batch, "loaded_km") + _column(batch, "empty_km"),
        _column(batch, "norm_km") - _column(batch, "remaining_km"),
    ):
        counter = np.where(np.isnan(counter), other, counter)
    yield from _fast_steps(batch, "run_km", _column(batch, "run_km"), F("run_km"))
    yield from _fast_steps(batch, "run_since_repair_km", counter, counter_km())
    yield from _fast_steps(
        batch, "run_since_overhaul_km", _column(batch, "run_since_overhaul_km"), F("run_since_overhaul_km")
    )


def too_small(batch: Batch) -> int | None:
    """If most runs "since the build" are far too small for their wagons' ages, return the index of a typical one."""
    runs = _column(batch, "run_km")
    if np.isnan(runs).all():
        return None
    built = _built_days(batch["wagon"])
    years = (_days(batch) - np.array([built.get(wagon, np.nan) for wagon in batch["wagon"]])) / clock.YEAR_DAYS
    judged = np.flatnonzero((years >= LEAST_JUDGED_YEARS) & ~np.isnan(runs))
    small = judged[runs[judged] < LEAST_YEARLY_KM * years[judged]]
    if 2 * small.size <= judged.size or 4 * judged.size < np.count_nonzero(~np.isnan(runs)):
        return None
    return int(small[np.argsort(runs[small])[small.size // 2]])


def _column(batch: Batch, name: str) -> Floats:
    return np.array(batch.columns[name], dtype=float) if name in batch.columns else np.full(batch.size, np.nan)


def _days(batch: Batch) -> Floats:
    assert batch.kind.dated_by
    day_number = cache(lambda moment: clock.day_number(clock.day_of(moment)))
    return np.array([day_number(moment) for moment in batch[batch.kind.dated_by]], dtype=float)


def _built_days(wagons: list[int]) -> dict[int, int]:
    built = Wagon.objects.filter(id__in=set(wagons), built_on__isnull=False).values_list("id", "built_on")
    return {wagon: clock.day_number(day) for wagon, day in built if day}


def _fast_steps(batch: Batch, field: str, runs: Floats, stored_run: Any) -> Iterator[Fault]:
    excluded = np.array(batch[batch.kind.excluded_by], dtype=object).astype(bool) if batch.kind.excluded_by else False
    known = np.flatnonzero(~(np.isnan(runs) | excluded))
    if not known.size:
        return
    wagons = np.array(batch["wagon"], dtype=float)
    months = batch[batch.kind.month_field] if batch.kind.month_field and batch.kind.month_hides_day else []
    vague = np.array([month is not None for month in months] or np.zeros(batch.size), dtype=float)
    built = np.array(list(_built_days(batch["wagon"]).items()), dtype=float).reshape(-1, 2).T
    zeros = np.zeros(built.shape[1])
    # A point is a wagon, a day, a run, whether only the day's month is known, and its index in the batch.
    points = np.hstack(
        [
            [wagons[known], _days(batch)[known], runs[known], vague[known], known],
            [*built, zeros, zeros, zeros + STORED],
            *(_stored_points(kind, batch, np.unique(wagons[known]), stored_run) for kind in kinds.RUN_RECORDS),
        ]
    )
    wagon, day, run, vague, index = points[:, np.lexsort(points[2::-1])]
    days = np.diff(day) + 1 + clock.LONGEST_MONTH_DAYS * np.maximum(vague[1:], vague[:-1])
    blamed = np.where(index[1:] == STORED, index[:-1], index[1:])
    fast = (np.diff(wagon) == 0) & (np.diff(run) > MOST_DAILY_KM * days) & (blamed != STORED)
    for step in np.flatnonzero(fast):
        yield Fault(int(blamed[step]), field, _fast(run[step + 1] - run[step], max(days[step] - 1, 1)))


def _stored_points(kind: kinds.Kind, batch: Batch, wagons: Floats, run: Any) -> Floats:
    records = arrays.of_wagons(kind.model, wagons).alias(given=run).filter(given__isnull=False)
    found = arrays.fetch(
        records.filter(**{kind.excluded_by: ""}) if kind.excluded_by else records,
        id="id",
        wagon="wagon_id",
        when=(arrays.Seconds if kind.is_timed else arrays.Days)(kind.dated_by),
        run=run,
        month=arrays.Days(kind.month_field) if kind.month_hides_day else "id",
    )
    days = clock.days(found["when"]) if kind.is_timed else found["when"]
    vague = ~np.isnan(found["month"]) & kind.month_hides_day
    points = np.array([found["wagon"], days, found["run"], vague, np.full(days.size, STORED)], dtype=float)
    return points[:, ~np.isin(found["id"], batch.stored_ids)] if kind is batch.kind else points


def _fast(km: float, days: float) -> str:
    message = _("The wagon would have run %(km)s km at %(daily)s km a day.")
    return message % {"km": number_text(float(km), 0), "daily": number_text(float(km / days), 0)}
