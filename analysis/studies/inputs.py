"""The inputs that studies share. A study's form, its checks and its part of the API schema all follow from these."""

import re
from typing import Any, ClassVar

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.functional import Promise
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from analysis.observation.selection import DEFAULT_CONFIDENCE, Purpose
from analysis.rounding import in_full
from analysis.stats.laws.summary import USUAL_GAMMA
from analysis.stats.thinning import MOST_POINTS
from analysis.studies.labels import Unit
from analysis.studies.notes import Note
from fleet import clock, membership
from fleet.api.fields import NamedField, WrittenField
from fleet.models import Component
from fleet.notation.numbers import Mark, read_number, read_with

NARROWING = ("group", "maker", "fault_code")  # the inputs of the selection that are seldom given
SMALLEST, LARGEST = 1e-15, 1e15
LONGEST_NUMBER = 400
LEAST_GROUPED = 10_000  # 1.234 is more likely a shape or a ratio
SCIENTIFIC = re.compile(r"[+-]?\d+(\.\d+)?[eE][+-]?\d+", re.ASCII)
CONFIDENCE_LIMITS, GAMMA_LIMITS = (0.01, 0.999999), (0.001, 99.9999)
PURPOSE_WORDS = {
    "indicators": _("ordinary failures"),
    "maintenance": _("all failures but misuse"),
    "all": _("all cards"),
}
SCALE_WORDS = {"km": _("km"), "days": _("days")}
CYCLE_WORDS = {"overhaul": _("overhaul"), "planned": _("planned repair"), "life": _("build")}
RUN_WORDS = {"measured": _("measured alone"), "estimated": _("gaps estimated")}
PRICE_WORDS = {"today": _("of the last year"), "recorded": _("as recorded")}
LIFE_WORDS = {"first": _("to the first failure"), "between": _("between failures")}


class Number(serializers.FloatField):
    """A number within limits, as JSON or as a user types it. By default it is any number above 0 of a sane size."""

    def __init__(
        self, least: float = SMALLEST, most: float = LARGEST, unit: Unit | Promise = Unit.NONE, **options: Any
    ) -> None:
        super().__init__(**options)
        self.least, self.most, self.unit = least, most, unit
        self.min_value, self.max_value = least, most  # for the API's schema

    def to_internal_value(self, data: Any) -> float:
        number = _read_number(data.strip(), self._decimal_mark(data.strip())) if isinstance(data, str) else data
        if isinstance(number, bool) or not isinstance(number, int | float):
            raise serializers.ValidationError(gettext("Give a number."))
        if number <= 0 < self.least <= SMALLEST:
            raise serializers.ValidationError(gettext("Enter a number above 0."))
        if number < 0 == self.least:
            raise serializers.ValidationError(gettext("This cannot be negative."))
        if not self.least <= number <= self.most:
            raise _outside(self.least, self.most)
        if self.least == 0 < number < SMALLEST:  # a quotient of it would leave the range of a float
            raise _outside(SMALLEST, self.most)
        return float(number) + 0.0  # no −0

    def _decimal_mark(self, text: str) -> Mark | None:
        """A program's point is a decimal one. A person may have meant 183.287 as thousands, and is then asked."""
        grouped = read_with(text, ",") if self.context.get("is_typed") and "." in text else None
        is_large = grouped and grouped <= self.most and (grouped >= LEAST_GROUPED or self.unit is Unit.MONEY)
        return None if "," in text or is_large else "."


def _read_number(text: str, mark: Mark | None) -> float:
    if SCIENTIFIC.fullmatch(text):
        return float(text)
    if len(text) > LONGEST_NUMBER:
        raise serializers.ValidationError(gettext("Give a number."))
    try:
        return float(read_number(text, mark))
    except ValidationError as error:
        raise serializers.ValidationError(error.message) from None


def _outside(least: float, most: float) -> serializers.ValidationError:
    return serializers.ValidationError(
        gettext("Enter a number from %(least)s to %(most)s.") % {"least": in_full(least), "most": in_full(most)}
    )


