"""The office's own groups of wagons, such as a lessee's wagons or a trial batch."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from fleet.models.amounts import in_order
from fleet.models.wagons import WagonRecord


class GroupMember(WagonRecord):
    """One spell of a wagon in a group, from `joined_on` through `left_on`. A group exists while it has a member."""

    group = models.CharField(_("group of wagons"), max_length=200)
    joined_on = models.DateField(
        _("first day in the group"), null=True, blank=True, help_text=_("Leave it blank if it has always belonged.")
    )
    left_on = models.DateField(
        _("last day in the group"), null=True, blank=True, help_text=_("Leave it blank while it lasts.")
    )

    class Meta:
        verbose_name = _("group member")
        verbose_name_plural = _("groups of wagons")
        indexes = [models.Index(name="groupmember_by_wagon", fields=["wagon", "group"])]
        constraints = [in_order("joined_on", "left_on")]

    def __str__(self) -> str:
        return f"{self.wagon}, {self.group}"
