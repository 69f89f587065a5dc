"""The page on which an engineer adds the fault codes that the list lacks."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from fleet.kinds import FAULT_CODES
from fleet.missing_codes import NO_FAILURE, add_codes, missing_codes
from fleet.models import Component

MOST_SHOWN = 300
PREFIX = "code:"


def missing_codes_page(request: HttpRequest) -> HttpResponse:
    may_add, causes = request.user.has_perm(FAULT_CODES.permission("add")), []
    if request.method == "POST":
        if not may_add:
            raise PermissionDenied
        chosen = {name.removeprefix(PREFIX): value for name, value in request.POST.dict().items() if PREFIX in name}
        try:
            count = add_codes(chosen, request.user.get_username())
        except ValidationError as error:
            causes = error.messages
        else:
            messages.success(request, _("Fault codes added: %(count)s.") % {"count": count})
            return redirect("list", FAULT_CODES)
    codes = missing_codes()
    components = sorted(((str(each.pk), str(each)) for each in Component.objects.all()), key=lambda each: each[1])
    context = {
        "codes": codes[:MOST_SHOWN],
        "unshown": len(codes[MOST_SHOWN:]),
        "choices": [("", _("do not add")), *components, (NO_FAILURE, _("not a failure"))],
        "prefix": PREFIX,
        "may_add": may_add,
        "causes": causes,
    }
    return render(request, "fleet/missing_codes.html", context)
