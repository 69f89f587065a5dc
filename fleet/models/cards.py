from django.db import models
from django.db.models.functions import Coalesce, NullIf
from django.utils.translation import gettext_lazy as _

from fleet.clock import day_text
from fleet.models.amounts import MONEY, OPTIONAL_AMOUNT, in_range
from fleet.models.catalogues import CauseGroup, Component, FaultCode
from fleet.models.wagons import WagonRecord, studied_index


class Onset(models.TextChoices):
    SUDDEN = "sudden", _("sudden")
    GRADUAL = "gradual", _("gradual")


class Origin(models.TextChoices):
    DESIGN = "design", _("design")
    MANUFACTURE = "manufacture", _("manufacture")
    OPERATION = "operation", _("operation")


class Persistence(models.TextChoices):
    LASTING = "lasting", _("lasting")
    SELF_CLEARING = "self_clearing", _("self-clearing")


class Extent(models.TextChoices):
    COMPLETE = "complete", _("complete")
    PARTIAL = "partial", _("partial")


def effective_component() -> Coalesce:
    """The id of a card's component: its own, else its fault code's."""
    return Coalesce("component_id", "code__component_id", output_field=models.BigIntegerField())


def effective_cause_group() -> Coalesce:
    """A card's cause group: its own, else its fault code's, else ordinary."""
    own, coded = (NullIf(field, models.Value("")) for field in ("cause_group", "code__cause_group"))
    return Coalesce(own, coded, models.Value(CauseGroup.ORDINARY), output_field=models.CharField())


class FailureCard(WagonRecord):
    card_no = models.CharField(_("card number"), max_length=50, blank=True)
    detected_at = models.DateTimeField(_("detected"), db_index=True)
    run_km = models.FloatField(_("run, km"), **OPTIONAL_AMOUNT)
    # Text, not a key: a card may bear a code that the office has yet to import.
    fault_code = models.CharField(_("fault code"), max_length=20, blank=True)
    code = models.ForeignObject(
        FaultCode, models.DO_NOTHING, ["fault_code"], ["code"], null=True, blank=True, editable=False, related_name="+"
    )
    component = models.ForeignKey(Component, models.PROTECT, null=True, blank=True, verbose_name=_("component"))
    restoration_hours = models.FloatField(_("restoration time, h"), **OPTIONAL_AMOUNT)
    in_repair = models.BooleanField(_("still in repair"), default=False)
    labour_hours = models.FloatField(_("labour, h"), **OPTIONAL_AMOUNT)
    cost = models.DecimalField(_("cost"), **MONEY, **OPTIONAL_AMOUNT)
    cause_group = models.CharField(_("cause group"), max_length=10, choices=CauseGroup, blank=True)
    dependent = models.BooleanField(_("caused by another failure"), default=False)
    repeat = models.BooleanField(_("repeat after a poor repair"), default=False)
    damage = models.BooleanField(_("damage only"), default=False, help_text=_("It did not stop the wagon."))
    symptoms = models.CharField(_("how it showed itself"), max_length=2000, blank=True)
    conditions = models.CharField(_("operating conditions"), max_length=2000, blank=True)
    cause = models.CharField(_("cause"), max_length=2000, blank=True)
    consequences = models.CharField(_("consequences"), max_length=2000, blank=True)
    parts_replaced = models.CharField(_("parts replaced"), max_length=2000, blank=True)
    parts_count = models.PositiveIntegerField(_("number of parts"), null=True, blank=True)
    onset = models.CharField(_("onset"), max_length=20, choices=Onset, blank=True)
    origin = models.CharField(_("origin"), max_length=20, choices=Origin, blank=True)
    persistence = models.CharField(_("persistence"), max_length=20, choices=Persistence, blank=True)
    extent = models.CharField(_("extent"), max_length=20, choices=Extent, blank=True)
    filled_by = models.CharField(_("filled in by"), max_length=200, blank=True)
    filled_on = models.DateField(_("filled in on"), null=True, blank=True)
    excluded_reason = models.CharField(
        _("reason for exclusion"),
        max_length=500,
        blank=True,
        help_text=_("A card with a reason here stays on record, and no analysis counts it as a failure."),
    )

    class Meta:
        verbose_name = _("failure card")
        verbose_name_plural = _("failure cards")
        indexes = [
            studied_index(
                *("card", "detected_at", "run_km", "fault_code", "component", "restoration_hours", "labour_hours"),
                *(
                    "cost",
                    "parts_count",
                    "cause_group",
                    "dependent",
                    "repeat",
                    "damage",
                    "in_repair",
                    "excluded_reason",
                ),
            )
        ]
        constraints = [
            in_range("run_km", "restoration_hours", "labour_hours", "cost"),
            models.UniqueConstraint(fields=["card_no"], condition=~models.Q(card_no=""), name="card_no_unique"),
            models.CheckConstraint(
                condition=models.Q(cause_group__in=["", *CauseGroup.values]), name="failurecard_cause_group_known"
            ),
            models.CheckConstraint(
                condition=models.Q(in_repair=False) | models.Q(restoration_hours=None), name="restored_or_in_repair"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.wagon}, {day_text(self.detected_at)}"

    @property
    def known_code(self) -> FaultCode | None:
        try:
            return self.code
        except FaultCode.DoesNotExist:
            return None

    @property
    def effective_component(self) -> Component | None:
        return self.component or (self.known_code.component if self.known_code else None)

    @property
    def effective_cause_group(self) -> CauseGroup:
        coded = self.known_code.cause_group if self.known_code else ""
        return CauseGroup(self.cause_group or coded or CauseGroup.ORDINARY)
