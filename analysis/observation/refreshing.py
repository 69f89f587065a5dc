"""Bringing columns up to date by reading only the wagons whose records have changed."""

from dataclasses import dataclass, fields

import numpy as np

from analysis.observation.columns import Columns, Records, renumbered
from analysis.observation.reading import read_records, read_stamps, read_wagons
from analysis.stats.estimate import Floats, Indexes

GONE = -1


@dataclass(frozen=True)
class Stamped:
    columns: Columns
    stamps: Floats  # the version of each wagon's records


def refreshed(model_ids: list[int], older: Stamped | None) -> Stamped:
    """Call it inside a snapshot. `older` must be of the same shared version, since catalogues shape the cards."""
    wagons = read_wagons(model_ids)
    stamps, everyone = read_stamps(wagons), np.arange(wagons.id.size)
    if older is None:
        return Stamped(read_records(wagons, everyone), stamps)
    old = older.columns
    _ids, was, now = np.intersect1d(old.wagons.id, wagons.id, assume_unique=True, return_indices=True)
    same = older.stamps[was] == stamps[now]
    moved = np.full(old.wagons.id.size, GONE)
    moved[was[same]] = now[same]
    new = read_records(wagons, np.delete(everyone, now[same]))
    columns = Columns(
        wagons,
        _spliced(old.readings, moved, new.readings, "wagon"),
        _spliced(old.cards, moved, new.cards, "id"),
        _spliced(old.repairs, moved, new.repairs, "wagon"),
        _spliced(old.idle, moved, new.idle, "wagon"),
    )
    return Stamped(columns, stamps)


def _spliced(old: Records, moved: Indexes, new: Records, key: str) -> Records:
    """The old records that still hold, under their wagons' new places, with the new ones among them in order."""
    old = renumbered(old, moved)
    kept = old.wagon != GONE
    if not kept.any():
        return new
    landing = np.searchsorted(getattr(old, key)[kept], getattr(new, key)) + np.arange(new.wagon.size)
    from_old = np.ones(np.count_nonzero(kept) + landing.size, bool)
    from_old[landing] = False
    columns = {field.name: np.empty(from_old.size, getattr(new, field.name).dtype) for field in fields(new)}
    for name, column in columns.items():
        column[from_old], column[landing] = getattr(old, name)[kept], getattr(new, name)
    return type(new)(**columns)
