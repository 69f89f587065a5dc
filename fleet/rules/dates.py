"""Dates lie in the past, in order, and within their wagon's service."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date
from functools import cache
from itertools import combinations
from typing import Any

from django.db.models import F, Max, Min, Q
from django.utils.translation import gettext as _

from fleet import clock
from fleet.batch import Batch, Fault
from fleet.declaration import Kind
from fleet.models import Wagon
from fleet.notation.months import last_day_of

SERVICE_DATES = ("built_on", "observed_from", "retired_on")


@dataclass(frozen=True, slots=True)
class Service:
    """The days on which something can have happened to a wagon."""

    number: str
    built_on: date | None
    observed_from: date | None
    retired_on: date | None

    def refusal(self, day: date, written: str = "") -> str | None:
        if self.built_on and day < self.built_on:
            message, limit = _("%(date)s is before wagon %(number)s was built, on %(limit)s."), self.built_on
        elif self.retired_on and day > self.retired_on:
            message, limit = _("%(date)s is after wagon %(number)s was written off, on %(limit)s."), self.retired_on
        else:
            return None
        return message % {"date": written or clock.day_text(day), "number": self.number, "limit": clock.day_text(limit)}

    def nearest_day(self, day: date, today: date) -> date:
        """Return the nearest day of service in the month of `day`, observed if possible; `day` if there is none."""
        last = min(last_day_of(day), self.retired_on or today, today)
        for start in (self.observed_from, self.built_on):
            first = max(day.replace(day=1), start or self.built_on or date.min)
            if first <= last:
                return min(max(day, first), last)
        return day


def service_of(wagons: Collection[int]) -> dict[int, Service]:
    rows = Wagon.objects.filter(id__in=wagons).values_list("id", "number", *SERVICE_DATES)
    return {pk: Service(*values) for pk, *values in rows}


def outside_month(moment: date, month: date) -> str:
    parts = {"date": clock.day_text(moment), "month": clock.month_text(month)}
    return _("%(date)s is not in the month %(month)s.") % parts


def in_future(batch: Batch, field: str) -> Iterator[Fault]:
    """Judge by the day, since a date with no time stands for noon and may be typed in the morning."""
    today = clock.today()
    late = {moment for moment in set(batch[field]) if moment and clock.day_of(moment) > today}
    for index, moment in enumerate(batch[field] if late else ()):
        if moment in late:
            yield Fault(index, field, _("%(date)s is in the future.") % {"date": clock.day_text(moment)})


def out_of_service(batch: Batch, field: str) -> Iterator[Fault]:
    yield from in_future(batch, field)
    service, day_of = service_of(set(batch["wagon"])), cache(clock.day_of)
    for index, (wagon, moment) in enumerate(batch.rows("wagon", field)):
        if moment and (message := service[wagon].refusal(day_of(moment))):
            yield Fault(index, field, message)


def lie_in_service(batch: Batch) -> Iterator[Fault]:
    """A record's own date is not in the future, nor outside its wagon's service."""
    kind = batch.kind
    if not kind.dated_by:
        return
    faults = list((out_of_service if kind.has_wagon else in_future)(batch, kind.dated_by))
    if not (faults and kind.has_wagon and kind.month_field):
        yield from faults
        return
    months, wagons, today = batch[kind.month_field], batch["wagon"], clock.today()
    service = service_of({wagons[fault.index] for fault in faults})
    for fault in faults:
        message = None
        if month := months[fault.index]:
            own, written = service[wagons[fault.index]], clock.month_text(month)
            future = _("%(date)s is in the future.") % {"date": written} if month > today else None
            message = future or own.refusal(own.nearest_day(month, today), written)
        yield Fault(fault.index, kind.month_field, message) if message else fault


def stops_end_after_start(batch: Batch) -> Iterator[Fault]:
    """A stop may end after the write-off, which is often decided during it."""
    yield from in_future(batch, "finished_at")
    for index, (start, end) in enumerate(batch.rows("started_at", "finished_at")):
        if end and end < start:
            message = _("The end, %(end)s, is before the start, %(start)s. A date alone means noon.")
            parts = {"end": clock.instant_text(end), "start": clock.instant_text(start)}
            yield Fault(index, "finished_at", message % parts)


def in_order(batch: Batch, first: str, second: str) -> Iterator[Fault]:
    """The date in column `second` is not before the one in `first`."""
    for index, (earlier, later) in enumerate(batch.rows(first, second)):
        if earlier and later and later < earlier:
            parts = {
                "date": clock.day_text(later),
                "field": batch.kind.fields[first].verbose_name,
                "limit": clock.day_text(earlier),
            }
            yield Fault(index, second, _("%(date)s is before “%(field)s”, which is %(limit)s.") % parts)


def service_is_in_order(batch: Batch) -> Iterator[Fault]:
    for field in SERVICE_DATES:
        yield from in_future(batch, field)
    for first, second in (*combinations(SERVICE_DATES, 2), ("built_on", "service_ends_on")):
        yield from in_order(batch, first, second)


def service_covers_records(batch: Batch) -> Iterator[Fault]:
    """A stored wagon's build and write-off cannot be moved past its records, or past the whole month of one."""
    if not batch.stored_ids:
        return
    for kind in _wagon_records():
        spans = _spans(kind, batch.stored_ids)
        for index, (wagon, built, retired) in enumerate(batch.rows("id", "built_on", "retired_on")):
            if wagon in spans:
                first, last = spans[wagon]
                if built and first < built:
                    yield Fault(index, "built_on", _outside(kind, first))
                if retired and last > retired:
                    yield Fault(index, "retired_on", _outside(kind, last))


