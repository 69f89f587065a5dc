"""Caching the records that were last read as arrays: at most once for each model, and once for the whole fleet."""

import threading
from dataclasses import dataclass
from datetime import date

import numpy as np

from analysis.observation.refreshing import Stamped, refreshed
from analysis.observation.selection import Run, data_version, selected_models
from analysis.observation.service import Service
from fleet.caching import MEGABYTE
from fleet.models import DataVersion, Wagon, WagonModel

BASE_BYTES, BYTES_PER_WAGON, MOST_BYTES = 64 * MEGABYTE, 12_000, 1000 * MEGABYTE  # a larger selection is kept alone
USUAL_WAGON_BYTES = 4000  # to make room for records that have not been read yet
ENTRY_BYTES = 50_000  # for the objects around a selection's arrays


@dataclass(frozen=True)
class Kept:
    version: dict[int, object]
    records: Stamped
    period: tuple[date, date]
    service: Service
    size_bytes: int


_kept: dict[tuple[int, ...], Kept] = {}  # by the models' ids, the longest unused first
_keeping = threading.Lock()


def service_of(models: list[WagonModel], first: date, last: date, run: Run | None = None) -> Service:
    """Call it inside a snapshot. A model's studies read its records once between them, whatever their periods."""
    ids, version = tuple(model.id for model in models), dict(data_version(models))
    with _keeping:
        kept = _kept.pop(ids, None)
    is_read = not kept or kept.version != version
    if kept and not is_read:
        records, service = kept.records, kept.service
        if kept.period != (first, last) or service.run != (run or service.usual_run):
            service = Service(records.columns, first, last, run=run, earlier=service)
    else:
        older = (
            kept.records if kept and kept.version.get(DataVersion.SHARED) == version.get(DataVersion.SHARED) else None
        )
        del kept  # each is dropped as soon as it can be, to make room for its successor
        if len(ids) > 1:
            drop_stale()  # the whole fleet of before a model was added or deleted
        _make_room(USUAL_WAGON_BYTES * wagon_count(models))
        records = refreshed(list(ids), older)
        del older
        service = Service(records.columns, first, last, run=run)
    size_bytes = ENTRY_BYTES + _array_bytes([records, service], set())
    if is_read:
        _make_room(size_bytes)
    with _keeping:
        _kept[ids] = Kept(version, records, (first, last), service, size_bytes)
    return service


def drop_stale() -> None:
    """Drop the arrays that cannot be brought up to date: the catalogues have changed, or their models have."""
    shared = dict(data_version([])).get(DataVersion.SHARED)
    fleet = tuple(model.id for model in selected_models(None))
    selections = {fleet, *WagonModel.objects.values_list("id")}
    with _keeping:
        for ids, kept in list(_kept.items()):
            if ids not in selections or kept.version.get(DataVersion.SHARED) != shared:
                del _kept[ids]


def wagon_count(models: list[WagonModel]) -> int:
    return Wagon.objects.filter(model__in=models).count()


def _make_room(wanted_bytes: int) -> None:
    most_bytes = min(BASE_BYTES + BYTES_PER_WAGON * Wagon.objects.count(), MOST_BYTES)
    with _keeping:
        used_bytes = sum(kept.size_bytes for kept in _kept.values())
        while _kept and used_bytes + wanted_bytes > most_bytes:
            used_bytes -= _kept.pop(next(iter(_kept))).size_bytes


def _array_bytes(thing: object, seen: set[int]) -> int:
    """Return the size of the arrays that can be reached from an object. One that several share counts once."""
    if id(thing) in seen:
        return 0
    seen.add(id(thing))
    if isinstance(thing, np.ndarray):
        return _array_bytes(thing.base, seen) if isinstance(thing.base, np.ndarray) else thing.nbytes
    named = thing if isinstance(thing, dict) else getattr(thing, "__dict__", {})
    return sum(_array_bytes(each, seen) for each in (thing if isinstance(thing, list | tuple) else [*named.values()]))
