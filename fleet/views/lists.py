from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from fleet import kinds
from fleet.exporting.lists import export, too_long_for_workbook
from fleet.exporting.sheets import Format
from fleet.filters import ListFilter
from fleet.forms.records import label_of
from fleet.notation.values import NUMERIC
from fleet.paging import RecordPages

PAGE_ROWS = 50
SHOWN_TABS = 8
TABS = sorted(kinds.KINDS, key=lambda kind: kind.tab_order)


@dataclass(frozen=True)
class Cell:
    text: str
    numeric: bool
    link: str | None = None


def record_list(request: HttpRequest, kind: kinds.Kind) -> HttpResponse:
    wanted = ListFilter(kind, request.GET).with_model_choices()
    sort = request.GET.get("sort", "")
    records = _sorted(kind, wanted.records(), sort) if wanted.is_valid() else kind.records().none()
    pages, number = RecordPages(records, PAGE_ROWS), request.GET.get("page", "1")
    page = pages.get_page(number) if request.GET.get("count") else pages.quick_page(number)
    headings = [
        {
            "label": label_of(kind.fields[column]),
            "numeric": isinstance(kind.fields[column], NUMERIC),
            "sort": f"-{column}" if sort == column else column,
            "sorted": {column: "ascending", f"-{column}": "descending"}.get(sort),
        }
        for column in kind.listed
    ]
    context = {
        "kind": kind,
        "kinds": [each for place, each in enumerate(TABS) if place < SHOWN_TABS or each is kind],
        "folded_kinds": [each for each in TABS[SHOWN_TABS:] if each is not kind],
        "filter": wanted,
        "page": page,
        "headings": headings,
        "rows": [[_cell(kind, record, column) for column in kind.listed] for record in page],
        "workbook_refusal": too_long_for_workbook(page.paginator.count),
        "may_add": request.user.has_perm(kind.permission("add")),
    }
    return render(request, kind.list_template, context | kind.list_context(records))


@require_safe
def export_list(request: HttpRequest, kind: kinds.Kind, file_format: Format) -> HttpResponseBase:
    wanted = ListFilter(kind, request.GET)
    if wanted.is_valid():
        with suppress(ValidationError):
            return export(kind, _sorted(kind, wanted.records(), request.GET.get("sort", "")), file_format)
    return redirect(reverse("list", args=[kind], query=request.GET.dict() | {"count": 1}))  # which says what is wrong


def _sorted(kind: kinds.Kind, records: QuerySet[Any], sort: str) -> QuerySet[Any]:
    return records.order_by(_ordering(kind, sort), *kind.ordering) if sort.removeprefix("-") in kind.listed else records


def _ordering(kind: kinds.Kind, sort: str) -> Any:
    key = kind.sort_key(sort.removeprefix("-"))
    return key.desc(nulls_last=True) if sort.startswith("-") else key.asc(nulls_last=True)


def _cell(kind: kinds.Kind, record: Any, column: str) -> Cell:
    text, link = kind.shown_text(record, column), None
    if column == kind.wagon_column:
        link = reverse("wagon", args=[kind.wagon_id_of(record)])
    elif column == kind.listed[0]:
        text, link = text or "—", reverse("record", args=[kind, record.pk])
    return Cell(text, isinstance(kind.fields[column], NUMERIC), link)