def moved_into_service(wagons: Collection[int]) -> list[Batch]:
    """Return new dates for the records of these wagons that are dated by their month and now lie outside service."""
    batches, today = [], clock.today()
    for kind in (each for each in _wagon_records() if each.month_field and wagons):
        assert kind.dated_by
        day = f"{kind.dated_by}__date" if kind.is_timed else kind.dated_by
        outside = Q(**{f"{day}__lt": F("wagon__built_on")}) | Q(**{f"{day}__gt": F("wagon__retired_on")})
        records = kind.model.objects.filter(outside, wagon_id__in=wagons).exclude(**{str(kind.month_field): None})
        if rows := list(records.values_list("id", "wagon_id", day)):
            service = service_of({wagon for _pk, wagon, _day in rows})
            days = [(pk, service[wagon].nearest_day(old, today)) for pk, wagon, old in rows]
            moved = [(pk, clock.instant_of(new) if kind.is_timed else new) for pk, new in days]
            batches.append(Batch.of_rows(kind, ("id", kind.dated_by), moved))
    return batches


def _wagon_records() -> list[Kind]:
    return [kind for kind in Kind.declared() if kind.has_wagon and kind.dated_by]


def _spans(kind: Kind, wagons: list[int]) -> dict[int, tuple[date, date]]:
    """Return for each wagon the day by which its service must have begun, and the day until which it must last."""
    dated = Q(**{kind.month_field: None}) if kind.month_field else None
    ends: dict[str, Any] = {"first": Min(kind.dated_by, filter=dated), "last": Max(kind.dated_by, filter=dated)}
    if kind.month_field:
        ends |= {"first_month": Min(kind.month_field), "last_month": Max(kind.month_field)}
    spans, records = {}, kind.model.objects.filter(wagon_id__in=wagons).values_list("wagon")
    for wagon, first, last, *months in records.annotate(**ends):
        found = [(clock.day_of(first), clock.day_of(last))] if first else []
        if any(months):
            found.append((last_day_of(months[0]), months[1]))
        if found:
            spans[wagon] = min(each[0] for each in found), max(each[1] for each in found)
    return spans


def _outside(kind: Kind, day: date) -> str:
    message = _("This would leave a record outside the wagon's service (%(kind)s of %(date)s).")
    return message % {"kind": kind.noun, "date": clock.day_text(day)}
