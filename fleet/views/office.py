from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import permission_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.functional import SimpleLazyObject
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from fleet.demo import storage
from fleet.forms.office import OfficeForm
from fleet.models import Office
from fleet.storing.lock import writing

administrator_required = permission_required("fleet.change_office", raise_exception=True)


def context(request: HttpRequest) -> dict[str, Any]:
    """For every template. Each is looked up only if the page uses it."""
    return {"office": SimpleLazyObject(Office.current), "demo_is_loaded": storage.is_loaded}


@administrator_required
def settings_page(request: HttpRequest) -> HttpResponse:
    form = OfficeForm(request.POST or None, instance=Office.current(), label_suffix="")
    if form.is_valid():
        with writing(request.user.get_username()):
            form.save()
        messages.success(request, _("The settings are saved."))
        return redirect("settings")
    return render(request, "fleet/settings.html", {"form": form, "time_zone": settings.TIME_ZONE})


@require_POST
@administrator_required
def remove_demo(request: HttpRequest) -> HttpResponse:
    with writing(request.user.get_username()):
        storage.remove()
    messages.success(request, _("The simulated fleet is removed."))
    return redirect("dashboard")
