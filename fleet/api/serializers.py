"""The serializer of any kind of record, made from the kind's columns."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from rest_framework import serializers
from rest_framework.exceptions import PermissionDenied

from fleet import kinds
from fleet.api.conventions import Conflict, refuse_unknown
from fleet.api.fields import NamedField, TextField, WrittenField
from fleet.notation.values import NUMERIC
from fleet.storing.records import request_key_of, save_record
from fleet.storing.versions import StaleRecordError, version_of

AnyField = serializers.Field[Any, Any, Any, Any]
REQUEST_KEY = "Idempotency-Key"
VERSION_HELP = "Send it back as it was read: if the record has changed since, the answer is 409 and nothing is stored."


class RecordSerializer(serializers.Serializer[Any]):
    kind: kinds.Kind

    def get_fields(self) -> dict[str, AnyField]:
        fields: dict[str, AnyField] = {"id": serializers.IntegerField(read_only=True)}
        fields |= {column: _api_field(self.kind, column) for column in self.kind.fields}
        fields |= {name: serializers.BooleanField(read_only=True) for name in self.kind.read_only}
        return fields | {"version": serializers.CharField(required=False, max_length=64, help_text=VERSION_HELP)}

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping):
            refuse_unknown(data, self.fields)
        return super().to_internal_value(data)

    def to_representation(self, instance: Any) -> dict[str, Any]:
        shown = {}
        for column, field in self.fields.items():
            if not field.write_only:
                value = version_of(instance) if column == "version" else self.kind.shown_value(instance, column)
                shown[column] = None if value is None else field.to_representation(value)
        return shown

    def create(self, validated_data: dict[str, Any]) -> Any:
        return self.update(self.kind.model(), validated_data)

    def update(self, instance: Any, validated_data: dict[str, Any]) -> Any:
        request, version = self.context["request"], validated_data.pop("version", "")
        values = {column: self._storable(column, value) for column, value in validated_data.items()}
        if instance.pk and not self.partial:
            # A record sent back as it was read must not freeze what other records supplied, such as its fault code.
            for column in self.kind.inherited:
                is_blank = self.kind.given_value(instance, column) in (None, "")
                if is_blank and values.get(column) == self.kind.shown_value(instance, column):
                    values.pop(column, None)
        for column, guard in self.kind.guards.items():
            changes = column in values and values[column] != self.kind.given_value(instance, column)
            if changes and not request.user.has_perm(guard.permission):
                raise PermissionDenied(str(guard.refusal))
        author, key = request.user.get_username(), request.headers.get(REQUEST_KEY)
        content = sorted((column, getattr(value, "pk", value)) for column, value in validated_data.items())
        request_key = request_key_of(author, key, request.path, content) if key else ""
        try:
            save_record(instance, values, author, version, request_key)
        except StaleRecordError as error:
            raise Conflict(error.messages[0]) from error
        except ValidationError as error:
            raise serializers.ValidationError(serializers.as_serializer_error(error)) from error
        return self.kind.records().get(pk=instance.pk)

    def _storable(self, column: str, value: Any) -> Any:
        return "" if value is None and isinstance(self.kind.fields[column], models.CharField) else value


@cache
def serializer_for(kind: kinds.Kind) -> type[RecordSerializer]:
    return type(f"{kind.model.__name__}Serializer", (RecordSerializer,), {"kind": kind})


def _api_field(kind: kinds.Kind, column: str) -> AnyField:
    field, required = kind.fields[column], column in kind.always_required
    options: dict[str, Any] = {
        "label": field.verbose_name,
        "help_text": field.help_text or None,
        "required": required,
        "write_only": not kind.is_readable(column),
    }
    if isinstance(field, models.BooleanField):
        return serializers.BooleanField(**options)
    options["allow_null"] = not required
    if isinstance(field, (*NUMERIC, models.DateField)):
        return WrittenField(field, **options)
    options["allow_blank"] = not required
    if field.is_relation:
        return NamedField(field.related_model, **options)
    if field.choices:
        return serializers.ChoiceField(list(field.flatchoices), **options)
    return TextField(field, **options)
