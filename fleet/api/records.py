"""List, read, create, change and delete, for every kind of record."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import permissions, viewsets

from fleet.api.conventions import Conflict, Pages, refuse_unknown, require_valid
from fleet.api.serializers import REQUEST_KEY, VERSION_HELP, serializer_for
from fleet.filters import ListFilter
from fleet.history.api import HistoryRoutes
from fleet.kinds import Kind
from fleet.storing.records import delete_record

KEY_HELP = "Any text of your own. The same request sent again with it makes no second record."


class RecordViewSet(viewsets.ModelViewSet[Any], HistoryRoutes):
    pagination_class = Pages
    permission_classes = [permissions.DjangoModelPermissions]
    lookup_value_regex = r"\d{1,18}"

    def get_queryset(self) -> QuerySet[Any]:
        return self.kind.records()

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if self.action != "list":
            return queryset
        wanted = ListFilter(self.kind, self.request.query_params)
        refuse_unknown(self.request.query_params, [*wanted.fields, "page", "page_size"])
        require_valid(wanted)
        return wanted.records()

    def perform_destroy(self, instance: Any) -> None:
        refuse_unknown(self.request.query_params, ["version"])
        try:
            delete_record(instance, self.request.user.get_username(), self.request.query_params.get("version", ""))
        except ValidationError as error:
            raise Conflict(error.messages[0]) from error


def viewset_for(kind: Kind) -> type[RecordViewSet]:
    filters = [OpenApiParameter(name, description=each.label or "") for name, each in ListFilter(kind).fields.items()]
    members = {"kind": kind, "serializer_class": serializer_for(kind)}
    viewset = type(f"{kind.model.__name__}ViewSet", (RecordViewSet,), members)
    return extend_schema_view(
        list=extend_schema(parameters=filters),
        create=extend_schema(parameters=[OpenApiParameter(REQUEST_KEY, location="header", description=KEY_HELP)]),
        destroy=extend_schema(parameters=[OpenApiParameter("version", description=VERSION_HELP)]),
    )(viewset)
