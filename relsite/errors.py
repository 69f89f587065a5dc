"""Refusals and failures, as a page for people and as JSON for programs. None of them needs the database."""

import sys
from collections.abc import Callable

from django.conf import settings
from django.core.exceptions import DisallowedHost, RequestDataTooBig
from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.template.loader import render_to_string
from django.utils.html import format_html
from django.utils.translation import gettext as _

from fleet import disk
from fleet.waiting import AbandonedError, NotSavedError
from relsite.database.gate import is_outage

CLIENT_CLOSED_REQUEST = 499  # as nginx logs it


def refusal(request: HttpRequest, status: int, title: str, advice: str, retry_seconds: int = 0) -> HttpResponse:
    headers = {"Cache-Control": "no-store"} | ({"Retry-After": str(retry_seconds)} if retry_seconds else {})
    if request.path.startswith(("/api/", "/healthz/")):
        message = f"{title}. {advice}"
        body = {"non_field_errors": [message]} if status == 400 else {"detail": message}
        return JsonResponse(body, status=status, headers=headers)
    page = render_to_string("error.html", {"title": title, "advice": advice})
    return HttpResponse(page, status=status, headers=headers)


def bad_request(request: HttpRequest, exception: Exception | None = None) -> HttpResponse:
    if isinstance(exception, RequestDataTooBig):
        return too_large(request)
    if isinstance(exception, DisallowedHost):
        advice = _("Use the address that Relsite printed at its start, or set RELSITE_URL to this one.")
        return refusal(request, 400, _("Relsite does not answer to this name"), advice)
    return refusal(request, 400, _("This request cannot be read"), _("Part of it is mistyped or cut off."))


def too_large(request: HttpRequest) -> HttpResponse:
    advice = _("Apart from files, a request may hold %(limit)s MB. Nothing was stored.")
    limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 2**20
    return refusal(request, 413, _("This request is too large"), advice % {"limit": limit})


def too_often(request: HttpRequest, seconds: int) -> HttpResponse:
    advice = _("Nothing was stored. Try again in %(seconds)s s.") % {"seconds": seconds}
    return refusal(request, 429, _("Too many requests"), advice, seconds)


def unavailable(request: HttpRequest) -> HttpResponse:
    if disk.is_full():
        advice = _("The database has stopped for lack of space. Free some space on the server, then reload this page.")
        return refusal(request, 503, _("The disk is full"), advice, 10)
    advice = _("It is stopped, or is being upgraded or restored. Reload this page in a minute.")
    return refusal(request, 503, _("The database is not available"), advice, 10)


def not_saved(request: HttpRequest, error: NotSavedError) -> HttpResponse:
    """For a form, the page keeps what was entered, apart from files and passwords, and offers to send it again."""
    if getattr(request, "htmx", False):  # it shows only answers that succeed
        return HttpResponse(format_html('<p class="notice bad" role="alert">{}</p>', error))
    answer = refusal(request, error.status, str(error.title), str(error.advice), error.retry_seconds)
    if not isinstance(answer, JsonResponse) and request.content_type == "application/x-www-form-urlencoded":
        typed = [(name, value) for name, values in request.POST.lists() for value in values]
        if typed and not any("password" in name for name, _value in typed):
            context = {"title": error.title, "advice": error.advice, "typed": typed}
            answer.content = render_to_string("not_saved.html", context)
    return answer


class ExplainFailures:
    """Middleware that answers the failures of a view which are no fault of the program."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        return self.get_response(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, AbandonedError):
            return HttpResponse(status=CLIENT_CLOSED_REQUEST)
        if isinstance(error, NotSavedError):
            return not_saved(request, error)
        return not_saved(request, disk.DiskFullError()) if disk.recognise(error) else None


def server_error(request: HttpRequest) -> HttpResponse:
    if disk.recognise(sys.exception()):
        return not_saved(request, disk.DiskFullError())
    if is_outage(sys.exception()):
        return unavailable(request)
    advice = _("The request could not be completed. The reason is in the server's console.")
    return refusal(request, 500, _("Something went wrong"), advice)
