"""What holds for the whole office."""

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from fleet.models.amounts import MONEY, validate_amount
from fleet.models.wheels import validate_flange, validate_rim

CLAIM_DAYS = [MinValueValidator(1), MaxValueValidator(3650)]
DERAILMENT = "derail, схід з рейок, сходження з рейок, сход с рельс"


class Office(models.Model):
    """The office's settings: at most one row."""

    records_start = models.DateField(
        _("records start"),
        null=True,
        blank=True,
        help_text=_("The day since which every failure has a card. Blank: the month of the earliest card."),
    )
    currency = models.CharField(
        _("currency"), max_length=10, blank=True, help_text=_("Shown beside costs. Nothing is converted.")
    )
    downtime_day_cost = models.DecimalField(
        _("cost of a wagon's day out of service"),
        **MONEY,
        default=0,
        db_default=0,
        blank=True,
        validators=[validate_amount],
        help_text=_("In today's prices. Repair advice adds it to failures and planned repairs, by their length."),
    )
    flange_limit_mm = models.FloatField(
        _("least thickness of a flange, mm"),
        default=26,
        db_default=26,
        validators=[validate_flange],
        help_text=_("The study of wheel wear forecasts when wheels reach this. Limits differ by railway."),
    )
    rim_limit_mm = models.FloatField(
        _("least thickness of a rim, mm"), default=24, db_default=24, validators=[validate_rim]
    )
    check_numbers = models.BooleanField(
        _("check wagon numbers"),
        default=True,
        help_text=_("Refuse a new number of 8 or 12 digits whose check digit is wrong."),
    )
    name = models.CharField(_("name of the office"), max_length=200, blank=True, db_default="", default="")
    details = models.CharField(
        _("address and bank details"),
        max_length=2000,
        blank=True,
        db_default="",
        default="",
        help_text=_("Printed at the head of acts and claim letters."),
    )
    signatory = models.CharField(_("who signs claims"), max_length=200, blank=True, db_default="", default="")
    claim_days = models.PositiveSmallIntegerField(
        _("days to send a claim"),
        default=180,
        db_default=180,
        validators=CLAIM_DAYS,
        help_text=_("From the failure. Take this and the time for an answer from your contracts."),
    )
    answer_days = models.PositiveSmallIntegerField(
        _("days for an answer to a claim"), default=30, db_default=30, validators=CLAIM_DAYS
    )
    critical_consequences = models.CharField(
        _("critical consequences"),
        max_length=1000,
        blank=True,
        db_default=DERAILMENT,
        default=DERAILMENT,
        help_text=_("Phrases or parts of words, separated by commas. A card whose consequences hold one is an alert."),
    )

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_office")]

    def __str__(self) -> str:
        return str(_("Settings"))

    @classmethod
    def current(cls) -> "Office":
        return cls.objects.first() or cls(id=1)


class RememberedHeading(models.Model):
    """What the office has said that a heading in its files means."""

    kind = models.CharField(max_length=20)
    heading = models.CharField(max_length=300)  # without case, spaces and punctuation
    meaning = models.CharField(max_length=100)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["kind", "heading"], name="one_meaning_a_heading")]

    def __str__(self) -> str:
        return f"{self.heading}: {self.meaning}"
