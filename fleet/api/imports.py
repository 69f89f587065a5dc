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
from fleet.forms.imports import OptionsForm
from fleet.importing.load import import_files
from fleet.kinds import CARDS


class RowErrorSerializer(serializers.Serializer[Any]):
    row = serializers.IntegerField(allow_null=True)
    column = serializers.CharField(allow_null=True)
    message = serializers.CharField()


class ImportNoteSerializer(serializers.Serializer[Any]):
    code = serializers.CharField()
    message = serializers.CharField()


class ImportReportSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField(source="kind.name", default=None, allow_null=True)
    created = serializers.IntegerField()
    updated = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    error_count = serializers.IntegerField()
    notes = ImportNoteSerializer(many=True)

    def get_fields(self) -> dict[str, Any]:
        # Declared here, since a serializer's own `errors` attribute is taken.
        return super().get_fields() | {"errors": RowErrorSerializer(many=True, source="listed_errors")}


def _request_schema() -> dict[str, Any]:
    properties: dict[str, Any] = {"file": {"type": "string", "format": "binary"}}
    field: Any
    for name, field in OptionsForm().fields.items():
        choices = [value for value, _label in getattr(field, "choices", ()) if value]
        properties[name] = {"type": "string", "enum": choices} if choices else {"type": "boolean"}
    return {"multipart/form-data": {"type": "object", "properties": properties, "required": ["file"]}}


class ImportView(APIView):
    """Import one CSV file, all or nothing: 201 when stored, 200 for a dry run, 400 when refused."""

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
        options = form.options(may=request.user.has_perm)
        [report] = import_files([(files[0].name or "", files[0])], options)
        outcome: int = status.HTTP_200_OK if options.dry_run else status.HTTP_201_CREATED
        return Response(ImportReportSerializer(report).data, status.HTTP_400_BAD_REQUEST if report.refused else outcome)
