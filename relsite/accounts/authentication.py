"""API tokens, sent as `Authorization: Token …` or as the password of Basic authentication."""

from contextlib import suppress
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.authentication import BasicScheme
from rest_framework import authentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from fleet import disk
from relsite.accounts.models import Token, User

PROXY_SCHEMES = (b"basic", b"digest", b"negotiate", b"ntlm")  # a proxy that asks for its own login passes these on


class TokenAuthentication(authentication.TokenAuthentication):
    def authenticate(self, request: Request) -> tuple[User, Token] | None:
        """Refuse a miswritten header. If it were ignored, a browser's session would answer in place of the token."""
        found, words = super().authenticate(request), authentication.get_authorization_header(request).split()
        if not found and words and words[0].lower() not in PROXY_SCHEMES:
            raise AuthenticationFailed(_("Write the word Token and a space before the token."))
        return found

    def authenticate_credentials(self, key: str) -> tuple[User, Token]:
        token = Token.objects.select_related("user").filter(digest=Token.digest_of(key), user__is_active=True).first()
        if token is None:
            raise AuthenticationFailed(_("This token is not known."))
        if token.last_used_on != (today := timezone.localdate()) and not disk.is_full():
            Token.objects.filter(pk=token.pk).update(last_used_on=today)
        return token.user, token


class BasicTokenAuthentication(authentication.BasicAuthentication):
    """For programs that offer only a user name and a password. The name is ignored.

    The server never asks for it with a challenge, so no browser keeps a token and sends it along with another site's
    form.
    """

    def authenticate(self, request: Request) -> tuple[User, Token] | None:
        """Pass over a password that is no token, since it may be the login of a proxy."""
        with suppress(AuthenticationFailed):
            return super().authenticate(request)
        return None

    def authenticate_credentials(self, userid: str, password: str, request: Request | None = None) -> Any:
        return TokenAuthentication().authenticate_credentials(password)


class BasicTokenScheme(BasicScheme):  # type: ignore[no-untyped-call]
    """Its place in the API's schema."""

    target_class = "relsite.accounts.authentication.BasicTokenAuthentication"
