"""What is allowed, but is more often a slip than the truth. A form asks before it saves such a record.

These are written like rules, but for one record at a time: each may query for every row.
"""

from collections.abc import Iterator
from datetime import timedelta

from django.utils import timezone
from django.utils.translation import gettext as _

from fleet import clock
from fleet.batch import Batch, Fault
from fleet.models import FailureCard, PlannedRepair, RepairKind
from fleet.names import CHECKED_LENGTHS
from fleet.notation.numbers import number_text

REPAIRS_APART = timedelta(days=31)  # two depot repairs or overhauls that start closer together are likely one
MOST_FLOW_PER_KM = 0.001  # a failure in every 1,000 km


def card_has_no_twin(batch: Batch) -> Iterator[Fault]:
    for index, (pk, wagon, moment, month, code) in enumerate(
        batch.rows("id", "wagon", "detected_at", "detected_month", "fault_code")
    ):
        day, others = clock.day_of(moment), FailureCard.objects.filter(wagon=wagon).exclude(pk=pk)
        if month:  # a wagon may well fail twice in a month, so only the same fault is a twin
            others = others.filter(detected_month=month, fault_code=code)
        else:
            others = others.filter(
                detected_month=None, detected_at__range=(clock.start_of(day), clock.last_moment_of(day))
            )
        if twin := others.first():
            message = _(
                "This wagon has a card dated %(date)s already. One stop needs one card, even with several faults."
            )
            yield Fault(index, "detected_at", message % {"date": twin.detected_text})


def restoration_is_past(batch: Batch) -> Iterator[Fault]:
    """A date with no time means noon, so the repair may end at any time today."""
    left_today = clock.hours_between(timezone.now(), clock.last_moment_of(clock.today()))
    for index, (moment, hours) in enumerate(batch.rows("detected_at", "restoration_hours")):
        if hours and hours > clock.hours_between(moment, timezone.now()) + left_today:
            message = _("A repair of %(hours)s h would end in the future.")
            yield Fault(index, "restoration_hours", message % {"hours": number_text(hours, 0)})


def repair_has_no_twin(batch: Batch) -> Iterator[Fault]:
    for index, (pk, wagon, kind, start) in enumerate(batch.rows("id", "wagon", "kind", "started_at")):
        others = PlannedRepair.objects.filter(wagon=wagon, named_only=False).exclude(pk=pk)
        if kind == RepairKind.MAINTENANCE:
            day = clock.day_of(start)
            others = others.filter(kind=kind, started_at__range=(clock.start_of(day), clock.last_moment_of(day)))
        else:
            near = (start - REPAIRS_APART, start + REPAIRS_APART)
            others = others.exclude(kind=RepairKind.MAINTENANCE).filter(started_at__range=near)
        if twin := others.first():
            message = _("This wagon has a similar repair on record already (%(kind)s of %(date)s).")
            parts = {"kind": twin.get_kind_display(), "date": clock.day_text(twin.started_at)}
            yield Fault(index, "started_at", message % parts)


def number_has_usual_length(batch: Batch) -> Iterator[Fault]:
    for index, number in enumerate(batch["number"]):
        digits = number.replace(" ", "").replace("-", "")
        if digits.isdigit() and any(abs(len(digits) - length) == 1 for length in CHECKED_LENGTHS):
            message = _("The number %(number)s has %(count)s digits, but a wagon's has 8 or 12.")
            yield Fault(index, "number", message % {"number": number, "count": len(digits)})


def required_flow_is_per_km(batch: Batch) -> Iterator[Fault]:
    for index, flow in enumerate(batch["required_flow_per_km"]):
        if flow and flow > MOST_FLOW_PER_KM:
            message = _(
                "A flow of %(flow)s per km is a failure in every %(km)s km. "
                "For %(flow)s per 100,000 km, enter %(less)s."
            )
            parts = {
                "flow": number_text(flow),
                "km": number_text(float(f"{1 / flow:.3g}")),
                "less": number_text(flow / 1e5),
            }
            yield Fault(index, "required_flow_per_km", message % parts)
