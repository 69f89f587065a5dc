"""Sending visitors who have not logged in to the login page."""

from collections.abc import Callable
from functools import wraps
from typing import Any
from urllib.parse import urlencode

from django.contrib.auth import middleware
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponseBase
from django.urls import reverse
from django_htmx.http import HttpResponseClientRedirect

View = Callable[..., HttpResponseBase]


class LoginRequiredMiddleware(middleware.LoginRequiredMiddleware):
    def handle_no_permission(self, request: HttpRequest, view_func: View) -> Any:
        htmx = getattr(request, "htmx", None)
        if htmx:
            # A plain redirect would put the login page inside the part being refreshed.
            return HttpResponseClientRedirect(f"{reverse('login')}?{urlencode({'next': htmx.current_url_abs_path})}")
        return super().handle_no_permission(request, view_func)


def page_login_required(api_view: View) -> View:
    """For an API view that people open in a browser: offer the login page in place of a bare 401."""

    @wraps(api_view)
    def view(request: HttpRequest) -> HttpResponseBase:
        if request.user.is_authenticated or "Authorization" in request.headers:
            return api_view(request)
        return redirect_to_login(request.get_full_path())

    return view
