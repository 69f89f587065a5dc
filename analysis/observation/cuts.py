"""Parts of the records: those of one model, and those that could have been known by a day."""

from collections.abc import Iterator
from dataclasses import fields, replace
from datetime import date
from typing import TypeVar

import numpy as np

from analysis.observation.columns import Cards, Columns, Readings, Records, Stops, Wagons, renumbered
from analysis.observation.observed import Observation
from analysis.observation.service import Service
from analysis.stats.estimate import Flags
from fleet import clock
from fleet.models import WagonModel

Table = TypeVar("Table", bound=Wagons | Readings | Cards | Stops)
SomeStops = TypeVar("SomeStops", bound=Stops)


def columns_by_model(observation: Observation) -> Iterator[tuple[WagonModel, Columns]]:
    """Each model that has wagons, with its own records."""
    columns = observation.service.columns
    for model in observation.models:
        own = columns.wagons.model == model.id
        if own.any():
            yield model, columns if own.all() else _of_wagons(columns, own)


def of_model(observation: Observation, model: WagonModel, service: Service) -> Observation:
    return replace(
        observation, selection=replace(observation.selection, model=model.name), models=[model], service=service
    )


def by_model(observation: Observation) -> Iterator[Observation]:
    """Each model that has wagons, as if it alone had been asked for."""
    selection, whole = observation.selection, observation.service
    for model, columns in columns_by_model(observation):
        service = whole if columns is whole.columns else Service(columns, selection.from_, selection.to, run=whole.run)
        yield of_model(observation, model, service)


def known_by(columns: Columns, day: date) -> Columns:
    """As the records stood at the end of the day: a later write-off has not come, and a later finish is blank."""
    last = clock.day_number(day)
    end = clock.last_moment_of(day).timestamp()

    def begun(stops: SomeStops) -> SomeStops:
        stops = _rows(stops, stops.start <= end)
        return replace(stops, finish=np.where(stops.finish <= end, stops.finish, np.nan))

    wagons = columns.wagons
    return replace(
        columns,
        wagons=replace(wagons, retired=np.where(wagons.retired <= last, wagons.retired, np.nan)),
        readings=_rows(columns.readings, columns.readings.day <= last),
        cards=_rows(columns.cards, columns.cards.detected <= end),
        repairs=begun(columns.repairs),
        idle=begun(columns.idle),
    )


def without_readings(columns: Columns) -> Columns:
    """For when the runs are known. Readings take more room than all the rest."""
    return replace(columns, readings=_rows(columns.readings, np.zeros(columns.readings.day.size, bool)))


def _of_wagons(columns: Columns, kept: Flags) -> Columns:
    places = np.cumsum(kept) - 1

    def theirs(records: Records) -> Records:
        return renumbered(_rows(records, kept[records.wagon]), places)

    return replace(
        columns,
        wagons=_rows(columns.wagons, kept),
        readings=theirs(columns.readings),
        cards=theirs(columns.cards),
        repairs=theirs(columns.repairs),
        idle=theirs(columns.idle),
        members=columns.members and theirs(columns.members),
    )


def _rows(table: Table, kept: Flags) -> Table:
    if kept.all():
        return table
    places = np.flatnonzero(kept)
    return replace(table, **{field.name: getattr(table, field.name)[places] for field in fields(table)})
