"""What only failure cards must keep to."""

from collections.abc import Iterator
from datetime import datetime

from django.utils.translation import gettext as _

from fleet import clock
from fleet.batch import Batch, Fault
from fleet.models import Wagon
from fleet.names import folded
from fleet.notation.numbers import number_text
from fleet.rules.dates import in_future, out_of_service

AGREEMENT_HOURS = 1  # a restoration time beside its end may be rounded to whole hours


def hours_between(detected_at: datetime, restored_at: datetime) -> float:
    return (restored_at - detected_at).total_seconds() / clock.HOUR


def restoration_is_consistent(batch: Batch) -> Iterator[Fault]:
    yield from in_future(batch, "restored_at")
    columns = (batch[name] for name in ("detected_at", "restored_at", "restoration_hours", "in_repair"))
    for place, (detected_at, restored_at, hours, in_repair) in enumerate(zip(*columns, strict=True)):
        if in_repair and (restored_at or hours is not None):
            yield Fault(place, "in_repair", _("A wagon that is still in repair has no restoration time yet."))
        elif restored_at and restored_at < detected_at:
            message = _(
                "The wagon cannot be restored before the failure was detected, at %(date)s. A date alone means noon."
            )
            yield Fault(place, "restored_at", message % {"date": clock.instant_text(detected_at)})
        elif restored_at and hours is not None:
            between = hours_between(detected_at, restored_at)
            if abs(between - hours) > AGREEMENT_HOURS:
                message = _("This is %(between)s h after the detection, but the restoration time is %(hours)s h.")
                parts = {"between": number_text(between, 1), "hours": number_text(hours, 1)}
                yield Fault(place, "restored_at", message % parts)


def model_is_the_wagons(batch: Batch) -> Iterator[Fault]:
    if not any(batch["model"]):
        return
    models = dict(Wagon.objects.filter(id__in=set(batch["wagon"])).values_list("id", "model__name"))
    for place, (wagon, model) in enumerate(zip(batch["wagon"], batch["model"], strict=True)):
        if model and folded(model) != folded(models[wagon]):
            yield Fault(place, "model", _("This wagon's model is %(model)s.") % {"model": models[wagon]})


def last_repair_is_earlier(batch: Batch) -> Iterator[Fault]:
    if any(batch["last_repair_on"]):
        yield from out_of_service(batch, "last_repair_on")
    columns = (batch[name] for name in ("detected_at", "last_repair_on", "last_repair_kind", "last_repair_enterprise"))
    for place, (detected_at, repaired_on, kind, enterprise) in enumerate(zip(*columns, strict=True)):
        if repaired_on and repaired_on > clock.day_of(detected_at):
            yield Fault(place, "last_repair_on", _("The last planned repair cannot be later than the failure."))
        elif not repaired_on and (kind or enterprise):
            yield Fault(place, "last_repair_on", _("To record the last planned repair, give its date."))
