"""Paging a list of records that may run to millions."""

from functools import cached_property
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet

from fleet import kinds
from fleet.caching import until_any_write


class RecordPages(Paginator[Any]):
    object_list: QuerySet[Any]

    @cached_property
    def count(self) -> int:
        records = self.object_list.order_by()
        return 0 if records.query.is_empty() else until_any_write(records.query.sql_with_params(), records.count)

    def page(self, number: int | str) -> Page[Any]:
        """Ids are sorted and skipped on their own, or every record before the page would be joined to its wagon."""
        page = super().page(number)
        ids = list(page.object_list.values_list("id", flat=True))  # type: ignore[attr-defined]
        found = kinds.kind_of(self.object_list.model()).records().in_bulk(ids)
        page.object_list = [found[each] for each in ids if each in found]  # one may just have been deleted
        return page
