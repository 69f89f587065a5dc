from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser
from django.utils.translation import gettext as _

from relsite.accounts import first_administrator
from relsite.backups.restoring import restore


class Command(BaseCommand):
    help = _("Replace the whole database with a backup. What it replaces is backed up first.")
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            source = file.open("rb")
        except OSError as error:
            message = _("Cannot read %(file)s: %(reason)s") % {"file": file, "reason": error.strerror}
            raise CommandError(message) from error
        with source:
            self.stdout.write("\n".join(restore(source).messages()))
        if first_administrator.is_needed():
            self.stdout.write(_("It has no administrator. Start Relsite anew for the link that makes one."))
