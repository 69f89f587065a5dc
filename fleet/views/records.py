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

from fleet import clock, kinds
from fleet.forms.cards import CardForm
from fleet.forms.records import RecordForm
from fleet.history import journal
from fleet.history.entries import entries
from fleet.models import WagonModel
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
    return render(request, "fleet/delete.html", {"kind": kind, "record": record, "refusal": refusal})


def _where_it_went(kind: kinds.Kind, pk: int) -> HttpResponse:
    """A deleted record's history says who deleted it, and can bring it back."""
    get_object_or_404(journal.deletions(kind.model), first_id=pk)
    return redirect("history", kind, pk)


def _require(request: HttpRequest, kind: kinds.Kind, action: str) -> None:
    if not request.user.has_perm(kind.permission(action)):
        raise PermissionDenied


def _form_page(request: HttpRequest, kind: kinds.Kind, record: Any, may_save: bool) -> HttpResponse:
    is_card = kind is kinds.CARDS
    data = request.POST if request.method == "POST" else None
    form = (CardForm if is_card else RecordForm)(kind, record, request.user, data, request.GET.dict())
    if form.is_bound and form.save():
        link = format_html('<a href="{}">{}</a>', reverse("record", args=[kind, record.pk]), record)
        messages.success(request, format_html("{} {}", _("Saved:"), link))
        return redirect(_next_address(request, kind, record))
    context = {"kind": kind, "record": record, "form": form, "may_save": may_save}
    context["lacks_models"] = kind is kinds.WAGONS and not WagonModel.objects.exists()
    if form.is_stale:
        context["form"], since = form.caught_up()
        context |= {"was_stale": True, "meanwhile": entries(since)}
    if record.pk:
        context["entries"] = entries(journal.changes_of(kind.model, record.pk)[:LATEST_CHANGES])
    return render(request, "fleet/card_form.html" if is_card else "fleet/form.html", context)


def _next_address(request: HttpRequest, kind: kinds.Kind, record: Any) -> str:
    if "another" in request.POST:
        kept = {kind.dated_by: clock.day_text(getattr(record, kind.dated_by))} if kind.dated_by else {}
        return f"{reverse('add', args=[kind])}?{urlencode(kept)}"
    origin = request.GET.get("next", "")
    if origin.startswith("/") and url_has_allowed_host_and_scheme(origin, allowed_hosts=None):
        return origin
    return reverse("list", args=[kind])
