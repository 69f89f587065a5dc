"""Who may make the first administrator: whoever can read the server's console, not whoever reaches its port."""

from django.utils.crypto import salted_hmac

from relsite.accounts.models import User


def is_needed() -> bool:
    return not User.administrators().exists()


def code() -> str:
    return salted_hmac(__name__, "code", algorithm="sha256").hexdigest()[:20]
