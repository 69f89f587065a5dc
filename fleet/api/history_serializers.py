"""The journal on the API. Values are named and written as the records' own routes have them."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.db import models
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from fleet.api.fields import WrittenField
from fleet.declaration import Kind
from fleet.history.entries import Entry, tallies
from fleet.journal.models import Action, Operation, Source


class ActionSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    at = serializers.DateTimeField()
    author = serializers.CharField(allow_blank=True, help_text="Blank for a command.")
    way = serializers.ChoiceField(Source.values)
    files = serializers.ListField(child=serializers.CharField(allow_blank=True))


class EntrySerializer(serializers.Serializer[Any]):
    action = ActionSerializer(source="change.action")
    operation = serializers.ChoiceField(Operation.values, source="change.operation")
    before = serializers.SerializerMethodField()
    after = serializers.SerializerMethodField()

    def get_before(self, entry: Entry) -> dict[str, Any]:
        """The fields that changed; for a deletion, all that held something."""
        return _values(entry, "before")

    def get_after(self, entry: Entry) -> dict[str, Any]:
        return {} if entry.change.operation == Operation.DELETED else _values(entry, "after")


class DeletionSerializer(EntrySerializer):
    id = serializers.IntegerField(source="change.first_id", help_text="The record's.")


class TallySerializer(serializers.Serializer[Any]):
    kind = serializers.CharField(source="kind.name")
    created = serializers.IntegerField()
    updated = serializers.IntegerField(source="changed")


class PastImportSerializer(ActionSerializer):
    records = serializers.SerializerMethodField()
    undone = ActionSerializer(source="undoing", allow_null=True)

    @extend_schema_field(TallySerializer(many=True))
    def get_records(self, action: Action) -> Any:
        return TallySerializer(tallies(action), many=True).data


def _values(entry: Entry, side: str) -> dict[str, Any]:
    assert entry.kind
    return {
        entry.kind.column_of(each.field.name): _written(each.field, getattr(each, side)) for each in entry.differences
    }


def _written(field: Any, value: Any) -> Any:
    if isinstance(value, models.Model):
        return Kind.of(value).name_of(value)
    return WrittenField(field).to_representation(value) if isinstance(value, date | Decimal) else value
