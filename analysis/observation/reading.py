"""From PostgreSQL to columns. Read inside one snapshot, or a record could come without its wagon."""

from collections.abc import Callable
from functools import partial, reduce
from operator import or_
from typing import Any

import numpy as np
from django.db.models import Case, F, IntegerField, Q, QuerySet, Value, When
from django.db.models.functions import Coalesce
from django.db.models.lookups import Exact, IsNull
from numpy.typing import NDArray

from analysis.observation.columns import Cards, Columns, Form, Idle, Readings, Repairs, Wagons
from analysis.stats.estimate import Floats, Indexes
from fleet.arrays import Days, Flag, Money, Seconds, fetch, of_wagons
from fleet.models import (
    CauseGroup,
    FailureCard,
    IdlePeriod,
    PlannedRepair,
    Reading,
    RepairKind,
    Wagon,
    WagonVersion,
    WheelMeasurement,
)
from fleet.models.cards import Check, effective_cause_group, effective_component
from fleet.models.runs import counter_km
from fleet.snapshots import side_by_side

WAGONS_AT_ONCE = 4000  # the driver holds an answer several times over, and a connection keeps room for its longest
SHARED_FROM = 1000  # wagons; for fewer, a second connection saves less than it costs
DAY_BITS = 20  # enough for 1,400 years on each side of 1970
FORM_BITS = 4  # the highest says that the reading gives further forms
FORMS = {
    Form.LIFETIME: F("run_km"),
    Form.COUNTER: counter_km(),
    Form.SINCE_OVERHAUL: F("run_since_overhaul_km"),
    Form.MONTH: F("month_km"),
    Form.OLD_METER: F("old_meter_km"),
}
RECORD_RUNS = {"lifetime": "run_km", "counter": FORMS[Form.COUNTER], "since_overhaul": "run_since_overhaul_km"}

Table = dict[str, Any]


def read_wagons(model_ids: list[int], **conditions: Any) -> Wagons:
    found = fetch(
        Wagon.objects.filter(model_id__in=model_ids, **conditions),
        id="id",
        model="model_id",
        built=Days("built_on"),
        observed_from=Days("observed_from"),
        retired=Days("retired_on"),
        service_ends=Days("service_ends_on"),
        depot_norm_km="depot_norm_km",
        from_cards=Flag("from_cards"),
    )
    return Wagons(**_ordered(found, "id"))


def read_stamps(wagons: Wagons) -> Floats:
    """Each wagon's version; −1 where it has none."""
    found = fetch(of_wagons(WagonVersion, wagons.id), wagon="wagon_id", stamp="stamp")
    stamps = np.full(wagons.id.size, -1.0)
    stamps[np.searchsorted(wagons.id, found["wagon"])] = found["stamp"]
    return stamps


