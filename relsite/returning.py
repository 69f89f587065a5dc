"""Returning to the same page after a login or a change of language, however long its address is."""

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.utils.encoding import iri_to_uri
from django.utils.http import url_has_allowed_host_and_scheme
from django.views import i18n

LONGEST_ADDRESS = 16_000  # Django refuses a longer redirect


def is_own_page(address: str) -> bool:
    """Django distrusts any address of over 2,048 characters, but a query cannot lead to another site."""
    path = address.partition("?")[0]
    is_local = path.startswith("/") and url_has_allowed_host_and_scheme(path, allowed_hosts=None)
    return is_local and address.isprintable() and len(iri_to_uri(address)) <= LONGEST_ADDRESS


@login_not_required
def set_language(request: HttpRequest) -> HttpResponse:
    response = i18n.set_language(request)
    if response.has_header("Location") and is_own_page(address := request.POST.get("next", "")):
        response["Location"] = iri_to_uri(address)
    return response
