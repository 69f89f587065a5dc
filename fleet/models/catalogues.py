"""The office's lists of components and fault codes, named in both languages."""

from django.db import models
from django.utils.translation import get_language, gettext
from django.utils.translation import gettext_lazy as _

from fleet.models.amounts import MONEY, OPTIONAL_AMOUNT, in_range


class CauseGroup(models.TextChoices):
    MAKER = "maker", _("1: maker's fault")
    MISUSE = "misuse", _("2: misuse")
    ORDINARY = "ordinary", _("3: ordinary")


class FaultClass(models.TextChoices):
    """The railway classifier's classes. It numbers them 1, 2 and 3, but these are not the cause groups."""

    TECHNOLOGICAL = "technological", _("technological")
    OPERATIONAL = "operational", _("operational")
    DAMAGE = "damage", _("damage by misuse")


def in_language(name: str, name_uk: str) -> str:
    return name_uk if name_uk and get_language() == "uk" else name


def component_label(name: str | None, name_uk: str | None) -> str:
    """For a result's row, which may be that of the cards with no component."""
    return in_language(name, name_uk or "") if name else gettext("not stated")


class Component(models.Model):
    name = models.CharField(_("name"), max_length=100, unique=True)
    name_uk = models.CharField(_("name in Ukrainian"), max_length=100, blank=True)
    replacement_cost = models.DecimalField(
        _("cost of a planned replacement"),
        help_text=_("Of all such parts of one wagon, at today's prices."),
        **MONEY,
        **OPTIONAL_AMOUNT,
    )

    class Meta:
        verbose_name = _("component")
        verbose_name_plural = _("components")
        constraints = [in_range("replacement_cost")]

    def __str__(self) -> str:
        return in_language(self.name, self.name_uk)


class FaultCode(models.Model):
    """What a code means. It is applied when cards are read, so correcting a code corrects all of its cards."""

    code = models.CharField(_("code"), max_length=20, unique=True)
    name = models.CharField(_("name"), max_length=300, blank=True)
    name_uk = models.CharField(_("name in Ukrainian"), max_length=300, blank=True)
    component = models.ForeignKey(Component, models.PROTECT, null=True, blank=True, verbose_name=_("component"))
    cause_group = models.CharField(_("cause group"), max_length=10, choices=CauseGroup, blank=True)
    fault_class = models.CharField(_("fault class"), max_length=20, choices=FaultClass, blank=True)
    no_failure = models.BooleanField(_("not a failure"), default=False)
    critical = models.BooleanField(
        _("critical"), default=False, db_default=False, help_text=_("One card with this code is an alert by itself.")
    )

    class Meta:
        verbose_name = _("fault code")
        verbose_name_plural = _("fault codes")

    def __str__(self) -> str:
        return f"{self.code} {in_language(self.name, self.name_uk)}".strip()
