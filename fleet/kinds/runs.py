"""What the kinds that give a run have in common: a record may give it in any of several forms."""

from collections.abc import Mapping, Sequence
from datetime import timedelta
from typing import Any

from django.db.models import Case, DateField, F, OuterRef, QuerySet, Subquery, When
from django.db.models.functions import Cast, Coalesce, TruncDate
from django.db.models.lookups import IsNull
from django.utils.translation import gettext as _

from fleet import names
from fleet.declaration import Kind, Section
from fleet.kinds.phrases import COUNTERS, RUN
from fleet.models import PlannedRepair, RepairKind
from fleet.models.runs import RUN_FIELDS, RunRecord, counter_km
from fleet.notation.numbers import number_text

LIFETIME, COUNTER = "run_km", "run_since_repair_km"
RECENT_RECORDS = 100


class RunKind(Kind):
    """A kind whose model extends RunRecord. Its list's column `run_km` shows whichever run a record has."""

    least_role = "clerk"
    phrases: Mapping[str, Sequence[str]] = {LIFETIME: RUN, **COUNTERS}
    inherited: tuple[str, ...] = (LIFETIME,)

    def records(self) -> QuerySet[Any]:
        """A counter also gives the run since the build, if that is known at the last planned repair."""
        first, last = self.days_of_run()
        repairs = PlannedRepair.objects.filter(wagon=OuterRef("wagon"), started_at__date__lte=OuterRef("last_day"))
        repairs = repairs.exclude(kind=RepairKind.MAINTENANCE).order_by("-started_at")
        # A repair that may have come either before the record or after it gives nothing.
        at_repair = repairs.values(run=Case(When(started_at__date__lt=OuterRef("first_day"), then=LIFETIME)))[:1]
        counted = Case(When(IsNull(counter_km(), False), then=counter_km() + Subquery(at_repair)))
        records = super().records().alias(first_day=first, last_day=last)
        return records.annotate(effective_run_km=Coalesce(LIFETIME, counted))

    def days_of_run(self) -> tuple[Any, Any]:
        """Return expressions for the first and the last day on which a record's run may have been read."""
        day = TruncDate(str(self.dated_by)) if self.is_timed else F(str(self.dated_by))
        if not (self.month_field and self.month_hides_day):
            return day, day
        month_end = Cast(F(self.month_field) + timedelta(days=30), DateField())
        return Coalesce(self.month_field, day), Coalesce(month_end, day)

    def shown_text(self, record: Any, column: str) -> str:
        if column != LIFETIME or record.effective_run_km is not None:
            return super().shown_text(record, column)
        if record.counter_km is not None:
            return _("%(run)s since repair") % {"run": number_text(record.counter_km, 0)}
        if record.run_since_overhaul_km is not None:
            return _("%(run)s since overhaul") % {"run": number_text(record.run_since_overhaul_km, 0)}
        return ""

    def sort_key(self, column: str) -> Any:
        if column == LIFETIME:
            return Coalesce("effective_run_km", counter_km(), "run_since_overhaul_km")
        return super().sort_key(column)

    def sections(self, record: Any, typed: Mapping[str, Any]) -> list[Section]:
        """The form asks for one form of run, in the place of the column `run_km`, and folds the others away."""
        leading, others = self.run_layout(record, typed)
        shown = (column for column in self.form_columns if column == LIFETIME or column not in RUN_FIELDS)
        return [Section([leading if column == LIFETIME else column for column in shown]), others]

    def run_layout(self, record: Any, typed: Mapping[str, Any]) -> tuple[str, Section]:
        """Return the run column that the form asks for first, and the section of the other forms."""
        leading = next((each for each in (COUNTER, LIFETIME) if typed.get(each)), None)
        if not leading and record.pk:
            leading = _form_of(record.run_km, record.counter_km)
        if not leading:
            number = names.wagon_number(str(typed.get("number", "")).replace("\0", ""))
            wagon = record.wagon_id or (names.wagon_ids([number]).get(number) if number else None)
            leading = (usual_run_column(wagon) if wagon else None) or usual_run_column(None) or LIFETIME
        return leading, Section([each for each in RUN_FIELDS if each != leading], fold=_("Other forms of run"))


def usual_run_column(wagon_id: int | None) -> str | None:
    """Return the column in which the latest records of a wagon, or of the office, give the run."""
    found = []
    for kind in Kind.declared():
        if issubclass(kind.model, RunRecord):
            records = kind.model.objects.filter(wagon_id=wagon_id) if wagon_id else kind.model.objects.all()  # type: ignore[attr-defined]
            recent = records.order_by(f"-{kind.dated_by}").values_list(LIFETIME, counter_km())[:RECENT_RECORDS]
            found.append(next(filter(None, (_form_of(*runs) for runs in recent)), None))
    return next((each for each in (COUNTER, LIFETIME) if each in found), None)


def _form_of(lifetime_km: float | None, since_repair_km: float | None) -> str | None:
    if since_repair_km is not None:
        return COUNTER
    return None if lifetime_km is None else LIFETIME