def read_records(wagons: Wagons, places: Indexes) -> Columns:
    """With the records of the wagons at these places alone."""
    groups = np.array_split(places, places.size // WAGONS_AT_ONCE + 1)
    tables = (_cards, _readings, _repairs, _idle)
    works = [
        partial(_part, table, wagons.id[group], group.astype(np.int32 if table is _readings else np.intp))
        for table in tables
        for group in groups
    ]
    parts = side_by_side(works) if places.size >= SHARED_FROM else [work() for work in works]
    cards, readings, repairs, idle = (_joined(parts[at : at + len(groups)]) for at in range(0, len(parts), len(groups)))
    return Columns(wagons, Readings(**readings), Cards(**_ordered(cards, "id")), Repairs(**repairs), Idle(**idle))


def _cards(ids: Floats) -> Table:
    found = fetch(
        of_wagons(FailureCard, ids),
        wagon="wagon_id",
        id="id",
        detected=Seconds("detected_at"),
        month=Days("detected_month"),
        **RECORD_RUNS,
        component=effective_component(),
        restoration_hours="restoration_hours",
        repair_started=Seconds("repair_started_at"),
        labour_hours="labour_hours",
        cost=Money("cost"),
        parts_count="parts_count",
        maker=Flag(Exact(effective_cause_group(), CauseGroup.MAKER)),
        misuse=Flag(Exact(effective_cause_group(), CauseGroup.MISUSE)),
        secondary=Flag(Q(dependent=True) | Q(repeat=True)),
        damage=Flag(Q(damage=True) | Q(Exact(Coalesce("code__no_failure", False), True))),
        in_repair=Flag("in_repair"),
        at_inspection=Flag(Q(revealed_by=Check.INSPECTION)),
        at_repair=Flag(Q(revealed_by=Check.PLANNED_REPAIR)),
        excluded=Flag(~Q(excluded_reason="")),
    )
    for name in RECORD_RUNS:
        found[name][found["excluded"]] = np.nan
    return found | {"run": found["lifetime"], "in_repair": found["in_repair"] & ~found["excluded"]}


def _readings(ids: Floats) -> Table:
    """A wheel measurement with a run is a reading too."""
    of_wheels = {form: FORMS[form] for form in (Form.LIFETIME, Form.COUNTER, Form.SINCE_OVERHAUL)}
    parts = _runs_of(of_wagons(Reading, ids), FORMS) + _runs_of(of_wagons(WheelMeasurement, ids), of_wheels)
    filled = [each for each in parts if each["run"].size] or parts[:1]
    return _joined(filled) if len(filled) > 1 else filled[0]


def _runs_of(records: QuerySet[Any], forms: dict[Form, Any]) -> list[Table]:
    """Read each record's first form of run, and then the further forms of the few that have any."""
    given = {form: Q(IsNull(km, False)) for form, km in forms.items()}
    further = {form: given[form] & reduce(or_, list(given.values())[:form]) for form in list(forms)[1:]}
    first = Case(*(When(condition, int(form)) for form, condition in given.items()), output_field=IntegerField())
    more = Case(When(reduce(or_, further.values()), 2 ** (FORM_BITS - 1)), default=0)
    parts = [_packed_readings(records.filter(reduce(or_, given.values())), first + more, Coalesce(*forms.values()))]
    if (parts[0]["form"] >> (FORM_BITS - 1)).any():
        parts[0]["form"] &= 2 ** (FORM_BITS - 1) - 1
        parts += [_packed_readings(records.filter(own), Value(int(form)), forms[form]) for form, own in further.items()]
    return parts


def _packed_readings(readings: QuerySet[Any], form: Any, km: Any) -> Table:
    """The wagon, the day and the form travel as one number, which halves PostgreSQL's work."""
    found = fetch(readings, packed=(F("wagon_id") * 2**DAY_BITS + Days("date")) * 2**FORM_BITS + form, run=km)
    packed = found["packed"].astype(np.int64)
    both = packed >> FORM_BITS
    wagon = (both + 2 ** (DAY_BITS - 1)) >> DAY_BITS
    day, forms = (both - (wagon << DAY_BITS)).astype(np.int32), (packed & 2**FORM_BITS - 1).astype(np.int8)
    return {"wagon": wagon, "day": day, "run": found["run"], "form": forms}


def _repairs(ids: Floats) -> Table:
    found = fetch(
        of_wagons(PlannedRepair, ids),
        **_stop_columns(),
        **RECORD_RUNS,
        cost=Money("cost"),
        depot=Flag(Q(kind=RepairKind.DEPOT)),
        overhaul=Flag(Q(kind=RepairKind.OVERHAUL)),
    )
    return found | {"run": found["lifetime"]}


def _idle(ids: Floats) -> Table:
    return fetch(of_wagons(IdlePeriod, ids), **_stop_columns())


def _stop_columns() -> dict[str, Any]:
    return {"wagon": "wagon_id", "id": "id", "start": Seconds("started_at"), "finish": Seconds("finished_at")}


def _part(read: Callable[[Floats], Table], ids: Floats, places: NDArray[np.integer]) -> Table:
    """In the order of the wagons, with their ids turned into their places."""
    table = _ordered(read(ids), "wagon")
    starts = np.searchsorted(table["wagon"], ids.astype(table["wagon"].dtype))
    return table | {"wagon": np.repeat(places, np.diff(starts, append=table["wagon"].size))}


def _joined(parts: list[Table]) -> Table:
    """It empties the parts as it goes, to need little more room than they do."""
    return {name: np.concatenate([part.pop(name) for part in parts]) for name in list(parts[0])}


def _ordered(table: Table, key: str) -> Table:
    if (table[key][1:] >= table[key][:-1]).all():
        return table
    order = np.argsort(table[key], kind="quicksort" if key == "id" else "stable")  # ids have no ties
    return {name: table.pop(name)[order] for name in list(table)}
