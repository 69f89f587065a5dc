"""What a wagon did between its failures."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from fleet.clock import day_text
from fleet.models.amounts import MONEY, OPTIONAL_AMOUNT, in_order, in_range, validate_amount
from fleet.models.wagons import WagonRecord, studied_index


class Reading(WagonRecord):
    date = models.DateField(_("date"), db_index=True)
    run_km = models.FloatField(_("run, km"), validators=[validate_amount], help_text=_("Since the wagon was built."))

    class Meta:
        verbose_name = _("run reading")
        verbose_name_plural = _("run readings")
        indexes = [studied_index("reading", "date", "run_km")]
        constraints = [in_range("run_km")]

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


class PlannedRepair(Stop):
    kind = models.CharField(_("kind of repair"), max_length=20, choices=RepairKind)
    run_km = models.FloatField(_("run, km"), help_text=_("Since the wagon was built."), **OPTIONAL_AMOUNT)
    cost = models.DecimalField(_("cost"), **MONEY, **OPTIONAL_AMOUNT)
    enterprise = models.CharField(_("repair enterprise"), max_length=200, blank=True)

    class Meta:
        verbose_name = _("planned repair")
        verbose_name_plural = _("planned repairs")
        indexes = [studied_index("repair", "started_at", "finished_at", "kind", "run_km", "cost")]
        constraints = [
            in_range("run_km", "cost"),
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
