"""List, read, create, change and delete, for every kind of record."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import exceptions, pagination, permissions, status, viewsets

from fleet.api.conventions import refuse_unknown, require_valid
from fleet.api.serializers import serializer_for
from fleet.filters import ListFilter
from fleet.kinds import Kind
from fleet.storing.records import delete_record


class Pages(pagination.PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000


class InUse(exceptions.APIException):
    status_code = status.HTTP_409_CONFLICT


class RecordViewSet(viewsets.ModelViewSet[Any]):
    kind: Kind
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
        try:
            delete_record(instance)
        except ValidationError as error:
            raise InUse(error.messages[0]) from error


def viewset_for(kind: Kind) -> type[RecordViewSet]:
    filters = [OpenApiParameter(name, description=each.label or "") for name, each in ListFilter(kind).fields.items()]
    members = {"kind": kind, "serializer_class": serializer_for(kind)}
    viewset = type(f"{kind.model.__name__}ViewSet", (RecordViewSet,), members)
    return extend_schema_view(list=extend_schema(parameters=filters))(viewset)
