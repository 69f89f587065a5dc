"""The records of some wagon models, as arrays.

`wagon` is a place in the wagons' arrays. Days and instants are as `fleet.clock` counts them; a blank is NaN.
Wagons and cards are in the order of their ids, and other records in that of their wagons.
"""

from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from analysis.stats.estimate import Flags, Floats, Indexes


class Form(IntEnum):
    """What a run counts."""

    LIFETIME = 0
    COUNTER = 1  # since the last planned repair
    SINCE_OVERHAUL = 2
    MONTH = 3  # from the first day of the reading's month through its own day
    OLD_METER = 4  # the last lifetime run of a meter that was replaced


@dataclass(frozen=True)
class Wagons:
    id: Floats
    model: Floats
    built: Floats
    observed_from: Floats
    retired: Floats
    service_ends: Floats
    depot_norm_km: Floats  # the wagon's own
    from_cards: Flags


@dataclass(frozen=True)
class Readings:
    """They outnumber all the rest, and so go without their ids, and in the narrowest types that hold them.

    A reading that gives several forms of run has a row for each.
    """

    wagon: NDArray[np.int32]
    day: NDArray[np.int32]
    run: Floats
    form: NDArray[np.int8]


@dataclass(frozen=True)
class Cards:
    wagon: Indexes
    id: Floats
    detected: Floats
    month: Floats  # its first day, for a card that is dated only to the month
    run: Floats  # its place on the wagon's axis, which `Service` works out from the next three
    lifetime: Floats
    counter: Floats
    since_overhaul: Floats
    component: Floats
    restoration_hours: Floats
    repair_started: Floats
    labour_hours: Floats
    cost: Floats
    parts_count: Floats
    maker: Flags
    misuse: Flags
    secondary: Flags  # dependent, or a repeat after a poor repair
    damage: Flags  # or a fault code that is no failure
    in_repair: Flags
    at_inspection: Flags  # a hidden failure that an inspection revealed
    at_repair: Flags  # or that a planned repair did
    excluded: Flags  # such a card has no run, and is not in repair


@dataclass(frozen=True)
class Stops:
    wagon: Indexes
    start: Floats
    finish: Floats


@dataclass(frozen=True)
class Idle(Stops):
    id: Floats


@dataclass(frozen=True)
class Repairs(Stops):
    id: Floats
    run: Floats  # as for a card. A repair's own counter is the length of the cycle that it ends.
    lifetime: Floats
    counter: Floats
    since_overhaul: Floats
    cost: Floats
    depot: Flags
    overhaul: Flags


@dataclass(frozen=True)
class Columns:
    wagons: Wagons
    readings: Readings
    cards: Cards
    repairs: Repairs
    idle: Idle
    members: Stops | None = None  # the spells in the selected group or of the selected maker, if there is one


Records = TypeVar("Records", bound=Readings | Cards | Stops)


def renumbered(records: Records, places: Indexes) -> Records:
    """With each wagon at its new place."""
    wagon: Any = places.astype(records.wagon.dtype)[records.wagon]
    return replace(records, wagon=wagon)
