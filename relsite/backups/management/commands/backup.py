from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser
from django.utils.translation import gettext as _

from relsite.backups import archive


class Command(BaseCommand):
    help = _("Save the whole database in one file.")
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        if file.exists() and not (file.is_file() and (file.stat().st_size == 0 or archive.is_backup(file))):
            raise CommandError(_("%(file)s exists and is not a backup. Choose another name.") % {"file": file})
        rows = archive.write(file.absolute()).rows
        message = _("Saved in %(file)s. Wagons: %(wagons)s; failure cards: %(cards)s.")
        counts = {"wagons": rows.get("fleet_wagon", 0), "cards": rows.get("fleet_failurecard", 0)}
        self.stdout.write(message % {"file": file, **counts})
