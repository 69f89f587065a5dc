"""Numbered pages whose `next` link repeats and skips no record, though others add and delete records meanwhile."""

from typing import Any

from django.core import signing
from django.core.paginator import InvalidPage
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _
from rest_framework import pagination
from rest_framework.exceptions import NotFound, ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import remove_query_param, replace_query_param

CURSOR = "after"
PAGING = ("page", "page_size", CURSOR)


class Pages(pagination.PageNumberPagination):
    """The link carries the sort key of the page's last record. DRF's cursor paging has neither `page` nor `count`."""

    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> list[Any]:
        size: int = self.get_page_size(request) or self.page_size
        paginator = self.django_paginator_class(queryset, size)
        ordering = _total_ordering(queryset)
        self.address, self.count = request.build_absolute_uri(), paginator.count
        self.signer = signing.Signer(salt=f"{queryset.model._meta.label} {ordering}")
        asked, remaining, start = self.get_page_number(request, paginator), queryset.order_by(*ordering), 0
        number, last_key = self._read_cursor(request)
        if last_key and str(number) == asked:  # a program that puts its own page number into the link gets that page
            remaining = remaining.filter(_after(ordering, last_key))
        else:
            try:
                number = paginator.validate_number(asked)
            except InvalidPage as error:
                raise NotFound(self.invalid_page_message) from error
            start = (number - 1) * size
        # Keys are sorted and skipped on their own, or every record before the page would be joined to its wagon.
        keys = list(remaining.values_list(*(name.lstrip("-") for name in ordering))[start : start + size + 1])
        self.number, self.last_key = number, keys[size - 1] if len(keys) > size else None
        ids = [key[-1] for key in keys[:size]]
        found = queryset.in_bulk(ids)
        return [found[each] for each in ids if each in found]  # one may just have been deleted

    def get_paginated_response(self, data: Any) -> Response:
        links = {"next": self.get_next_link(), "previous": self.get_previous_link()}
        return Response({"count": self.count, **links, "results": data})

    def get_next_link(self) -> str | None:
        if not self.last_key:
            return None
        key = [None if value is None else str(value) for value in self.last_key]
        address = replace_query_param(self.address, self.page_query_param, self.number + 1)
        return replace_query_param(address, CURSOR, self.signer.sign_object([self.number + 1, key]))

    def get_previous_link(self) -> str | None:
        address = remove_query_param(self.address, CURSOR)
        if self.number > 2:
            return replace_query_param(address, self.page_query_param, self.number - 1)
        return remove_query_param(address, self.page_query_param) if self.number == 2 else None

    def get_schema_operation_parameters(self, view: Any) -> list[dict[str, Any]]:
        cursor = {"name": CURSOR, "required": False, "in": "query", "schema": {"type": "string"}}
        cursor["description"] = "Where the previous page ended. The `next` link sets it."
        return [*super().get_schema_operation_parameters(view), cursor]

    def _read_cursor(self, request: Request) -> tuple[int, list[str | None]]:
        if not (text := request.query_params.get(CURSOR)):
            return 0, []
        try:
            return self.signer.unsign_object(text)
        except signing.BadSignature as error:
            raise ValidationError({CURSOR: [_("Follow the next link as it was given, or leave this out.")]}) from error


def _total_ordering(records: QuerySet[Any]) -> list[str]:
    """Return the records' ordering, with the id last so that no two are equal."""
    ordering = [str(name) for name in records.query.order_by]
    return ordering if ordering[-1:] in (["id"], ["-id"]) else [*ordering, "id"]


def _after(ordering: list[str], key: list[str | None]) -> Q:
    """Return the condition for records that come after this key. PostgreSQL sorts a null above every value."""
    name, value, descending = ordering[0].lstrip("-"), key[0], ordering[0].startswith("-")
    blank, equal = Q(**{f"{name}__isnull": True}), Q(**{name: value})
    if value is None:
        from_here = Q() if descending else blank
    else:
        from_here = Q(**{f"{name}__lte": value}) if descending else Q(**{f"{name}__gte": value}) | blank
    # The first part stands alone, so that an index can begin there.
    return from_here & (~equal | _after(ordering[1:], key[1:]) if key[1:] else ~equal)
