"""Keeping the records that were last read, and taking turns over them, so that a process's memory has a bound."""

import threading
from contextlib import AbstractContextManager
from dataclasses import dataclass
from datetime import date
from typing import Any

from analysis.observation.refreshing import Stamped, refreshed
from analysis.observation.selection import Run, data_version
from analysis.observation.service import Service
from fleet.models import DataVersion, Wagon, WagonModel

MOST_WAGONS = 200_000  # a wagon's records take about 4 kB. A larger selection is kept alone.
LEAST_WAGONS = 1000  # what a smaller selection counts as, so that their number has a bound too
MANY_WAGONS = 20_000


@dataclass(frozen=True)
class Kept:
    version: dict[int, object]
    records: Stamped
    period: tuple[date, date]
    service: Service


_kept: dict[tuple[int, ...], Kept] = {}  # by the models' ids, the longest unused first
_keeping, _small_turn, _large_turn = threading.Lock(), threading.RLock(), threading.RLock()


def turn(models: list[WagonModel]) -> AbstractContextManager[Any]:
    """Hold it while working on these models' arrays. A small selection never waits for a large one.

    Threads would gain little by computing at once, and each would need room for its own arrays.
    """
    return _large_turn if _wagons(models) >= MANY_WAGONS else _small_turn


def service_of(models: list[WagonModel], first: date, last: date, run: Run | None = None) -> Service:
    """Call it inside a snapshot. A model's studies read its records once between them, whatever their periods."""
    ids, version = tuple(model.id for model in models), dict(data_version(models))
    with _keeping:
        kept = _kept.pop(ids, None)
    if kept and kept.version == version:
        records, service = kept.records, kept.service
        if kept.period != (first, last) or service.run != (run or service.usual_run):
            service = Service(records.columns, first, last, run=run, earlier=service)
    else:
        older = (
            kept.records if kept and kept.version.get(DataVersion.SHARED) == version.get(DataVersion.SHARED) else None
        )
        del kept  # each is dropped as soon as it can be, to make room for its successor
        _make_room(_wagons(models))
        records = refreshed(list(ids), older)
        del older
        service = Service(records.columns, first, last, run=run)
    with _keeping:
        _kept[ids] = Kept(version, records, (first, last), service)
    return service


def _wagons(models: list[WagonModel]) -> int:
    return Wagon.objects.filter(model__in=models).count()


def _make_room(wagons: int) -> None:
    with _keeping:
        sizes = {ids: max(kept.service.columns.wagons.id.size, LEAST_WAGONS) for ids, kept in _kept.items()}
        for ids in list(_kept):
            if wagons + sum(sizes.values()) > MOST_WAGONS:
                del _kept[ids], sizes[ids]
