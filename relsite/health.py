"""Answering 503 while the database is away, and the route that monitors poll."""

from collections.abc import Callable

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponseBase, JsonResponse
from django.views.decorators.cache import never_cache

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
def healthz(request: HttpRequest) -> JsonResponse:
    """A request gets this far only if the database has just answered."""
    return JsonResponse({"status": "ok"})
