"""The rules that only failure cards must keep to. A card dated to a month passes if any day of the month would."""

from collections.abc import Iterator
from datetime import date, datetime

from django.utils.translation import gettext as _

from fleet import clock
from fleet.batch import Batch, Fault
from fleet.models import Wagon
from fleet.names import folded
from fleet.notation.months import last_day_of
from fleet.notation.numbers import number_text
from fleet.rules.dates import in_future, out_of_service

AGREEMENT_HOURS = 1  # a restoration time beside its end may be rounded to whole hours


def restoration_is_consistent(batch: Batch) -> Iterator[Fault]:
    yield from in_future(batch, "restored_at")
    rows = batch.rows("detected_at", "detected_month", "restored_at", "restoration_hours", "in_repair")
    for index, (detected_at, month, restored_at, hours, in_repair) in enumerate(rows):
        if in_repair and (restored_at or hours is not None):
            yield Fault(index, "in_repair", _("A wagon that is still in repair has no restoration time yet."))
        elif restored_at and restored_at < (earliest := _earliest(detected_at, month)):
            message = _(
                "The wagon cannot be restored before the failure was detected, at %(date)s. A date alone means noon."
            )
            yield Fault(index, "restored_at", message % {"date": clock.instant_text(earliest)})
        elif restored_at and hours is not None:
            longest, shortest = (clock.hours_between(each(detected_at, month), restored_at) for each in BOUNDS)
            between = min(max(hours, shortest), longest)
            if abs(between - hours) > AGREEMENT_HOURS:
                message = _("This is %(between)s h after the detection, but the restoration time is %(hours)s h.")
                parts = {"between": number_text(between, 1), "hours": number_text(hours, 1)}
                yield Fault(index, "restored_at", message % parts)


def repair_starts_within_stop(batch: Batch) -> Iterator[Fault]:
    if not any(batch["repair_started_at"]):
        return
    yield from in_future(batch, "repair_started_at")
    rows = batch.rows("repair_started_at", "detected_at", "detected_month", "restored_at", "restoration_hours")
    for index, (start, detected_at, month, restored_at, hours) in enumerate(rows):
        if not start:
            continue
        waited = clock.hours_between(_latest(detected_at, month), start)
        if start < (earliest := _earliest(detected_at, month)):
            message = _(
                "The repair cannot start before the failure was detected, at %(date)s. A date alone means noon."
            )
            yield Fault(index, "repair_started_at", message % {"date": clock.instant_text(earliest)})
        elif start > restored_at if restored_at else hours is not None and waited > hours + AGREEMENT_HOURS:
            message = _("The repair cannot start after the wagon was restored. A date alone means noon.")
            yield Fault(index, "repair_started_at", message)


def model_is_the_wagons(batch: Batch) -> Iterator[Fault]:
    if not any(batch["model"]):
        return
    models = dict(Wagon.objects.filter(id__in=set(batch["wagon"])).values_list("id", "model__name"))
    for index, (wagon, model) in enumerate(batch.rows("wagon", "model")):
        if model and folded(model) != folded(models[wagon]):
            yield Fault(index, "model", _("This wagon's model is %(model)s.") % {"model": models[wagon]})


def last_repair_is_earlier(batch: Batch) -> Iterator[Fault]:
    if any(batch["last_repair_on"]):
        yield from out_of_service(batch, "last_repair_on")
    rows = batch.rows("detected_at", "detected_month", "last_repair_on", "last_repair_kind", "last_repair_enterprise")
    for index, (detected_at, month, repaired_on, kind, enterprise) in enumerate(rows):
        if repaired_on and repaired_on > clock.day_of(_latest(detected_at, month)):
            yield Fault(index, "last_repair_on", _("The last planned repair cannot be later than the failure."))
        elif not repaired_on and (kind or enterprise):
            yield Fault(index, "last_repair_on", _("To record the last planned repair, give its date."))


def was_filled_in_the_past(batch: Batch) -> Iterator[Fault]:
    return in_future(batch, "filled_on")


def _earliest(detected_at: datetime, month: date | None) -> datetime:
    return clock.start_of(month) if month else detected_at


def _latest(detected_at: datetime, month: date | None) -> datetime:
    return clock.last_moment_of(last_day_of(month)) if month else detected_at


BOUNDS = (_earliest, _latest)
