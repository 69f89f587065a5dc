"""The pages of the journal: all actions, a record's history, deleted records and past imports."""

from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import permission_required
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from fleet import kinds
from fleet.filters import ListFilter
from fleet.history import journal
from fleet.history.entries import entries, tallies
from fleet.history.restoring import restore
from fleet.history.undoing import undo
from fleet.journal.models import Action, Change, Source
from fleet.notation.numbers import number_text
from fleet.views.lists import PAGE_ROWS


@require_safe
def actions_page(request: HttpRequest) -> HttpResponse:
    """An action that wrote one record is shown in full, and any other by its counts."""
    page = _page(request, Action.objects.exclude(counts={}).order_by("-id"))
    single = [action for action in page if sum(action.counts.values()) == 1]
    lone = {entry.change.action_id: entry for entry in entries(Change.objects.filter(action__in=single))}
    rows = [(action, lone.get(action.id), tallies(action)) for action in page]
    return render(request, "history/actions.html", {"page": page, "rows": rows})


@require_safe
def action_page(request: HttpRequest, pk: int) -> HttpResponse:
    action = get_object_or_404(Action, pk=pk)
    page = _page(request, action.changes.order_by("id"))
    context = {"action": action, "tallies": tallies(action), "page": page, "entries": entries(page)}
    return render(request, "history/action.html", context)


@require_safe
def record_history(request: HttpRequest, kind: kinds.Kind, pk: int) -> HttpResponse:
    return _history_page(request, kind, pk, [])


@require_POST
def bring_back(request: HttpRequest, kind: kinds.Kind, pk: int) -> HttpResponse:
    if not request.user.has_perm(kind.permission("add")):
        raise PermissionDenied
    if not kind.model.objects.filter(pk=pk).exists():  # else the form was sent twice
        try:
            count = restore(kind, pk, request.user.get_username(), request.user.has_perm)
        except (ValidationError, PermissionDenied) as error:
            return _history_page(request, kind, pk, getattr(error, "messages", [str(error)]))
        messages.success(request, _("Records brought back: %(count)s.") % {"count": number_text(count)})
    return redirect("record", kind, pk)


@require_safe
def deleted_page(request: HttpRequest, kind: kinds.Kind) -> HttpResponse:
    wanted = ListFilter(kind, request.GET).by_number_alone()
    number = wanted.cleaned_data.get("number", "") if wanted.is_valid() else ""
    page = _page(request, journal.deleted_records(kind, number))
    context = {"kind": kind, "filter": wanted, "page": page, "entries": entries(page)}
    return render(request, "history/deleted.html", context)


@require_safe
def imports_page(request: HttpRequest) -> HttpResponse:
    page = _page(request, journal.imports())
    return render(request, "history/imports.html", {"page": page, "rows": [(each, tallies(each)) for each in page]})


@permission_required("fleet.undo_import", raise_exception=True)
def undo_page(request: HttpRequest, pk: int) -> HttpResponse:
    imported, causes = get_object_or_404(journal.imports(), pk=pk), []
    if request.method == "POST":
        try:
            undo(imported, request.user.get_username())
        except ValidationError as error:
            causes = error.messages
        else:
            messages.success(request, _("The import is undone."))
            return redirect("imports")
    context = {
        "action": imported,
        "tallies": tallies(imported),
        "causes": causes,
        "has_later": Action.objects.filter(way=Source.IMPORT, id__gt=pk, undoing=None).exists(),
    }
    return render(request, "history/undo.html", context)


def _history_page(request: HttpRequest, kind: kinds.Kind, pk: int, causes: list[str]) -> HttpResponse:
    record = journal.last_known(kind.model, [pk]).get(pk)
    if record is None:
        raise Http404
    page = _page(request, journal.changes_of(kind.model, pk))
    context = {
        "kind": kind,
        "record": record,
        "is_deleted": not kind.model.objects.filter(pk=pk).exists(),
        "may_restore": request.user.has_perm(kind.permission("add")),
        "causes": causes,
        "page": page,
        "entries": entries(page),
    }
    return render(request, "history/record.html", context)


def _page(request: HttpRequest, rows: QuerySet[Any]) -> Page[Any]:
    return Paginator(rows, PAGE_ROWS).get_page(request.GET.get("page"))
