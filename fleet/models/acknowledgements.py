"""The office's answers to alerts."""

from django.db import models
from django.utils.translation import gettext_lazy as _


class Acknowledgement(models.Model):
    """Alerts are computed and never stored, so this names its alert by a key from `fleet.alerts`."""

    alert = models.CharField(_("alert key"), max_length=400, unique=True)
    subject = models.CharField(_("subject of the alert"), max_length=500, blank=True)
    comment = models.CharField(_("comment on the alert"), max_length=2000)
    acknowledged_by = models.CharField(_("acknowledged by"), max_length=200, blank=True)
    acknowledged_on = models.DateField(_("acknowledged on"), null=True, blank=True)

    class Meta:
        verbose_name = _("acknowledged alert")
        verbose_name_plural = _("acknowledged alerts")

    def __str__(self) -> str:
        return self.subject or self.alert
