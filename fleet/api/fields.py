"""Serializer fields that read values as forms and files do."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiSerializerFieldExtension
from rest_framework import serializers

from fleet import names
from fleet.kinds import Field
from fleet.notation.values import read_value


class WrittenField(serializers.Field[Any, Any, Any, Any]):
    """A number or a date for a model field. In text that could be read both ways, a point is the decimal mark."""

    def __init__(self, model_field: Field, **options: Any) -> None:
        self.model_field = model_field
        super().__init__(validators=[*model_field.validators, *options.pop("validators", ())], **options)

    def __deepcopy__(self, memo: dict[Any, Any]) -> "WrittenField":
        return type(self)(*self._args, **self._kwargs)  # type: ignore[attr-defined]

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, bool) or not isinstance(data, str | int | float):
            raise serializers.ValidationError(_("Give a single number or date."))
        text = str(data)
        if not text.strip() and self.allow_null:
            return None
        return read_value(self.model_field, text, mark=None if "," in text else ".")

    def run_validators(self, value: Any) -> None:
        if value is not None:
            super().run_validators(value)

    def to_representation(self, value: Any) -> Any:
        if isinstance(value, date):
            return (timezone.localtime(value) if isinstance(value, datetime) else value).isoformat()
        return float(value) if isinstance(value, Decimal) else value


class WrittenFieldSchema(OpenApiSerializerFieldExtension):  # type: ignore[no-untyped-call]
    target_class = WrittenField
    match_subclasses = True

    def map_serializer_field(self, auto_schema: Any, direction: Any) -> dict[str, Any]:
        field = self.target.model_field
        if isinstance(field, models.DateField):
            return {"type": "string", "format": "date-time" if isinstance(field, models.DateTimeField) else "date"}
        return {"type": "integer" if isinstance(field, models.IntegerField) else "number"}


class NamedField(serializers.CharField):
    """A wagon by its number, or a model or component by its name."""

    def __init__(self, model: Any, **options: Any) -> None:
        self.find = names.FINDERS[model]
        super().__init__(**options)

    def run_validation(self, data: Any = serializers.empty) -> Any:
        text = super().run_validation(data)
        return self.find(text) if text else None

    def to_representation(self, value: Any) -> str:
        return getattr(value, "name", str(value))  # a component's name here never changes with the language
