"""The kinds of value that calculators take. Each checks its limits, and has a `schema` that states them."""

import re
from typing import Any

from django.core.exceptions import ValidationError as TextError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from rest_framework import serializers
from rest_framework.serializers import ValidationError

from analysis.observation.selection import DEFAULT_CONFIDENCE
from analysis.rounding import in_full
from analysis.stats.laws.summary import USUAL_GAMMA
from analysis.stats.thinning import MOST_POINTS
from analysis.studies.inputs import CONFIDENCE_LIMITS, GAMMA_LIMITS, LARGEST
from fleet.notation.numbers import read_number

SMALLEST = 1e-15
MOST_UNITS = 10**9
LONGEST_NUMBER = 400
SCIENTIFIC = re.compile(r"[+-]?\d+(\.\d+)?[eE][+-]?\d+", re.ASCII)


class Input(serializers.Field[Any, Any, Any, Any]):
    """Required unless it has a default."""

    @property
    def schema(self) -> dict[str, Any]:
        raise NotImplementedError


class Real(Input):
    """By default any number above 0 that is of a sane size."""

    def __init__(self, least: float = SMALLEST, most: float = LARGEST, **options: Any) -> None:
        self.least, self.most = least, most
        super().__init__(**options)

    @property
    def schema(self) -> dict[str, Any]:
        return {"type": "number", "minimum": self.least, "maximum": self.most} | (
            {"nullable": True} if self.allow_null else {}
        )

    def to_internal_value(self, data: Any) -> float:
        number = _read(data.strip()) if isinstance(data, str) else data
        if isinstance(number, bool) or not isinstance(number, int | float):
            raise ValidationError(_("Give a number."))
        if number <= 0 < self.least <= SMALLEST:
            raise ValidationError(_("Enter a number above 0."))
        if number < 0 == self.least:
            raise ValidationError(_("This cannot be negative."))
        if not self.least <= number <= self.most:
            raise _outside(self.least, self.most)
        if self.least == 0 < number < SMALLEST:  # a quotient of it would leave the range of a float
            raise _outside(SMALLEST, self.most)
        return float(number) + 0.0  # no −0


class Whole(Real):
    def __init__(self, least: int = 1, most: int = MOST_UNITS, **options: Any) -> None:
        super().__init__(least, most, **options)

    @property
    def schema(self) -> dict[str, Any]:
        return super().schema | {"type": "integer"}

    def to_internal_value(self, data: Any) -> int:
        number = super().to_internal_value(data)
        if not number.is_integer():
            raise ValidationError(_("“%(text)s” is not a whole number.") % {"text": in_full(number)})
        return int(number)


class Flag(Input):
    @property
    def schema(self) -> dict[str, Any]:
        return {"type": "boolean"}

    def to_internal_value(self, data: Any) -> bool:
        if data not in (0, 1):
            raise ValidationError(_("Give true or false."))
        return bool(data)


class Many(Input):
    """A list. Its length is checked before its values, and its first fault is told by its place."""

    def __init__(self, each: Input, fewest: int = 1, most: int = MOST_POINTS, **options: Any) -> None:
        self.each, self.fewest, self.most = each, fewest, most
        super().__init__(**options)

    @property
    def schema(self) -> dict[str, Any]:
        return {"type": "array", "items": self.each.schema, "minItems": self.fewest, "maxItems": self.most}

    def to_internal_value(self, data: Any) -> list[Any]:
        if not isinstance(data, list):
            raise ValidationError(_("Give a list."))
        if not self.fewest <= len(data) <= self.most:
            counts = {"fewest": in_full(self.fewest), "most": in_full(self.most), "count": in_full(len(data))}
            raise ValidationError(_("Give from %(fewest)s to %(most)s values, not %(count)s.") % counts)
        values: list[Any] = []
        try:
            values.extend(
                None if each is None and self.each.allow_null else self.each.to_internal_value(each) for each in data
            )
        except ValidationError as error:
            raise within(_("No. %(place)s") % {"place": len(values) + 1}, error) from None
        return values


class Record(Input):
    """An object with named parts, such as `Record({"entry": Real(0, default=0.0), "exit": Real()})`."""

    def __init__(self, parts: dict[str, Input], **options: Any) -> None:
        self.parts = parts
        super().__init__(**options)

    @property
    def schema(self) -> dict[str, Any]:
        return object_schema(self.parts)

    def to_internal_value(self, data: Any) -> dict[str, Any]:
        if not isinstance(data, dict) or data.keys() - self.parts.keys():
            raise ValidationError(
                _("Give an object with these names only: %(names)s.") % {"names": ", ".join(self.parts)}
            )
        values = {}
        for name, part in self.parts.items():
            try:
                values[name] = part.run_validation(serializers.empty if data.get(name) is None else data[name])
            except ValidationError as error:
                raise within(str(part.label or name), error) from None
        return values


def confidence_field() -> Real:
    return Real(*CONFIDENCE_LIMITS, label=gettext_lazy("Confidence"), default=DEFAULT_CONFIDENCE)


def gamma_field() -> Real:
    return Real(*GAMMA_LIMITS, label=gettext_lazy("γ, percent"), default=USUAL_GAMMA)


def times_field(label: Any, most: float = LARGEST) -> Many:
    """The points of a curve."""
    hint = gettext_lazy("Separate them with semicolons.")
    return Many(Real(0, most), fewest=0, label=label, default=None, help_text=hint)


def within(place: str, error: ValidationError) -> ValidationError:
    return ValidationError([f"{place}: {message}" for message in error.detail])


def object_schema(fields: dict[str, Any]) -> dict[str, Any]:
    def described(field: Any) -> dict[str, Any]:
        schema = getattr(field, "schema", None) or {"type": "string", "enum": list(field.choices)}
        words = ". ".join(str(each) for each in (field.label, field.help_text) if each)
        usual = {"default": field.default} if isinstance(field.default, str | int | float) else {}
        return usual | schema | ({"description": words} if words else {})

    required = [name for name, field in fields.items() if field.required]
    properties = {name: described(field) for name, field in fields.items()}
    schema = {"type": "object", "properties": properties, "additionalProperties": False}
    return schema | ({"required": required} if required else {})


def _read(text: str) -> float:
    if SCIENTIFIC.fullmatch(text):
        return float(text)
    if len(text) > LONGEST_NUMBER:
        raise ValidationError(_("Give a number."))
    try:
        return float(read_number(text, None if "," in text else "."))
    except TextError as error:
        raise ValidationError(error.message) from None


def _outside(least: float, most: float) -> ValidationError:
    return ValidationError(
        _("Enter a number from %(least)s to %(most)s.") % {"least": in_full(least), "most": in_full(most)}
    )
