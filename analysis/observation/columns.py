"""The records of some wagon models, as arrays.

`wagon` is a place in the wagons' arrays. Days and instants are as `fleet.clock` counts them; a blank is NaN.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from django.db.models import Q
from django.db.models.functions import Coalesce
from django.db.models.lookups import Exact

from analysis.stats.estimate import Flags, Floats, Indexes
from fleet.arrays import Days, Flag, Seconds, fetch, of_wagons
from fleet.models import CauseGroup, FailureCard, IdlePeriod, PlannedRepair, Reading, RepairKind, Wagon
from fleet.models.cards import effective_cause_group, effective_component

WAGONS_AT_ONCE = 4000  # the driver holds an answer several times over, and a connection keeps room for its longest


@dataclass(frozen=True)
class Wagons:
    id: Floats
    model: Floats
    built: Floats
    observed_from: Floats
    retired: Floats
    from_cards: Flags


@dataclass(frozen=True)
class Readings:
    wagon: Indexes
    id: Floats
    day: Floats
    run: Floats


@dataclass(frozen=True)
class Cards:
    """In the order of their ids."""

    wagon: Indexes
    id: Floats
    detected: Floats
    run: Floats
    component: Floats
    restoration_hours: Floats
    labour_hours: Floats
    cost: Floats
    parts_count: Floats
    maker: Flags
    misuse: Flags
    secondary: Flags  # dependent, or a repeat after a poor repair
    damage: Flags  # or a fault code that is no failure
    in_repair: Flags
    excluded: Flags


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
    run: Floats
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


def load_columns(model_ids: list[int]) -> Columns:
    """Call it inside one snapshot of the database, or a record could come without its wagon."""
    found: dict[str, Any] = fetch(
        Wagon.objects.filter(model_id__in=model_ids),
        id="id",
        model="model_id",
        built=Days("built_on"),
        observed_from=Days("observed_from"),
        retired=Days("retired_on"),
        from_cards=Flag("from_cards"),
    )
    wagons = Wagons(**_by_id(found))

    def records(model: Any, **columns: Any) -> dict[str, Any]:
        parts = []
        for first in range(0, max(wagons.id.size, 1), WAGONS_AT_ONCE):
            ids = wagons.id[first : first + WAGONS_AT_ONCE]
            part: dict[str, Any] = fetch(of_wagons(model, ids), wagon="wagon_id", **columns)
            parts.append(part | {"wagon": first + np.searchsorted(ids, part["wagon"])})
        return {name: np.concatenate([part.pop(name) for part in parts]) for name in list(parts[0])}

    stop = {"start": Seconds("started_at"), "finish": Seconds("finished_at")}
    cards = records(
        FailureCard,
        id="id",
        detected=Seconds("detected_at"),
        run="run_km",
        component=effective_component(),
        restoration_hours="restoration_hours",
        labour_hours="labour_hours",
        cost="cost",
        parts_count="parts_count",
        maker=Flag(Exact(effective_cause_group(), CauseGroup.MAKER)),
        misuse=Flag(Exact(effective_cause_group(), CauseGroup.MISUSE)),
        secondary=Flag(Q(dependent=True) | Q(repeat=True)),
        damage=Flag(Q(damage=True) | Q(Exact(Coalesce("code__no_failure", False), True))),
        in_repair=Flag("in_repair"),
        excluded=Flag(~Q(excluded_reason="")),
    )
    repairs = records(
        PlannedRepair,
        **stop,
        id="id",
        run="run_km",
        cost="cost",
        depot=Flag(Q(kind=RepairKind.DEPOT)),
        overhaul=Flag(Q(kind=RepairKind.OVERHAUL)),
    )
    return Columns(
        wagons,
        Readings(**records(Reading, id="id", day=Days("date"), run="run_km")),
        Cards(**_by_id(cards)),
        Repairs(**repairs),
        Idle(**records(IdlePeriod, **stop, id="id")),
    )


def _by_id(columns: dict[str, Any]) -> dict[str, Any]:
    order = np.argsort(columns["id"])
    return {name: column[order] for name, column in columns.items()}
