from collections.abc import Sequence
from typing import Any

from django.db import models
from django.db.models.functions import Coalesce, NullIf
from django.db.models.lookups import Exact
from django.utils.translation import gettext_lazy as _

from fleet.clock import day_of, day_text, instant_text, month_text
from fleet.models.amounts import MONEY, OPTIONAL_AMOUNT, in_range
from fleet.models.catalogues import CauseGroup, Component, FaultClass, FaultCode
from fleet.models.months import MonthField
from fleet.models.runs import RUN_AMOUNTS, RUN_FIELDS, RunRecord, counter_of, remaining_in_range
from fleet.models.wagons import studied_index

CODE_FIELDS = ("fault_code", "fault_code_2", "fault_code_3")
STOP_FIELDS = ("wagon", "detected_at", "detected_month", *RUN_FIELDS)
STUDIED_FIELDS = (
    *RUN_FIELDS,
    "detected_month",
    *CODE_FIELDS,
    "fault_class",
    "component",
    "restoration_hours",
    "labour_hours",
    "cost",
    "parts_count",
    "cause_group",
    "dependent",
    "repeat",
    "damage",
    "in_repair",
    "excluded_reason",
    "repair_started_at",
    "revealed_by",
)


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


class Check(models.TextChoices):
    INSPECTION = "inspection", _("an inspection")
    PLANNED_REPAIR = "planned_repair", _("a planned repair")


def effective_component() -> Coalesce:
    """The id of a card's component: its own, else its fault code's."""
    return Coalesce("component_id", "code__component_id", output_field=models.BigIntegerField())


def effective_fault_class() -> Coalesce:
    """A card's fault class: its own, else its fault code's, else blank."""
    own = NullIf("fault_class", models.Value(""))
    return Coalesce(own, "code__fault_class", models.Value(""), output_field=models.CharField())


def effective_cause_group() -> Coalesce:
    """A card's cause group: its own, else its fault code's, else misuse for the class of damage, else ordinary."""
    own, coded = (NullIf(field, models.Value("")) for field in ("cause_group", "code__cause_group"))
    misuse = models.When(Exact(effective_fault_class(), FaultClass.DAMAGE), models.Value(CauseGroup.MISUSE))
    by_class = models.Case(misuse, default=models.Value(CauseGroup.ORDINARY))
    return Coalesce(own, coded, by_class, output_field=models.CharField())


def stop_key(values: Sequence[Any]) -> tuple[Any, ...] | None:
    """Return what the cards of one stop share, given a card's STOP_FIELDS: the wagon, the day or month, and the run.

    A month without a run does not identify a stop, so such a card has None.
    """
    wagon, detected_at, month, lifetime, since_repair, since_overhaul, *parts = values
    runs = (lifetime, counter_of(since_repair, *parts), since_overhaul)
    if month and runs == (None, None, None):
        return None
    return wagon, month, None if month else day_of(detected_at), *runs


class FailureCard(RunRecord):
    card_no = models.CharField(_("card number"), max_length=50, blank=True)
    detected_at = models.DateTimeField(_("detected"), db_index=True)
    # Set only if the day is not known. It is the month's first day, and `detected_at` then stands in its middle.
    detected_month = MonthField(_("month of detection"), null=True, blank=True)
    # Text, not a key: a card may bear a code that the office has yet to import.
    fault_code = models.CharField(_("fault code"), max_length=20, blank=True)
    code = models.ForeignObject(
        FaultCode, models.DO_NOTHING, ["fault_code"], ["code"], null=True, blank=True, editable=False, related_name="+"
    )
    fault_code_2 = models.CharField(_("second fault code"), max_length=20, blank=True)
    fault_code_3 = models.CharField(_("third fault code"), max_length=20, blank=True)
    fault_class = models.CharField(_("fault class"), max_length=20, choices=FaultClass, blank=True)
    document_no = models.CharField(_("number of the notice ВУ-23"), max_length=50, blank=True)
    return_document_no = models.CharField(_("number of the notice ВУ-36"), max_length=50, blank=True)
    repair_type = models.CharField(_("type of current repair"), max_length=50, blank=True)
    station = models.CharField(_("station"), max_length=200, blank=True)
    repaired_by = models.CharField(_("repaired by"), max_length=200, blank=True)
    repair_started_at = models.DateTimeField(_("repair started"), null=True, blank=True)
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
    revealed_by = models.CharField(
        _("revealed by"),
        max_length=20,
        choices=Check,
        blank=True,
        help_text=_("For a hidden fault, such as a crack, that began some time after the check before."),
    )
    filled_by = models.CharField(_("filled in by"), max_length=200, blank=True)
    filled_on = models.DateField(_("filled in on"), null=True, blank=True)
    excluded_reason = models.CharField(
        _("reason for exclusion"),
        max_length=500,
        blank=True,
        help_text=_("A card with a reason here stays on record, and no analysis counts it as a failure."),
    )
    # Blank unless other cards were merged into this one. It holds all their codes, even more than three, or a dash.
    merged_codes = models.TextField(
        _("fault codes of the merged cards"), blank=True, db_default="", default="", editable=False
    )

    class Meta:
        verbose_name = _("failure card")
        verbose_name_plural = _("failure cards")
        indexes = [
            studied_index("card", "detected_at", *STUDIED_FIELDS),
            models.Index(name="card_merged", fields=["id"], condition=~models.Q(merged_codes="")),
        ]
        constraints = [
            in_range(*RUN_AMOUNTS, "restoration_hours", "labour_hours", "cost"),
            remaining_in_range(),
            models.UniqueConstraint(fields=["card_no"], condition=~models.Q(card_no=""), name="card_no_unique"),
            models.CheckConstraint(
                condition=models.Q(cause_group__in=["", *CauseGroup.values]), name="failurecard_cause_group_known"
            ),
            models.CheckConstraint(
                condition=models.Q(in_repair=False) | models.Q(restoration_hours=None), name="restored_or_in_repair"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.wagon}, {month_text(self.detected_month) if self.detected_month else day_text(self.detected_at)}"

    @property
    def detected_text(self) -> str:
        return month_text(self.detected_month) if self.detected_month else instant_text(self.detected_at)

    @property
    def codes(self) -> list[str]:
        return [code for code in (self.fault_code, self.fault_code_2, self.fault_code_3) if code]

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
    def effective_fault_class(self) -> str:
        return self.fault_class or (self.known_code.fault_class if self.known_code else "")

    @property
    def effective_cause_group(self) -> CauseGroup:
        coded = self.known_code.cause_group if self.known_code else ""
        by_class = CauseGroup.MISUSE if self.effective_fault_class == FaultClass.DAMAGE else CauseGroup.ORDINARY
        return CauseGroup(self.cause_group or coded or by_class)
