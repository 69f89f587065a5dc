"""What every API route has in common."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, JsonResponse
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from drf_spectacular.types import OpenApiTypes
from rest_framework import negotiation, status
from rest_framework.exceptions import APIException, ValidationError

from fleet.exporting.sheets import CONTENT_TYPES, Format


class Conflict(APIException):
    """The request is sound, but what is stored stands in its way."""

    status_code = status.HTTP_409_CONFLICT


class AnyAccept(negotiation.DefaultContentNegotiation):
    """For routes that give files: a client may ask for the file's type, and refusals are still JSON."""

    def get_accept_list(self, request: Any) -> list[str]:
        return ["*/*"]


def file_responses(*formats: Format) -> dict[Any, Any]:
    """For the schema of such a route."""
    return {(200, CONTENT_TYPES[each].split(";")[0]): OpenApiTypes.BINARY for each in formats}


def refuse_unknown(given: Iterable[str], known: Iterable[str]) -> None:
    """A mistyped name that was ignored would give an answer to another question."""
    allowed = sorted(known)
    if unknown := set(given).difference(allowed):
        message = _("This name is not known here. Known names: %(names)s.") % {"names": ", ".join(allowed) or "—"}
        raise ValidationError({name[:100]: [message] for name in sorted(unknown)[:20]})


def require_valid(form: forms.Form) -> None:
    if not form.is_valid():
        errors: dict[str, Any] = {name: list(messages) for name, messages in form.errors.items()}
        raise ValidationError(errors)


@csrf_exempt
@login_not_required
def unknown_route(request: HttpRequest, route: str) -> JsonResponse:
    return JsonResponse({"detail": _("There is no such route. See /api/v1/docs/.")}, status=404)
