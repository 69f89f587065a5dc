from decimal import Decimal

from django.db import models
from django.db.models.functions import Coalesce
from django.utils.translation import gettext_lazy as _

from fleet.models.amounts import MONEY, OPTIONAL_AMOUNT, in_range
from fleet.models.cards import FailureCard

CLAIM_PARTS = ("repair_cost", "haulage_cost", "downtime_cost")


class ClaimStatus(models.TextChoices):
    DRAFT = "draft", _("draft")
    SENT = "sent", _("sent")
    ACCEPTED = "accepted", _("accepted")
    REFUSED = "refused", _("refused")
    PAID = "paid", _("paid")


def effective_claimed() -> Coalesce:
    """The sum claimed: as it was given, else the total of its parts, else NULL."""
    repair, haulage, downtime = (Coalesce(name, Decimal(0)) for name in CLAIM_PARTS)
    has_parts = ~models.Q(**dict.fromkeys(CLAIM_PARTS))
    total = models.Case(models.When(has_parts, repair + haulage + downtime))
    return Coalesce("claimed", total, output_field=models.DecimalField(**MONEY))


def total_of(*parts: Decimal | None) -> Decimal | None:
    known = [part for part in parts if part is not None]
    return sum(known, Decimal(0)) if known else None


class Claim(models.Model):
    """A demand that a maker or a repair works pay for one failure."""

    card = models.ForeignKey(FailureCard, models.PROTECT, related_name="claims", verbose_name=_("card's id"))
    party = models.CharField(_("liable party"), max_length=200, blank=True)
    status = models.CharField(_("status"), max_length=20, choices=ClaimStatus, default=ClaimStatus.DRAFT, blank=True)
    act_no = models.CharField(_("act number"), max_length=50, blank=True)
    act_on = models.DateField(_("date of the act"), null=True, blank=True)
    sent_on = models.DateField(_("sent on"), null=True, blank=True)
    deadline_on = models.DateField(_("deadline"), null=True, blank=True)
    repair_cost = models.DecimalField(_("sum for the repair"), **MONEY, **OPTIONAL_AMOUNT)
    haulage_cost = models.DecimalField(_("sum for the haulage"), **MONEY, **OPTIONAL_AMOUNT)
    days_lost = models.FloatField(_("days lost"), **OPTIONAL_AMOUNT)
    downtime_cost = models.DecimalField(_("sum for the days lost"), **MONEY, **OPTIONAL_AMOUNT)
    claimed = models.DecimalField(_("sum claimed"), **MONEY, **OPTIONAL_AMOUNT)
    paid = models.DecimalField(_("sum paid"), **MONEY, **OPTIONAL_AMOUNT)
    paid_on = models.DateField(_("paid on"), null=True, blank=True)
    findings = models.CharField(_("findings of the commission"), max_length=2000, blank=True)
    answer = models.CharField(_("the party's answer"), max_length=2000, blank=True)

    class Meta:
        verbose_name = _("warranty claim")
        verbose_name_plural = _("warranty claims")
        constraints = [
            in_range(*CLAIM_PARTS, "days_lost", "claimed", "paid"),
            models.CheckConstraint(condition=models.Q(status__in=ClaimStatus.values), name="claim_status_known"),
        ]

    def __str__(self) -> str:
        return f"{self.party}, {self.card}"

    @property
    def effective_claimed(self) -> Decimal | None:
        parts = total_of(self.repair_cost, self.haulage_cost, self.downtime_cost)
        return parts if self.claimed is None else self.claimed
