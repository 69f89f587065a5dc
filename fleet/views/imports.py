"""The import page. The browser keeps the files and sends them for each preview and to store: the server keeps none."""

from dataclasses import replace
from typing import Any

from django.contrib.auth.decorators import permission_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from fleet import kinds
from fleet.exporting.sheets import download
from fleet.forms.imports import OptionsForm
from fleet.importing import limits
from fleet.importing.blanks import blank_sheets
from fleet.importing.correcting import sheets_to_correct
from fleet.importing.progress import TICKET, progress_of
from fleet.importing.report import Report
from fleet.importing.tables.meanings import meanings_of
from fleet.importing.uploads import import_uploads

for_importers = permission_required(kinds.CARDS.permission("add"), raise_exception=True)


@for_importers
def import_page(request: HttpRequest) -> HttpResponse:
    if request.method != "POST":
        allowed = [kind for kind in kinds.KINDS if request.user.has_perm(kind.permission("add"))]
        most = {"bytes": limits.MOST_BYTES, "megabytes": limits.MOST_BYTES // limits.MEGABYTE, "rows": limits.MOST_ROWS}
        return render(request, "fleet/import.html", {"form": OptionsForm(), "kinds": allowed, "most": most})
    storing = "store" in request.POST
    try:
        reports = _import(request, dry_run=not storing)
    except PermissionDenied as error:
        return render(request, "fleet/import_report.html", {"forbidden": str(error)})
    refused = any(report.refused for report in reports)
    context: dict[str, Any] = {
        "reports": [(report, _meanings(report)) for report in sorted(reports, key=_urgency)],
        "kinds": kinds.KINDS,
        "refused": refused,
        "asking": any(report.is_asking for report in reports),
        "stored": bool(reports) and storing and not refused,
        "changes": any(report.created or report.updated for report in reports),
        "correctable": any(report.is_correctable for report in reports),
        "passed_over": [report.sheet for report in reports if report.passed_over and not report.chosen],
        "skippable": all(report.skippable for report in reports if report.refused),
    }
    return render(request, "fleet/import_report.html", context)


@require_POST
@for_importers
def faults_file(request: HttpRequest) -> HttpResponseBase:
    sheets = sheets_to_correct(_import(request, dry_run=True))
    return download(_("Rows to correct"), "xlsx", sheets) if sheets else redirect("import")


@require_safe
@never_cache
@for_importers
def progress(request: HttpRequest) -> HttpResponse:
    stage, percent = progress_of(request.GET.get("ticket", "")) or (None, None)
    return JsonResponse({"stage": stage, "percent": percent})


@require_safe
@for_importers
def template_file(request: HttpRequest, kind: kinds.Kind) -> HttpResponseBase:
    return download(kind.title, "xlsx", blank_sheets(kind))


def _import(request: HttpRequest, dry_run: bool) -> list[Report]:
    form, files = OptionsForm(request.POST), request.FILES.getlist("files")
    if not (files and form.is_valid()):
        return []
    ticket = request.POST.get("ticket", "")
    options = replace(
        form.options(request.user),
        dry_run=dry_run,
        answers=_answers(request),
        ticket=ticket if TICKET.fullmatch(ticket) else "",
    )
    return import_uploads(files, options)


def _answers(request: HttpRequest) -> dict[str, str]:
    """Return the preview's answers by their controls' names. A value whose meaning was cleared stands for itself."""
    given = {name: str(request.POST.get(name, "")) for name in request.POST if ":" in name}
    cleared = {name: name.partition("=")[2] for name in given if name.startswith("value:")}
    return cleared | {name: value for name, value in given.items() if value}


def _urgency(report: Report) -> int:
    """Tables with questions come first, and then those with faults."""
    asked = report.questions or any(each.values_asked or each.explained for each in report.columns)
    return 0 if asked else 1 if report.errors else 2


def _meanings(report: Report) -> list[tuple[str, str]]:
    kind = report.kind
    return [(name, meaning.label(kind)) for name, meaning in meanings_of(kind).items()] if kind else []
