"""What a wagon did between its failures."""

from django.core.validators import MaxValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from fleet.clock import day_text
from fleet.models.amounts import MONEY, MOST_WARRANTY_MONTHS, OPTIONAL_AMOUNT, in_order, in_range, validate_amount
from fleet.models.months import MonthField
from fleet.models.runs import RUN_AMOUNTS, RUN_FIELDS, RunRecord, remaining_in_range
from fleet.models.wagons import WagonRecord, studied_index


class Reading(RunRecord):
    date = models.DateField(_("date"), db_index=True)
    # A month's run lasts from the first day of `month` through `date`, which is its last day unless another is given.
    month = MonthField(_("month"), null=True, blank=True)
    month_km = models.FloatField(_("run in the month, km"), **OPTIONAL_AMOUNT)
    old_meter_km = models.FloatField(
        _("last reading of the old meter, km"),
        help_text=_("Only if the meter was replaced on this day. From this reading on, runs are the new meter's."),
        **OPTIONAL_AMOUNT,
    )

    class Meta:
        verbose_name = _("run reading")
        verbose_name_plural = _("run readings")
        indexes = [studied_index("reading", "date", *RUN_FIELDS, "month", "month_km", "old_meter_km")]
        constraints = [in_range(*RUN_AMOUNTS, "month_km", "old_meter_km"), remaining_in_range()]

    def __str__(self) -> str:
        return f"{self.wagon}, {day_text(self.date)}"


class Stop(WagonRecord):
    started_at = models.DateTimeField(_("started"), db_index=True)
    finished_at = models.DateTimeField(
        _("finished"), null=True, blank=True, db_index=True, help_text=_("Leave it blank while it lasts.")
    )

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.wagon}, {day_text(self.started_at)}"


class RepairKind(models.TextChoices):
    MAINTENANCE = "maintenance", _("maintenance")
    DEPOT = "depot", _("depot repair")
    OVERHAUL = "overhaul", _("overhaul")


class PlannedRepair(Stop, RunRecord):
    kind = models.CharField(_("kind of repair"), max_length=20, choices=RepairKind)
    cost = models.DecimalField(_("cost"), **MONEY, **OPTIONAL_AMOUNT)
    enterprise = models.CharField(_("repair enterprise"), max_length=200, blank=True)
    warranty_months = models.IntegerField(
        _("warranty, months"),
        null=True,
        blank=True,
        validators=[validate_amount, MaxValueValidator(MOST_WARRANTY_MONTHS)],
    )
    # A card or a list of wagons named its day, and no record of its own has come since. Its length is not known.
    named_only = models.BooleanField(_("known only by its day"), default=False, db_default=False, editable=False)

    class Meta:
        verbose_name = _("planned repair")
        verbose_name_plural = _("planned repairs")
        indexes = [studied_index("repair", "started_at", "finished_at", "kind", *RUN_FIELDS, "cost")]
        constraints = [
            in_range(*RUN_AMOUNTS, "cost"),
            remaining_in_range(),
            in_order("started_at", "finished_at"),
            models.CheckConstraint(condition=models.Q(kind__in=RepairKind.values), name="plannedrepair_kind_known"),
        ]


class IdlePeriod(Stop):
    reason = models.CharField(_("reason"), max_length=200, blank=True)

    class Meta:
        verbose_name = _("idle period")
        verbose_name_plural = _("idle periods")
        indexes = [studied_index("idle", "started_at", "finished_at")]
        constraints = [in_order("started_at", "finished_at")]
