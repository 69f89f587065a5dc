from dataclasses import replace
from typing import Any

from django.contrib.auth.decorators import permission_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from fleet import kinds
from fleet.forms.imports import OptionsForm
from fleet.importing.load import import_files
from fleet.importing.table import MOST_BYTES, MOST_ROWS


@permission_required(kinds.CARDS.permission("add"), raise_exception=True)
def import_page(request: HttpRequest) -> HttpResponse:
    """The browser keeps the files, and sends them for the preview and again to store: the server holds no state."""
    if request.method != "POST":
        limits = {"most_megabytes": MOST_BYTES // 2**20, "most_rows": MOST_ROWS}
        return render(request, "fleet/import.html", {"form": OptionsForm(), "kinds": kinds.KINDS, **limits})
    form, files = OptionsForm(request.POST), request.FILES.getlist("files")
    context: dict[str, Any] = {}
    if files and form.is_valid():
        options = replace(form.options(may=request.user.has_perm), dry_run="store" not in request.POST)
        try:
            reports = import_files([(file.name or "", file) for file in files], options)
        except PermissionDenied as error:
            context = {"forbidden": str(error)}
        else:
            refused = any(report.refused for report in reports)
            context = {
                "reports": reports,
                "refused": refused,
                "stored": not (refused or options.dry_run),
                "changes": any(report.created or report.updated for report in reports),
            }
    return render(request, "fleet/import_report.html", context)