class AgeList(serializers.CharField):
    def run_validation(self, data: Any = serializers.empty) -> Any:
        text = super().run_validation(data)
        if text is None:
            return None
        if text.count(",") >= MOST_POINTS:
            raise ValidationError(gettext("Give at most %(limit)s ages.") % {"limit": MOST_POINTS})
        ages = tuple(float(read_number(part, ".")) for part in text.split(","))
        if not all(0 <= age <= LARGEST for age in ages):
            raise ValidationError(gettext("An age cannot be negative, or above 10¹⁵."))
        return ages


def confidence_field() -> Number:
    return Number(*CONFIDENCE_LIMITS, label=_("Confidence"), default=DEFAULT_CONFIDENCE)


def choice(name: Any, default: str | None, /, **labels: Any) -> serializers.ChoiceField:
    return serializers.ChoiceField(list(labels.items()), label=name, default=default)


class Inputs(serializers.Serializer[Any]):
    """For a study of a period."""

    usual_purpose: ClassVar[Purpose] = "indicators"
    carried: ClassVar[tuple[str, ...]] = ()  # its own inputs that stay in the address as the tab changes

    model = serializers.CharField(
        label=_("Model"), default=None, help_text=_("Its name. Leave it out for the whole fleet.")
    )
    from_ = WrittenField(models.DateField(), label=_("From"), default=None)
    to = WrittenField(models.DateField(), label=_("To"), default=None)
    purpose = choice(_("Cards"), None, **PURPOSE_WORDS)
    component = NamedField(Component, label=_("Component"), default=None)
    confidence = confidence_field()
    run = choice(_("Run"), None, **RUN_WORDS)
    group = serializers.CharField(
        label=_("Group"),
        default=None,
        max_length=200,
        help_text=_("An own group, an owner or a home depot. Only a wagon's days in it count."),
    )
    maker = serializers.CharField(label=_("Maker"), default=None, max_length=200)
    fault_code = serializers.CharField(
        label=_("Fault code"), default=None, max_length=200, help_text=_("The cards that bear it in any place.")
    )

    def validate_group(self, name: str | None) -> str | None:
        return name and membership.find_group(name)

    def validate_maker(self, name: str | None) -> str | None:
        return name and membership.find_maker(name)

    def validate_fault_code(self, text: str | None) -> str | None:
        return text and membership.one_code(text)

    def get_fields(self) -> dict[str, Any]:
        """A study opens from its tab with no input, so one that has no default is None until it is given."""
        fields = {name.rstrip("_"): field for name, field in super().get_fields().items()}
        for field in fields.values():
            if field.required:
                field.required, field.default = False, None
        return fields

    @property
    def common(self) -> set[str]:
        """What every study of this sort may be sent, since a tab or a client keeps one selection for them all."""
        return set((AgeInputs if isinstance(self, AgeInputs) else Inputs)().get_fields())

    @property
    def notes(self) -> list[Note]:
        """Of the common inputs that were given, and that this study does without."""
        unused = [name for name in self.initial_data if name not in self.fields and name in self.common]
        if not unused:
            return []
        labels = AgeInputs().fields
        return [
            Note(
                "unused_inputs", {"names": ", ".join(f"{labels[name].label} ({name})" for name in unused)}, case="study"
            )
        ]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        first, last = attrs["from"], attrs["to"]
        if first and last and last < first:
            raise serializers.ValidationError({"to": gettext("The period cannot end before it starts.")})
        if first and first > clock.today():
            message = gettext("%(date)s is in the future.") % {"date": clock.day_text(first)}
            raise serializers.ValidationError({"from": message})
        return attrs | {"purpose": attrs["purpose"] or self.usual_purpose}


def purpose_name(purpose: Purpose) -> str:
    return str(PURPOSE_WORDS[purpose])


class AgeInputs(Inputs):
    """For a study in which ages matter."""

    scale = choice(_("Unit of age"), "km", **SCALE_WORDS)
    cycle = choice(_("Age since"), "overhaul", **CYCLE_WORDS)
    at = AgeList(default=None, help_text=_("The ages of the curve's points, separated by commas."))


def life_choice() -> serializers.ChoiceField:
    return choice(_("Life"), "first", **LIFE_WORDS)


def gamma_field() -> Number:
    return Number(*GAMMA_LIMITS, label=_("γ, percent"), default=USUAL_GAMMA)
