"""The warnings that administrators see on every page: little disk space, a failed backup, and unsent e-mail."""

from functools import partial
from typing import Any

from django.conf import settings
from django.http import HttpRequest
from django.template.defaultfilters import filesizeformat
from django.utils.translation import gettext as _

from fleet import disk
from relsite.backups import folder
from relsite.console import first_line
from relsite.mail.models import Subscription

LOW_BYTES = 2**30


def context(request: HttpRequest) -> dict[str, Any]:
    return {"alarms": partial(alarms_for, request)}


def alarms_for(request: HttpRequest) -> list[str]:
    if not (hasattr(request, "user") and request.user.has_perm("fleet.change_office")):
        return []
    found = []
    if disk.is_full():
        found.append(_("The disk is full, so no record can be saved. Free some space on the server."))
    elif (free := disk.free_bytes(settings.HOME)) < LOW_BYTES:
        message = _("Only %(size)s is free on the disk of %(folder)s. Free some space.")
        found.append(message % {"size": filesizeformat(free), "folder": settings.HOME})
    if error := folder.failures.get(folder.Reason.DAILY):
        found.append(_("The daily backup has failed: %(reason)s") % {"reason": first_line(error)})
    if reason := Subscription.latest_failure():
        found.append(_("E-mail cannot be sent: %(reason)s") % {"reason": reason})
    return found
