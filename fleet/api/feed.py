"""The feed of changes and deletions, for a program that keeps a copy of the records."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from fleet.api.conventions import Conflict, refuse_unknown
from fleet.api.serializers import serializer_for
from fleet.journal import feed
from fleet.journal.models import Change, Operation
from fleet.kinds import KINDS

KIND_OF_TABLE = {kind.model._meta.db_table: kind for kind in KINDS}


class FeedQuerySerializer(serializers.Serializer[Any]):
    after = serializers.CharField(default=feed.START, help_text="The `cursor` of the last answer. Leave it out first.")
    page_size = serializers.IntegerField(min_value=1, max_value=1000, default=1000)


class FeedEntrySerializer(serializers.Serializer[Any]):
    kind = serializers.CharField(help_text="The record's route, such as `failure-cards`.")
    id = serializers.IntegerField()
    operation = serializers.ChoiceField(Operation.values)
    at = serializers.DateTimeField()
    record = serializers.DictField(allow_null=True, help_text="As it is now. Null if it is gone.")


class FeedSerializer(serializers.Serializer[Any]):
    changes = FeedEntrySerializer(many=True)
    cursor = serializers.CharField()
    more = serializers.BooleanField(help_text="More can be read at once.")
    waiting = serializers.BooleanField(help_text="Later changes are held back until a write in progress ends.")


class FeedView(APIView):
    @extend_schema(operation_id="changes", parameters=[FeedQuerySerializer], responses={200: FeedSerializer, 409: None})
    def get(self, request: Request) -> Response:
        """Records created, changed or deleted after a cursor, the oldest first. 409: a backup was restored since."""
        query = FeedQuerySerializer(data=request.query_params)
        refuse_unknown(request.query_params, query.fields)
        query.is_valid(raise_exception=True)
        try:
            batch = feed.read(query.validated_data["after"], KIND_OF_TABLE, query.validated_data["page_size"])
        except ValueError as error:
            raise ValidationError({"after": [_("Send the cursor as it was given, or leave this out.")]}) from error
        except feed.LostCursorError as error:
            message = _("The database was restored since this cursor was given. Empty your copy and start again.")
            raise Conflict(message) from error
        return Response(FeedSerializer(vars(batch) | {"changes": _with_records(batch.entries)}).data)


def _with_records(entries: list[tuple[Change, int]]) -> list[dict[str, Any]]:
    records: dict[tuple[str, int], Any] = {}
    for table in {change.table for change, _pk in entries}:
        kind = KIND_OF_TABLE[table]
        found = kind.records().in_bulk([pk for change, pk in entries if change.table == table])
        serializer = serializer_for(kind)()
        records |= {(table, pk): serializer.to_representation(record) for pk, record in found.items()}
    return [
        {
            "kind": KIND_OF_TABLE[change.table].route,
            "id": pk,
            "operation": change.operation,
            "at": change.action.at,
            "record": records.get((change.table, pk)),
        }
        for change, pk in entries
    ]
