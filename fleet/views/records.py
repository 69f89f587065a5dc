"""Adding, editing and deleting a record of any kind."""

from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.html import format_html
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _

from fleet import kinds
from fleet.forms.records import RecordForm
from fleet.history import journal
from fleet.history.entries import entries
from fleet.storing.records import delete_record

LATEST_CHANGES = 5


def add(request: HttpRequest, kind: kinds.Kind) -> HttpResponse:
    _require(request, kind, "add")
    return _form_page(request, kind, kind.model(), may_save=True)


def edit(request: HttpRequest, kind: kinds.Kind, pk: int) -> HttpResponse:
    """For those who may not change the record, the same page shows it."""
    if request.method == "POST":
        _require(request, kind, "change")
    if not (record := kind.records().filter(pk=pk).first()):
        return _where_it_went(kind, pk)
    return _form_page(request, kind, record, may_save=request.user.has_perm(kind.permission("change")))


def delete(request: HttpRequest, kind: kinds.Kind, pk: int) -> HttpResponse:
    _require(request, kind, "delete")
    record, refusal = kind.records().filter(pk=pk).first(), None
    if not record:
        return _where_it_went(kind, pk)
    if request.method == "POST":
        link = format_html('<a href="{}">{}</a>', reverse("history", args=[kind, pk]), record)
        try:
            delete_record(record, request.user.get_username())
        except ValidationError as error:
            refusal = error.messages[0]
        else:
            messages.success(request, format_html("{} {}", _("Deleted:"), link))
            return redirect("list", kind)
    context = {"kind": kind, "record": record, "refusal": refusal, "warning": kind.deletion_warning(record)}
    return render(request, "fleet/delete.html", context)


def _where_it_went(kind: kinds.Kind, pk: int) -> HttpResponse:
    """A deleted record's history says who deleted it, and can bring it back."""
    get_object_or_404(journal.deletions(kind.model), first_id=pk)
    return redirect("history", kind, pk)


def _require(request: HttpRequest, kind: kinds.Kind, action: str) -> None:
    if not request.user.has_perm(kind.permission(action)):
        raise PermissionDenied


def _form_page(request: HttpRequest, kind: kinds.Kind, record: Any, may_save: bool) -> HttpResponse:
    data = request.POST if request.method == "POST" else None
    form = RecordForm(kind, record, request.user, data, request.GET.dict())
    if form.is_bound and form.save():
        link = format_html('<a href="{}">{}</a>', reverse("record", args=[kind, record.pk]), record)
        messages.success(request, format_html("{} {}", _("Saved:"), link))
        return redirect(_next_address(request, kind, record))
    context = {"kind": kind, "record": record, "form": form, "may_save": may_save}
    context |= kind.form_context(record)
    if form.is_stale:
        context["form"], since = form.caught_up()
        context |= {"was_stale": True, "meanwhile": entries(since)}
    if record.pk:
        context["wagon_id"] = kind.wagon_id_of(record)
        context["entries"] = entries(journal.changes_of(kind.model, record.pk)[:LATEST_CHANGES])
    page = render(request, kind.form_template, context)
    if form.obstacle:
        page.status_code, page["Retry-After"] = form.obstacle.status, form.obstacle.retry_seconds
    return page


def _next_address(request: HttpRequest, kind: kinds.Kind, record: Any) -> str:
    if "another" in request.POST:
        return f"{reverse('add', args=[kind])}?{urlencode(kind.carried_over(record))}"
    origin = request.GET.get("next", "")
    if origin.startswith("/") and url_has_allowed_host_and_scheme(origin, allowed_hosts=None):
        return origin
    return reverse("list", args=[kind])
