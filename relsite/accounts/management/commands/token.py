from typing import Any

from django.contrib.auth.hashers import make_password
from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import transaction
from django.utils.translation import gettext as _

from relsite.accounts.models import Token, User
from relsite.accounts.roles import Role


class Command(BaseCommand):
    help = _("Print a new API token for a user, who is made if need be.")
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name")
        parser.add_argument("--role", choices=Role.values, help=_("the user's role from now on (a new user: viewer)"))

    @transaction.atomic
    def handle(self, *args: Any, name: str, role: str | None, **options: Any) -> None:
        user = User.objects.filter(username=name).first() or User(username=name, password=make_password(None))
        if not user.is_active:
            message = _("%(name)s is switched off, so a token would not work. Switch the user on in Settings.")
            raise CommandError(message % {"name": user})
        user.role = role or user.role
        try:
            user.full_clean()
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from error
        user.save()
        message = _("A token for %(name)s (%(role)s). It is shown only this once:")
        self.stdout.write(message % {"name": user, "role": user.get_role_display()})
        self.stdout.write(Token.issue(user))
