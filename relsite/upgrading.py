"""Bringing the database's tables up to this release, after a backup."""

from django.core.management import call_command
from django.db import DatabaseError
from django.utils.translation import gettext as _

from relsite.backups import folder
from relsite.console import StartupError, first_line, say
from relsite.database import gate, schema


def migrate() -> None:
    """Apply the migrations that are due. Of processes that start together, one does it and the rest wait."""
    try:
        if schema.unknown_migrations(schema.applied_migrations()):
            raise StartupError(
                _("A later release of Relsite has changed this database. Run that release, or restore a backup.")
            )
        if schema.migrations_are_due():
            with gate.alone():
                if schema.migrations_are_due():
                    back_up_first()
                    say(_("Preparing the database's tables ..."))
                    call_command("migrate", verbosity=0, interactive=False, skip_checks=True)
    except DatabaseError as error:
        raise StartupError(_("Cannot prepare the database: %(reason)s") % {"reason": first_line(error)}) from error


def back_up_first() -> None:
    if schema.applied_migrations():
        say(_("The database as it was is kept in %(file)s") % {"file": folder.add(folder.Reason.MIGRATION)})
