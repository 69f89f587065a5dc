"""Dates lie in the past, in order, and within their wagon's service."""

from collections.abc import Iterator
from datetime import date
from functools import cache
from itertools import combinations

from django.db.models import Max, Min
from django.utils.translation import gettext as _

from fleet import clock, kinds
from fleet.batch import Batch, Fault
from fleet.models import Wagon

SERVICE_DATES = ("built_on", "observed_from", "retired_on")


def in_future(batch: Batch, field: str) -> Iterator[Fault]:
    """Judged by the day, since a date with no time stands for noon and may be typed in the morning."""
    today = clock.today()
    late = {moment for moment in set(batch[field]) if moment and clock.day_of(moment) > today}
    for place, moment in enumerate(batch[field] if late else ()):
        if moment in late:
            yield Fault(place, field, _("%(date)s is in the future.") % {"date": clock.day_text(moment)})


def out_of_service(batch: Batch, *fields: str) -> Iterator[Fault]:
    wagons = Wagon.objects.filter(id__in=set(batch["wagon"])).values_list("id", "number", "built_on", "retired_on")
    service = {row[0]: row[1:] for row in wagons}
    day_of = cache(clock.day_of)
    for field in fields:
        yield from in_future(batch, field)
        for place, (wagon, moment) in enumerate(zip(batch["wagon"], batch[field], strict=True)):
            if moment is None:
                continue
            number, built_on, retired_on = service[wagon]
            if built_on and day_of(moment) < built_on:
                message, limit = _("%(date)s is before wagon %(number)s was built, on %(limit)s."), built_on
            elif retired_on and day_of(moment) > retired_on:
                message, limit = _("%(date)s is after wagon %(number)s was written off, on %(limit)s."), retired_on
            else:
                continue
            parts = {"date": clock.day_text(moment), "number": number, "limit": clock.day_text(limit)}
            yield Fault(place, field, message % parts)


def lie_in_service(batch: Batch) -> Iterator[Fault]:
    """A stop may end after the write-off, which is often decided during it; nothing may begin then."""
    assert batch.kind.dated_by
    yield from out_of_service(batch, batch.kind.dated_by)
    for field in {"finished_at", "filled_on"} & set(batch.columns):
        yield from in_future(batch, field)


def stops_end_after_start(batch: Batch) -> Iterator[Fault]:
    for place, (start, end) in enumerate(zip(batch["started_at"], batch["finished_at"], strict=True)):
        if end and end < start:
            message = _("The end, %(end)s, is before the start, %(start)s. A date alone means noon.")
            parts = {"end": clock.instant_text(end), "start": clock.instant_text(start)}
            yield Fault(place, "finished_at", message % parts)


def service_is_in_order(batch: Batch) -> Iterator[Fault]:
    for field in SERVICE_DATES:
        yield from in_future(batch, field)
    for first, second in combinations(SERVICE_DATES, 2):
        for place, (earlier, later) in enumerate(zip(batch[first], batch[second], strict=True)):
            if earlier and later and later < earlier:
                parts = {
                    "date": clock.day_text(later),
                    "field": batch.kind.fields[first].verbose_name,
                    "limit": clock.day_text(earlier),
                }
                yield Fault(place, second, _("%(date)s is before “%(field)s”, which is %(limit)s.") % parts)


def service_covers_records(batch: Batch) -> Iterator[Fault]:
    """A stored wagon's build and write-off cannot be moved past its records."""
    if not batch.stored_ids:
        return
    for kind in kinds.WAGON_RECORDS:
        records = kind.model.objects.filter(wagon_id__in=batch.stored_ids).values_list("wagon_id")
        spans = {wagon: span for wagon, *span in records.annotate(first=Min(kind.dated_by), last=Max(kind.dated_by))}
        for place, (wagon, built, retired) in enumerate(
            zip(batch["id"], batch["built_on"], batch["retired_on"], strict=True)
        ):
            if wagon in spans:
                first, last = map(clock.day_of, spans[wagon])
                if built and first < built:
                    yield Fault(place, "built_on", _outside(kind, first))
                if retired and last > retired:
                    yield Fault(place, "retired_on", _outside(kind, last))


def _outside(kind: kinds.Kind, day: date) -> str:
    message = _("This would leave a record outside the wagon's service (%(kind)s of %(date)s).")
    return message % {"kind": kind.noun, "date": clock.day_text(day)}
