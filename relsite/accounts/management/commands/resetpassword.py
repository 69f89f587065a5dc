from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser
from django.utils.crypto import get_random_string
from django.utils.translation import gettext as _

from relsite.accounts import lockout
from relsite.accounts.models import User

UNMISTAKABLE = "abcdefghjkmnpqrstuvwxyz23456789"


class Command(BaseCommand):
    help = _("Print a new password for a user who forgot theirs, and lift the lock-out.")
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name")
        parser.add_argument("--revoke-tokens", action="store_true", help=_("also revoke the user's API tokens"))

    def handle(self, *args: Any, name: str, revoke_tokens: bool, **options: Any) -> None:
        user = User.objects.filter(username=name, is_active=True).first()
        if user is None:
            names = ", ".join(each.username for each in User.administrators()) or "—"
            raise CommandError(_("No active user has this name. The administrators: %(names)s.") % {"names": names})
        password = "-".join(get_random_string(4, UNMISTAKABLE) for _group in range(4))
        user.set_password(password)
        user.save(update_fields=["password"])
        lockout.lift(name)
        if revoke_tokens:
            user.tokens.all().delete()
        elif user.tokens.exists():
            self.stdout.write(_("The user's API tokens keep working. Add --revoke-tokens to revoke them."))
        self.stdout.write(_("A new password for %(name)s. Log in with it, then choose your own:") % {"name": user})
        self.stdout.write(password)
