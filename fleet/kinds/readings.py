"""Run readings: a wagon's run on a day, or its run in a month."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from django.db.models.functions import Coalesce
from django.utils.translation import gettext as _

from fleet import clock
from fleet.batch import Batch, Fault
from fleet.declaration import Section, TimelineEvent, Titles, event_title
from fleet.kinds.phrases import COUNTERS, RUN
from fleet.kinds.runs import RunKind
from fleet.models import Reading
from fleet.models.runs import RUN_FIELDS
from fleet.notation.months import last_day_of
from fleet.notation.numbers import number_text
from fleet.rules import dates, runs

MONTH_AND_METER = ("month", "month_km", "old_meter_km")


def run_is_given(batch: Batch) -> Iterator[Fault]:
    """A form of run that is half given has a fault of its own."""
    forms = [batch[name] for name in (*RUN_FIELDS, *MONTH_AND_METER) if name != "norm_km" and name in batch.columns]
    for index, lifetime in enumerate(batch["run_km"]):
        if lifetime is None and all(values[index] is None for values in forms):
            yield Fault(index, "run_km", _("Give the run, in any one of its forms."))


def months_are_whole(batch: Batch) -> Iterator[Fault]:
    if not any(batch["month"]) and all(each is None for each in batch["month_km"]):
        return
    stored = _stored_months(batch["wagon"], batch["month"])
    edited = set(batch.stored_ids)
    taken = {key for key, (pk, _day, _km) in stored.items() if pk not in edited}
    for index, (wagon, day, month, km) in enumerate(batch.rows("wagon", "date", "month", "month_km")):
        if month is None:
            if km is not None:
                yield Fault(index, "month", _("The run in a month needs its month."))
        elif km is None:
            yield Fault(index, "month_km", _("Give the run in this month, or leave the month blank."))
        elif day.replace(day=1) != month:
            yield Fault(index, "date", dates.outside_month(day, month))
        elif (wagon, month) in taken:
            message = _("This wagon's run in %(month)s is given already.")
            yield Fault(index, "month", message % {"month": clock.month_text(month)})
        else:
            taken.add((wagon, month))


def new_meter_has_a_run(batch: Batch) -> Iterator[Fault]:
    for index, (old, new) in enumerate(batch.rows("old_meter_km", "run_km")):
        if old is not None and new is None:
            yield Fault(index, "run_km", _("Give the new meter's reading too, even if it is 0."))


class Readings(RunKind):
    name = "readings"
    route = "readings"
    model = Reading
    columns = ("number", "date", *RUN_FIELDS, *MONTH_AND_METER)
    key = ("wagon", "date", "month")
    key_repeats = True  # a day may have two readings
    dated_by = "date"
    month_field = "month"
    alternatives = {"date": ("month",)}
    listed = ("date", "number", "run_km")
    rules = (run_is_given, months_are_whole, new_meter_has_a_run)
    tab_order = 20

    titles = Titles({"run", "reading"}, rank=3)
    phrases = {
        "date": ["date / time reading", "state / date", "~date operation / time", "~days"],
        "month": ["months / year"],
        "month_km": ["run|distance months / wagon"],
        "run_km": [*RUN, "run date / reading state", "run state / wagon", "~~distance / wagon"],
        **COUNTERS,
        "old_meter_km": ["old meter / last reading run"],
    }

    def shown_text(self, record: Any, column: str) -> str:
        text = super().shown_text(record, column)
        if column == "run_km" and record.old_meter_km is not None:
            return _("%(run)s on a new meter") % {"run": text}
        if column == "run_km" and not text and record.month:
            parts = {"run": number_text(record.month_km, 0), "month": clock.month_text(record.month)}
            return _("%(run)s in %(month)s") % parts
        return text

    def sort_key(self, column: str) -> Any:
        key = super().sort_key(column)
        return Coalesce(key, "month_km") if column == "run_km" else key

    def event(self, record: Any) -> TimelineEvent:
        return TimelineEvent("reading", event_title(self.noun), clock.instant_of(record.date))

    def sections(self, record: Any, typed: Mapping[str, Any]) -> list[Section]:
        leading, others = self.run_layout(record, typed)
        return [
            Section(("number", "date", leading)),
            others,
            Section(("month", "month_km"), fold=_("Run in a month")),
            Section(("old_meter_km",), fold=_("The meter was replaced")),
        ]

    def edited(self, record: Any, values: dict[str, Any]) -> dict[str, Any]:
        moved = record.pk and values.get("month") not in (None, record.month)
        return values | {"date": None} if moved and values.get("date", record.date) == record.date else values

    def complete(self, batch: Batch) -> list[Fault]:
        """A month's run is dated by the month's last day of service, which is today in the running month."""
        days, months, wagons = list(batch.cells("date")), batch.cells("month"), batch["wagon"]
        undated = [index for index, day in enumerate(days) if day is None]
        if not undated:
            return []
        service, today = dates.service_of({wagons[index] for index in undated}), clock.today()
        running = today.replace(day=1)
        stored, kms = _stored_months(wagons, [running] if running in months else []), batch.cells("month_km")
        for index in undated:
            if month := months[index]:
                _pk, day, km = stored.get((wagons[index], month), (None, None, None))
                # The same figure loaded on a later day is still the run up to the earlier one.
                is_same = km is not None and km == kms[index]
                days[index] = day if is_same else service[wagons[index]].nearest_day(last_day_of(month), today)
        batch.columns["date"] = days
        return [Fault(index, "date", _("Give the date or the month.")) for index in undated if not months[index]]

    def superseded(self, batch: Batch) -> dict[int, int]:
        """A month's run replaces the one that is stored for that month."""
        stored = _stored_months(batch["wagon"], batch["month"])
        keys = enumerate(batch.rows("wagon", "month")) if stored else ()
        return {index: stored[key][0] for index, key in keys if key in stored}

    def deletion_refusal(self, record: Any) -> str | None:
        if record.old_meter_km is not None and runs.falls_without(record):
            return _("This reading records a new meter. Without it the wagon's run would fall, so it must stay.")
        return None


def _stored_months(wagons: Sequence[int], months: Sequence[date | None]) -> dict[Any, tuple[int, date, float | None]]:
    """Return the id, the date and the run of the stored monthly readings, by wagon and month."""
    if not (wanted := set(months) - {None}):
        return {}
    stored = Reading.objects.filter(wagon_id__in=set(wagons), month__in=wanted)
    rows = stored.values_list("wagon_id", "month", "id", "date", "month_km")
    return {(wagon, month): (pk, day, km) for wagon, month, pk, day, km in rows}


READINGS = Readings()
