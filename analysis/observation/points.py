"""Every moment at which a wagon's run is on record, in order of wagon and time."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analysis.observation.columns import Columns
from analysis.observation.timeline import laid_out
from analysis.stats.estimate import Flags, Floats, Indexes
from fleet import clock

AT_ONCE = 2**16  # points are the longest arrays of all, so work on them goes by blocks, which fit the processor's cache
UNKNOWN = np.iinfo(np.int64).max


def noon_of(moments: Floats) -> Floats:
    return clock.instants(clock.days(moments), clock.NOON)


@dataclass(frozen=True)
class Points:
    """The last is a blank one, which stands for those of wagons that have none."""

    keys: NDArray[np.int64]  # the wagon and the moment, laid out
    run: Floats
    source: NDArray[np.int32]  # a place among the wagons, readings, repairs and cards in a row
    wagons: int
    first_card: int  # in that row
    gap: Flags | None = None  # the run from this point to the next is unknown
    rough: Flags | None = None  # the point is dated only to the month

    @classmethod
    def of(cls, columns: Columns) -> "Points":
        """Take records that give lifetime runs alone. `Track` takes any."""
        first_card = columns.wagons.id.size + columns.readings.wagon.size + columns.repairs.wagon.size
        size, place = first_card + columns.cards.wagon.size, 0
        keys, run = np.empty(size + 1, np.int64), np.empty(size + 1)
        keys[size], run[size] = UNKNOWN, np.nan
        for wagon, time, km in _sources(columns):
            own, blank = slice(place, place + wagon.size), np.isnan(km + time)
            keys[own], run[own] = laid_out(wagon, np.where(blank, 0, time)), km
            keys[own][blank], run[own][blank] = UNKNOWN, np.nan
            place += wagon.size
        source = np.argsort(keys, kind="stable")[: np.count_nonzero(keys != UNKNOWN) + 1]
        keys = keys[source]
        order_ties(source, keys, run)
        return cls(keys, run[source], source.astype(np.int32), columns.wagons.id.size, first_card)


def _sources(columns: Columns) -> Iterator[tuple[Indexes, Floats, Floats]]:
    """Builds, readings, repairs and cards, by blocks: the wagon, the moment and the run."""
    built, readings, repairs, cards = columns.wagons.built, columns.readings, columns.repairs, columns.cards
    yield np.arange(built.size), clock.instants(built), np.zeros(built.size)
    for first in range(0, readings.wagon.size, AT_ONCE):
        block = slice(first, first + AT_ONCE)
        wagon, day = readings.wagon[block].astype(np.intp), readings.day[block].astype(np.float64)
        yield wagon, clock.instants(day, clock.NOON), readings.run[block]
    yield repairs.wagon, noon_of(repairs.start), repairs.lifetime
    yield cards.wagon, noon_of(cards.detected), cards.lifetime


def order_ties(source: Indexes, keys: NDArray[np.int64], run: Floats) -> None:
    """Put the points of one wagon and day in rising order. np.lexsort of them all would take several times longer."""
    equal = keys[1:] == keys[:-1]
    tied = np.flatnonzero(np.append(equal, False) | np.append(False, equal))
    source[tied] = source[tied][np.lexsort((run[source[tied]], keys[tied]))]
