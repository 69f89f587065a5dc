"""Serializer fields that read values as forms and files do."""

from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.extensions import OpenApiSerializerFieldExtension
from rest_framework import serializers

from fleet.declaration import Field, Kind
from fleet.importing.values.typed import read_number_or_date, read_text
from fleet.models import MonthField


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
        value = read_number_or_date(self.model_field, text, mark=None if "," in text else ".")
        if value is None and not self.allow_null:
            self.fail("null")
        return value

    def run_validators(self, value: Any) -> None:
        if value is not None:
            super().run_validators(value)

    def to_representation(self, value: Any) -> Any:
        if isinstance(self.model_field, MonthField):
            return f"{value:%Y-%m}"
        if isinstance(value, date):
            return (_with_standard_offset(value) if isinstance(value, datetime) else value).isoformat()
        return float(value) if isinstance(value, Decimal) else value


def _with_standard_offset(instant: datetime) -> datetime:
    """Return the office's time, or UTC where its offset has seconds, as Kyiv's had before 1924. RFC 3339 has none."""
    local = timezone.localtime(instant)
    return instant.astimezone(UTC) if (local.utcoffset() or timedelta()).seconds % 60 else local


class WrittenFieldSchema(OpenApiSerializerFieldExtension):  # type: ignore[no-untyped-call]
    target_class = WrittenField
    match_subclasses = True

    def map_serializer_field(self, auto_schema: Any, direction: Any) -> dict[str, Any]:
        field = self.target.model_field
        if isinstance(field, MonthField):
            return {"type": "string", "example": "2024-12"}
        if isinstance(field, models.DateField):
            return {"type": "string", "format": "date-time" if isinstance(field, models.DateTimeField) else "date"}
        return {"type": "integer" if isinstance(field, models.IntegerField) else "number"}


class TextField(serializers.CharField):
    """Text for a model field, read as a file's cell is."""

    def __init__(self, model_field: Field, **options: Any) -> None:
        self.model_field = model_field
        super().__init__(max_length=model_field.max_length, **options)

    def __deepcopy__(self, memo: dict[Any, Any]) -> "TextField":
        return type(self)(*self._args, **self._kwargs)  # type: ignore[attr-defined]

    def to_internal_value(self, data: Any) -> str:
        text = super().to_internal_value(data)
        if not text.isprintable() and any(each == "\0" or "\ud800" <= each <= "\udfff" for each in text):
            return text  # a validator refuses these
        if not (text := read_text(self.model_field, text)) and not self.allow_blank:
            self.fail("blank")
        return text


class NamedField(serializers.CharField):
    """A record of another kind, by what names it: a wagon by its number, a model by its name, a card by its id."""

    def __init__(self, model: Any, **options: Any) -> None:
        self.kind = Kind.of(model)
        super().__init__(**options)

    def run_validation(self, data: Any = serializers.empty) -> Any:
        text = super().run_validation(data)
        return self.kind.find(text) if text else None

    def to_representation(self, value: Any) -> Any:
        return self.kind.name_of(value)


class NamedFieldSchema(OpenApiSerializerFieldExtension):  # type: ignore[no-untyped-call]
    target_class = NamedField

    def map_serializer_field(self, auto_schema: Any, direction: Any) -> dict[str, Any]:
        return {"type": "integer" if self.target.kind.named_by == "id" else "string"}
