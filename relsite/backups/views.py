"""The administrator's pages for backups."""

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import logout
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from fleet.views.office import administrator_required
from relsite.backups import folder
from relsite.backups.archive import BackupError
from relsite.backups.restoring import restore


@administrator_required
def backups(request: HttpRequest) -> HttpResponse:
    failure = None
    if request.method == "POST":
        try:
            folder.add(folder.Reason.ASKED)
        except BackupError as error:
            failure = str(error)
        else:
            messages.success(request, _("The backup is made."))
            return redirect("backups")
    context = {
        "backups": folder.listed(),
        "folder": settings.BACKUP_FOLDER,
        "overdue": folder.is_overdue(),
        "days": folder.DAYS_KEPT,
        "months": folder.MONTHS_KEPT,
        "failure": failure,
    }
    return render(request, "accounts/backups.html", context)


@administrator_required
@never_cache
def download(request: HttpRequest, name: str) -> FileResponse:
    return FileResponse(_named(name).path.open("rb"), as_attachment=True)


@administrator_required
def restore_page(request: HttpRequest, name: str | None = None) -> HttpResponse:
    """Restore a backup of the folder or, with no name, one that is uploaded."""
    backup, failure = _named(name) if name else None, None
    if request.method == "POST" and (source := backup.path.open("rb") if backup else request.FILES.get("file")):
        try:
            with source:
                restored = restore(source)
        except BackupError as error:
            failure = str(error)
        else:
            logout(request)  # this user's id may be another person's now
            for line in restored.messages():
                messages.success(request, line)
            return redirect("login")
    context = {"backup": backup, "failure": failure, "limit": settings.MOST_UPLOAD_BYTES // 2**20}
    return render(request, "accounts/restore.html", context)


def _named(name: str) -> folder.Backup:
    for backup in folder.listed():
        if backup.path.name == name:
            return backup
    raise Http404
