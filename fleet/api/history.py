"""The journal's routes: those that every kind of record has, and past imports."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import Http404
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import exceptions, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from fleet.api.conventions import Conflict, refuse_unknown, require_valid
from fleet.api.history_serializers import DeletionSerializer, EntrySerializer, PastImportSerializer
from fleet.api.pages import PAGING, Pages
from fleet.filters import ListFilter
from fleet.history import journal
from fleet.history.entries import entries
from fleet.history.restoring import restore
from fleet.history.undoing import undo
from fleet.journal.models import Action, Change
from fleet.kinds import Kind


class HistoryRoutes(viewsets.GenericViewSet[Any]):
    kind: Kind

    @extend_schema(responses=EntrySerializer(many=True))
    @action(detail=True, pagination_class=Pages)
    def history(self, request: Request, pk: str) -> Response:
        """Who changed the record, when, and what it was before: the newest first. A deleted record has one too."""
        refuse_unknown(request.query_params, PAGING)
        self._require_known(pk)
        return self._paged(journal.changes_of(self.kind.model, int(pk)), EntrySerializer)

    @extend_schema(responses=DeletionSerializer(many=True), parameters=[OpenApiParameter("number")])
    @action(detail=False, pagination_class=Pages)
    def deleted(self, request: Request) -> Response:
        """The records that can be brought back. Wagons and their records can be narrowed by `number`."""
        wanted = ListFilter(self.kind, request.query_params).by_number_alone()
        refuse_unknown(request.query_params, [*wanted.fields, *PAGING])
        require_valid(wanted)
        return self._paged(
            journal.deleted_records(self.kind, wanted.cleaned_data.get("number", "")), DeletionSerializer
        )

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def restore(self, request: Request, pk: str) -> Response:
        """Bring a deleted record back, with what was deleted along with it. 409 gives the cause if it cannot be."""
        self._require_known(pk)
        try:
            restore(self.kind, int(pk), request.user.get_username(), request.user.has_perm)
        except ValidationError as error:
            raise Conflict(" ".join(error.messages)) from error
        return Response(self.get_serializer(self.get_object()).data)

    def _require_known(self, pk: str) -> None:
        if not journal.last_known(self.kind.model, [int(pk)]):
            raise Http404

    def _paged(self, changes: QuerySet[Change], serializer: type[EntrySerializer]) -> Response:
        return self.get_paginated_response(serializer(entries(self.paginate_queryset(changes) or []), many=True).data)


class PastImportViewSet(viewsets.ReadOnlyModelViewSet[Action]):
    """The imports that were stored, the newest first."""

    serializer_class = PastImportSerializer
    pagination_class = Pages
    lookup_value_regex = r"\d{1,18}"

    def get_queryset(self) -> QuerySet[Action]:
        return journal.imports()

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        refuse_unknown(self.request.query_params, PAGING if self.action == "list" else ())
        return queryset

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def undo(self, request: Request, pk: str) -> Response:
        """Undo all of an import. 409 gives the cause where later work needs it or would be lost."""
        if not request.user.has_perm("fleet.undo_import"):
            raise exceptions.PermissionDenied
        try:
            undo(self.get_object(), request.user.get_username())
        except ValidationError as error:
            raise Conflict(" ".join(error.messages)) from error
        return self.retrieve(request)
