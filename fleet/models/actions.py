import re

from django.db import models
from django.utils.translation import gettext_lazy as _

from fleet.models.catalogues import Component
from fleet.models.wagons import WagonRecord


class ActionStatus(models.TextChoices):
    PLANNED = "planned", _("planned")
    IN_PROGRESS = "in_progress", _("in progress")
    DONE = "done", _("done")
    CANCELLED = "cancelled", _("cancelled")


def split_codes(text: str) -> list[str]:
    return list(dict.fromkeys(re.findall(r"[^,;\s]+", text)))


class CorrectiveAction(models.Model):
    """A remedy for some faults, such as a modification or the trial of a new part."""

    name = models.CharField(_("name of the action"), max_length=200, unique=True)
    fault_codes = models.CharField(_("fault codes to reduce"), max_length=200, blank=True)
    component = models.ForeignKey(Component, models.PROTECT, null=True, blank=True, verbose_name=_("component"))
    problem = models.CharField(_("problem"), max_length=2000, blank=True)
    remedy = models.CharField(_("what is done"), max_length=2000, blank=True)
    responsible = models.CharField(_("responsible"), max_length=200, blank=True)
    due_on = models.DateField(_("due date"), null=True, blank=True)
    status = models.CharField(
        _("status"), max_length=20, choices=ActionStatus, default=ActionStatus.PLANNED, blank=True
    )
    simulated = models.BooleanField(_("simulated"), default=False, db_default=False, editable=False)

    class Meta:
        verbose_name = _("corrective action")
        verbose_name_plural = _("corrective actions")

    def __str__(self) -> str:
        return self.name

    @property
    def codes(self) -> list[str]:
        return split_codes(self.fault_codes)


class Modification(WagonRecord):
    """A corrective action was done to this wagon."""

    action = models.ForeignKey(
        CorrectiveAction, models.PROTECT, related_name="modifications", verbose_name=_("corrective action")
    )
    done_on = models.DateField(_("done on"))

    class Meta:
        verbose_name = _("modification")
        verbose_name_plural = _("modifications")
        constraints = [models.UniqueConstraint(fields=["wagon", "action"], name="modification_once_a_wagon")]

    def __str__(self) -> str:
        return f"{self.wagon}, {self.action}"
