"""Caching the records that were last read as arrays: at most once for each model, and once for the whole fleet."""

import threading
from dataclasses import dataclass
from datetime import date

from analysis.observation.refreshing import Stamped, refreshed
from analysis.observation.selection import Run, data_version, selected_models
from analysis.observation.service import Service
from fleet.models import DataVersion, Wagon, WagonModel

MOST_WAGONS = 200_000  # a wagon's records take about 4 kB. A larger selection is kept alone.
LEAST_WAGONS = 1000  # what a smaller selection counts as, so that their number has a bound too


@dataclass(frozen=True)
class Kept:
    version: dict[int, object]
    records: Stamped
    period: tuple[date, date]
    service: Service


_kept: dict[tuple[int, ...], Kept] = {}  # by the models' ids, the longest unused first
_keeping = threading.Lock()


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
        if len(ids) > 1:
            drop_stale()  # the whole fleet of before a model was added or deleted
        _make_room(wagon_count(models))
        records = refreshed(list(ids), older)
        del older
        service = Service(records.columns, first, last, run=run)
    with _keeping:
        _kept[ids] = Kept(version, records, (first, last), service)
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


def _make_room(wagons: int) -> None:
    with _keeping:
        sizes = {ids: max(kept.service.columns.wagons.id.size, LEAST_WAGONS) for ids, kept in _kept.items()}
        for ids in list(_kept):
            if wagons + sum(sizes.values()) > MOST_WAGONS:
                del _kept[ids], sizes[ids]
