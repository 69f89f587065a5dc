"""List, read, create, change and delete, for every kind of record."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import FileResponse
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import exceptions, permissions, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request

from fleet.api.conventions import AnyAccept, Conflict, file_responses, refuse_unknown, require_valid
from fleet.api.history import HistoryRoutes
from fleet.api.pages import PAGING, Pages
from fleet.api.serializers import REQUEST_KEY, VERSION_HELP, serializer_for
from fleet.exporting.lists import export
from fleet.exporting.sheets import CONTENT_TYPES
from fleet.filters import ListFilter
from fleet.kinds import Kind
from fleet.paging import RecordPages
from fleet.storing.records import delete_record

KEY_HELP = "Any text of your own. The same request sent again with it makes no second record."


class ListPages(Pages):
    django_paginator_class = RecordPages


class RecordViewSet(viewsets.ModelViewSet[Any], HistoryRoutes):
    pagination_class = ListPages
    permission_classes = [permissions.DjangoModelPermissions]
    lookup_value_regex = r"\d{1,18}"

    def get_queryset(self) -> QuerySet[Any]:
        return self.kind.records()

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return self._filtered(*PAGING) if self.action == "list" else queryset

    @action(detail=False, content_negotiation_class=AnyAccept, pagination_class=None)
    def export(self, request: Request) -> FileResponse:
        """The whole list as a file that imports back unchanged, in the language of `Accept-Language`."""
        file_format: Any = request.query_params.get("file_format") or "csv"
        if file_format not in CONTENT_TYPES:
            raise exceptions.ValidationError({"file_format": [_("Choose csv or xlsx.")]})
        try:
            return export(self.kind, self._filtered("file_format"), file_format)
        except ValidationError as error:
            raise exceptions.ValidationError({"file_format": error.messages}) from error

    def perform_destroy(self, instance: Any) -> None:
        refuse_unknown(self.request.query_params, ["version"])
        try:
            delete_record(instance, self.request.user.get_username(), self.request.query_params.get("version", ""))
        except ValidationError as error:
            raise Conflict(error.messages[0]) from error

    def _filtered(self, *other_parameters: str) -> QuerySet[Any]:
        wanted = ListFilter(self.kind, self.request.query_params)
        refuse_unknown(self.request.query_params, [*wanted.fields, *other_parameters])
        require_valid(wanted)
        return wanted.records()


def viewset_for(kind: Kind) -> type[RecordViewSet]:
    filters = [OpenApiParameter(name, description=each.label or "") for name, each in ListFilter(kind).fields.items()]
    members = {"kind": kind, "serializer_class": serializer_for(kind)}
    viewset = type(f"{kind.model.__name__}ViewSet", (RecordViewSet,), members)
    return extend_schema_view(
        list=extend_schema(parameters=filters),
        export=extend_schema(
            parameters=[*filters, OpenApiParameter("file_format", enum=list(CONTENT_TYPES), default="csv")],
            responses=file_responses(*CONTENT_TYPES),
        ),
        create=extend_schema(parameters=[OpenApiParameter(REQUEST_KEY, location="header", description=KEY_HELP)]),
        destroy=extend_schema(parameters=[OpenApiParameter("version", description=VERSION_HELP)]),
    )(viewset)
