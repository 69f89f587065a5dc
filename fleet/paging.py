"""Paging a list of records that may run to millions."""

from functools import cached_property
from typing import Any

from django.core.exceptions import EmptyResultSet
from django.core.paginator import Page, Paginator
from django.db import connection
from django.db.models import QuerySet

from fleet import kinds
from fleet.caching import until_any_write

MANY_RECORDS = 400_000  # counting more takes longer than showing a page of them


class RecordPages(Paginator[Any]):
    object_list: QuerySet[Any]
    uncounted = False  # `count` then stops one record past the page

    @cached_property
    def count(self) -> int:
        records = self.object_list.order_by()
        try:
            question = records.query.sql_with_params()
        except EmptyResultSet:  # Django knows without asking that nothing matches
            return 0
        return until_any_write(question, records.count)

    def page(self, number: int | str) -> Page[Any]:
        """Ids are sorted and skipped on their own, or every record before the page would be joined to its wagon."""
        page = super().page(number)
        page.object_list = self._records(list(page.object_list.values_list("id", flat=True)))  # type: ignore[attr-defined]
        return page

    def quick_page(self, number: str) -> Page[Any]:
        """As `get_page`, but in a table of many records those past the page are left uncounted."""
        if number.isdecimal() and len(number) < 10 and int(number) > 0 and self._table_size() > MANY_RECORDS:
            start = (int(number) - 1) * self.per_page
            ids = list(self.object_list.values_list("id", flat=True)[start : start + self.per_page + 1])
            if ids or not start:
                self.count, self.uncounted = start + len(ids), len(ids) > self.per_page
                return Page(self._records(ids[: self.per_page]), int(number), self)
        return self.get_page(number)

    def _records(self, ids: list[int]) -> list[Any]:
        found = kinds.kind_of(self.object_list.model).records().in_bulk(ids)
        return [found[each] for each in ids if each in found]  # one may just have been deleted

    def _table_size(self) -> float:
        """PostgreSQL's own estimate."""
        with connection.cursor() as cursor:
            cursor.execute(
                "SELECT reltuples FROM pg_class WHERE oid = %s::regclass", [self.object_list.model._meta.db_table]
            )
            return cursor.fetchall()[0][0]
