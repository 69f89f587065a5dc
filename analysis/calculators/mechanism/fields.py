"""The fields that calculators take besides `Number` and DRF's own, and the schema of them all."""

from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from rest_framework import serializers
from rest_framework.serializers import ValidationError

from analysis.rounding import in_full
from analysis.stats.thinning import MOST_POINTS
from analysis.studies.inputs import LARGEST, Number

MOST_UNITS = 10**9


class Whole(Number):
    def __init__(self, least: int = 1, most: int = MOST_UNITS, **options: Any) -> None:
        super().__init__(least, most, **options)

    def to_internal_value(self, data: Any) -> int:
        number = super().to_internal_value(data)
        if not number.is_integer():
            raise ValidationError(_("“%(text)s” is not a whole number.") % {"text": in_full(number)})
        return int(number)


class ListOf(serializers.ListField):
    """A list that refuses a wrong length before it reads the items, and stops at the first faulty item."""

    default_error_messages = {"not_a_list": gettext_lazy("Give a list.")}

    def __init__(self, child: Any, fewest: int = 1, most: int = MOST_POINTS, **options: Any) -> None:
        super().__init__(child=child, **options)
        self.fewest, self.most = fewest, most

    def run_child_validation(self, data: list[Any]) -> list[Any]:
        if not self.fewest <= len(data) <= self.most:
            counts = {"fewest": in_full(self.fewest), "most": in_full(self.most), "count": in_full(len(data))}
            raise ValidationError(_("Give from %(fewest)s to %(most)s values, not %(count)s.") % counts)
        values: list[Any] = []
        try:
            values.extend(map(self.child.run_validation, data))
        except ValidationError as error:
            place = _("No. %(place)s") % {"place": len(values) + 1}
            raise ValidationError([f"{place}: {message}" for message in _messages(error.detail)]) from None
        return values


def _messages(detail: Any) -> list[str]:
    """Flatten the errors of a nested serializer, since the API gives a list of texts for each input."""
    if not isinstance(detail, dict):
        return detail
    return [each if name == "non_field_errors" else f"{name}: {each}" for name in detail for each in detail[name]]


def times_field(label: Any, most: float = LARGEST) -> ListOf:
    """The points of a curve."""
    hint = gettext_lazy("Separate them with semicolons.")
    return ListOf(Number(0, most), fewest=0, label=label, default=None, help_text=hint)


def object_schema(fields: dict[str, Any]) -> dict[str, Any]:
    def described(field: Any) -> dict[str, Any]:
        words = ". ".join(str(each) for each in (field.label, field.help_text) if each)
        usual = {"default": field.default} if isinstance(field.default, str | int | float) else {}
        return usual | _schema(field) | ({"description": words} if words else {})

    required = [name for name, field in fields.items() if field.required]
    properties = {name: described(field) for name, field in fields.items()}
    schema = {"type": "object", "properties": properties, "additionalProperties": False}
    return schema | ({"required": required} if required else {})


def _schema(field: Any) -> dict[str, Any]:
    """A field of any other class states its own `schema`."""
    if hasattr(field, "schema"):
        return field.schema
    match field:
        case Number():
            limits = {"minimum": field.least, "maximum": field.most} | ({"nullable": True} if field.allow_null else {})
            return {"type": "integer" if isinstance(field, Whole) else "number"} | limits
        case ListOf():
            return {"type": "array", "items": _schema(field.child), "minItems": field.fewest, "maxItems": field.most}
        case serializers.BooleanField():
            return {"type": "boolean"}
        case serializers.Serializer():
            return object_schema(field.get_fields())
    return {"type": "string", "enum": list(field.choices)}
