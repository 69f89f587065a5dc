import hashlib
import secrets
from typing import Any

from django.contrib.auth import SESSION_KEY
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.contrib.sessions.models import Session
from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from relsite.accounts.roles import Role, allows

NAME_CHARACTERS = RegexValidator(
    r"^[\w.@+'’-]+\Z", _("A user name may hold letters, digits, apostrophes and the signs @ . + - _, but no spaces.")
)


def with_plain_apostrophes(name: str) -> str:
    """Keyboards differ in the apostrophe that they type, so names are compared with one kind of it."""
    return name.replace("’", "'").replace("ʼ", "'")


class User(AbstractBaseUser):
    username = models.CharField(_("user name"), max_length=150, unique=True, validators=[NAME_CHARACTERS])
    role = models.CharField(_("role"), max_length=10, choices=Role, default=Role.VIEWER)
    is_active = models.BooleanField(_("active"), default=True)

    objects = BaseUserManager["User"]()

    USERNAME_FIELD = "username"

    def clean(self) -> None:
        """Call it in the transaction that saves, so that two administrators cannot remove each other at once."""
        super().clean()
        if not self.pk or (self.role == Role.ADMIN and self.is_active):
            return
        if [each.pk for each in self.administrators().select_for_update().order_by("pk")] == [self.pk]:
            raise ValidationError(_("This is the last administrator. Make another one first."))

    @classmethod
    def administrators(cls) -> models.QuerySet["User"]:
        """Those who can log in. One made for an API token has no password."""
        active = cls.objects.filter(role=Role.ADMIN, is_active=True)
        return active.exclude(password__startswith=UNUSABLE_PASSWORD_PREFIX)

    def end_sessions(self) -> None:
        own = [each.pk for each in Session.objects.all() if each.get_decoded().get(SESSION_KEY) == str(self.pk)]
        Session.objects.filter(pk__in=own).delete()

    def has_perm(self, permission: str, obj: Any = None) -> bool:
        return self.is_active and allows(Role(self.role), permission)

    def has_perms(self, permissions: list[str], obj: Any = None) -> bool:
        return all(self.has_perm(permission) for permission in permissions)


class Token(models.Model):
    """An API token. Only its digest is stored, so it can be shown just once."""

    user = models.ForeignKey(User, on_delete=models.CASCADE, related_name="tokens")
    digest = models.CharField(max_length=64, unique=True)
    purpose = models.CharField(_("used for"), max_length=100, blank=True)
    created_at = models.DateTimeField(auto_now_add=True)
    last_used_on = models.DateField(null=True, editable=False)

    def __str__(self) -> str:
        return f"{self.user} {self.created_at:%Y-%m-%d}"

    @classmethod
    def issue(cls, user: User, purpose: str = "") -> str:
        key = secrets.token_hex(24)
        cls.objects.create(user=user, purpose=purpose, digest=cls.digest_of(key))
        return key

    @staticmethod
    def digest_of(key: str) -> str:
        # A fast hash is enough: the key is random, so there is no dictionary to try.
        return hashlib.sha256(key.encode()).hexdigest()
