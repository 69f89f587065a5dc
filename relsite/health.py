"""Answering 503 while the database is away, and the route that monitors poll."""

from collections.abc import Callable

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponseBase, JsonResponse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from fleet import disk
from relsite import errors
from relsite.database import gate

Handler = Callable[[HttpRequest], HttpResponseBase]


def require_database(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        try:
            with gate.shared():
                return get_response(request)
        except gate.UnavailableError:
            return errors.unavailable(request)

    return middleware


@login_not_required
@never_cache
def healthz(request: HttpRequest) -> HttpResponseBase:
    """A request gets this far only if the database has just answered."""
    if disk.is_full():
        return errors.refusal(request, 503, _("The disk is full"), _("Records can be read, but not saved."), 60)
    return JsonResponse({"status": "ok"})
