from dataclasses import asdict
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.exceptions import PermissionDenied, ValidationError
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from fleet.api.conventions import refuse_unknown, require_valid
from fleet.forms.imports import OptionsForm, SwitchField
from fleet.importing.report import MOST_ERRORS_LISTED, Report
from fleet.importing.uploads import import_uploads
from fleet.kinds import CARDS

SEVERAL_KINDS = "workbook"


class RowErrorSerializer(serializers.Serializer[Any]):
    sheet = serializers.CharField(allow_null=True)
    row = serializers.IntegerField(allow_null=True)
    column = serializers.CharField(allow_null=True)
    message = serializers.CharField()


class ImportNoteSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    message = serializers.CharField()


class ImportColumnSerializer(serializers.Serializer[Any]):
    heading = serializers.CharField()
    column = serializers.CharField(allow_null=True)


class ImportCountsSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField(allow_null=True)
    created = serializers.IntegerField()
    updated = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    error_count = serializers.IntegerField()


class ImportTableSerializer(ImportCountsSerializer):
    sheet = serializers.CharField(allow_null=True)
    columns = ImportColumnSerializer(many=True)


class ImportReportSerializer(ImportCountsSerializer):
    id = serializers.IntegerField(allow_null=True)
    notes = ImportNoteSerializer(many=True)
    tables = ImportTableSerializer(many=True)

    def get_fields(self) -> dict[str, Any]:
        # Declared here, since a serializer's own `errors` attribute is taken.
        return super().get_fields() | {"errors": RowErrorSerializer(many=True)}


def _answer(reports: list[Report]) -> dict[str, Any]:
    """A file's tables as one answer: the counts are summed, and are all 0 if any table is refused."""
    counts, refused = ("created", "updated", "unchanged"), any(report.refused for report in reports)
    tables: list[dict[str, Any]] = [
        {
            "kind": report.kind and report.kind.name,
            "sheet": report.sheet or None,
            "error_count": report.error_count,
            "columns": [column for column in report.columns if column.heading or column.samples],
            **{name: 0 if refused else getattr(report, name) for name in counts},
        }
        for report in reports
        if not report.passed_over
    ]
    errors = [asdict(error) | {"sheet": report.sheet or None} for report in reports for error in report.listed_errors]
    kinds = {table["kind"] for table in tables}
    return {
        "id": reports[0].import_id,
        "kind": kinds.pop() if len(kinds) == 1 else SEVERAL_KINDS,
        **{name: sum(table[name] for table in tables) for name in (*counts, "error_count")},
        "errors": errors[:MOST_ERRORS_LISTED],
        "notes": list(dict.fromkeys(note for report in reports for note in report.notes)),
        "tables": tables,
    }


def _request_schema() -> dict[str, Any]:
    properties: dict[str, Any] = {"file": {"type": "string", "format": "binary"}}
    field: Any
    for name, field in OptionsForm().fields.items():
        choices = [value for value, _label in getattr(field, "choices", ()) if value]
        properties[name] = {"type": "boolean" if isinstance(field, SwitchField) else "string"}
        properties[name] |= {"enum": choices} if choices else {}
    return {"multipart/form-data": {"type": "object", "properties": properties, "required": ["file"]}}


class ImportView(APIView):
    """Import one file or workbook, all or nothing: 201 when stored, 200 for a dry run, 400 when refused."""

    parser_classes = [MultiPartParser]

    @extend_schema(request=_request_schema(), responses=dict.fromkeys([200, 201, 400], ImportReportSerializer))
    def post(self, request: Request) -> Response:
        if not request.user.has_perm(CARDS.permission("add")):
            raise PermissionDenied
        form = OptionsForm(request.POST)
        refuse_unknown(request.query_params, [])
        refuse_unknown(request.data, ["file", *form.fields])
        require_valid(form)
        files = request.FILES.getlist("file")
        if len(files) != 1:
            raise ValidationError({"file": [_("Send one file.")]})
        options = form.options(request.user)
        reports = import_uploads(files, options)
        outcome: int = status.HTTP_200_OK if options.dry_run else status.HTTP_201_CREATED
        if any(report.refused for report in reports):
            outcome = status.HTTP_400_BAD_REQUEST
        return Response(ImportReportSerializer(_answer(reports)).data, outcome)
