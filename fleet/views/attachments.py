"""Attaching files on a record's page, and downloading them."""

from typing import Any

from django.contrib.auth.decorators import permission_required
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt, csrf_protect
from django.views.decorators.http import require_POST, require_safe

from fleet.attachments import transfer
from fleet.kinds import ATTACHMENTS, kind_of
from fleet.models import Attachment
from fleet.models.attachments import OWNERS
from fleet.waiting import NotSavedError


@csrf_exempt  # the check would parse the whole request, so it comes after that of the length
@require_POST
@permission_required(ATTACHMENTS.permission("add"), raise_exception=True)
def upload(request: HttpRequest) -> HttpResponse:
    """Answer with the record's list of attachments, or with the refusal as plain text."""
    return _refusal(transfer.too_large(), 413) if transfer.is_too_large(request) else _upload(request)


@require_safe
def download(request: HttpRequest, pk: int, preview: bool = False) -> HttpResponseBase:
    return transfer.file_response(request, get_object_or_404(Attachment, pk=pk), preview)


@csrf_protect
def _upload(request: HttpRequest) -> HttpResponse:
    column = next((each for each in OWNERS if request.POST.get(each)), None)
    if not column or "file" not in request.FILES:
        return _refusal(_("Choose a file."), 400)
    model: Any = ATTACHMENTS.fields[column].related_model
    if not (owner_id := request.POST[column]).isdecimal():
        raise Http404
    owner = get_object_or_404(kind_of(model).records(), pk=owner_id)
    try:
        transfer.attach(request.FILES["file"], {column: owner}, request.user.get_username())  # type: ignore[arg-type]
    except NotSavedError as error:
        return _refusal(str(error), error.status)
    except ValidationError as error:
        return _refusal(" ".join(error.messages), 400)
    return render(request, "claims/attached.html", {"files": owner.attachments.order_by("id")})


def _refusal(message: str, status: int) -> HttpResponse:
    return HttpResponse(message, content_type="text/plain; charset=utf-8", status=status)
