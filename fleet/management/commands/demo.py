from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser
from django.utils.translation import gettext as _

from fleet.demo import storage, truth
from fleet.storing.lock import writing


class Command(BaseCommand):
    help = _("Load a simulated fleet into a database that has no real records.")

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--remove", action="store_true", help=_("remove the simulated fleet instead"))

    def handle(self, *args: Any, remove: bool, **options: Any) -> None:
        with writing():
            if remove:
                storage.remove()
                self.stdout.write(_("The simulated fleet is removed."))
            elif storage.has_real_records():
                raise CommandError(
                    _("This database has real records, so no demo is added. Set RELSITE_HOME to a new folder for one.")
                )
            elif not storage.is_loaded():
                self.stdout.write(_("Loading the simulated fleet ..."))
                self.stdout.flush()
                storage.load(models=truth.DEMO_MODELS, planted=truth.PLANTED, with_remedies=True)
