"""Who may make the first administrator: whoever can read the server's console, not whoever reaches its port."""

from django.contrib.auth import get_user_model
from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.utils.crypto import salted_hmac


def is_needed() -> bool:
    """Whether no administrator can log in. One made for an API token has no password."""
    administrators = get_user_model().objects.filter(role="admin", is_active=True)
    return not administrators.exclude(password__startswith=UNUSABLE_PASSWORD_PREFIX).exists()


def code() -> str:
    return salted_hmac(__name__, "code", algorithm="sha256").hexdigest()[:20]
