"""Replacing the database with a backup, in one transaction."""

from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from typing import IO
from zipfile import ZipFile
from zoneinfo import ZoneInfo

from django.conf import settings
from django.core.management import call_command
from django.db import Error, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.utils.translation import gettext as _

from fleet.models import DataVersion
from fleet.storing.lock import lock_writes
from relsite.backups import archive, folder
from relsite.backups.archive import BackupError, Manifest
from relsite.console import first_line
from relsite.database import gate, schema

FOREIGN_KEYS = """
SELECT conrelid::regclass::text, quote_ident(conname), pg_get_constraintdef(oid) FROM pg_constraint
WHERE contype = 'f' AND conrelid = ANY(%s::regclass[])
"""
# A migration can change the figures without a write that the triggers see.
NEW_DATA_VERSION = f"""
INSERT INTO fleet_dataversion (scope, stamp) VALUES ({DataVersion.SHARED}, gen_random_uuid())
ON CONFLICT (scope) DO UPDATE SET stamp = excluded.stamp
"""


@dataclass(frozen=True)
class Restored:
    manifest: Manifest
    replaced: Path | None  # the backup of what was there

    def messages(self) -> list[str]:
        lines = [_("The backup is restored. Users, passwords and tokens are as they were in it.")]
        if self.replaced:
            lines.append(_("The database as it was is kept in %(file)s") % {"file": self.replaced})
        if not _keeps_our_time(self.manifest.time_zone):
            message = _("The backup's time zone is %(zone)s. Set RELSITE_TIME_ZONE to it, or times will be shifted.")
            lines.append(message % {"zone": self.manifest.time_zone})
        return lines


def restore(file: IO[bytes]) -> Restored:
    """Build the tables as the backup's release had them, fill them, and migrate them to this release."""
    source, manifest = archive.checked(file)
    try:
        with gate.alone(), transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET LOCAL statement_timeout = 0")
            lock_writes(bulk=True)  # commands do not pass the gate
            replaced = folder.add(folder.Reason.RESTORE) if schema.applied_migrations() else None
            schema.drop_everything()
            _migrate(only=manifest.migrations)
            _fill(source, manifest)
            _migrate()
            call_command("migrate", verbosity=0, skip_checks=True)  # for what apps do after migrating
            cursor.execute(NEW_DATA_VERSION)
            cursor.execute(f"ANALYZE {schema.quoted(*schema.tables())}")
    except Error as error:
        message = _("The backup could not be restored, and nothing was changed: %(reason)s")
        raise BackupError(message % {"reason": first_line(error)}) from error
    return Restored(manifest, replaced)


def _migrate(only: list[str] | None = None) -> None:
    # No commit comes between these migrations, and a table cannot be altered while checks on it are put off.
    executor = MigrationExecutor(connection, lambda *progress: connection.check_constraints())
    due = executor.migration_plan(executor.loader.graph.leaf_nodes())
    executor.migrate(None, [step for step in due if only is None or str(step[0]) in only])


def _fill(source: ZipFile, manifest: Manifest) -> None:
    tables = archive.saved_tables()
    mismatch = BackupError(_("The backup's tables are not those that it lists. Nothing was changed."))
    if _unordered(tables) != _unordered(manifest.columns):
        raise mismatch
    with connection.cursor() as cursor, connection.wrap_database_errors:
        # Made again afterwards, a foreign key is checked by one join rather than row by row.
        cursor.execute(FOREIGN_KEYS, [[schema.quoted(table) for table in tables]])
        keys = cursor.fetchall()
        for table, key, _definition in keys:
            cursor.execute(f"ALTER TABLE {table} DROP CONSTRAINT {key}")
        for table, columns in manifest.columns.items():
            name = schema.quoted(table)
            # Triggers would take the rows for new changes.
            cursor.execute(f"ALTER TABLE {name} DISABLE TRIGGER USER; TRUNCATE {name}")
            with (
                source.open(archive.member(table)) as rows,
                cursor.copy(f"COPY {name} ({schema.quoted(*columns)}) FROM STDIN") as copy,
            ):
                while block := rows.read(archive.BLOCK):
                    copy.write(block)
            if cursor.rowcount != manifest.rows[table]:
                raise mismatch
            cursor.execute(f"ALTER TABLE {name} ENABLE TRIGGER USER")
        for table, key, definition in keys:
            cursor.execute(f"ALTER TABLE {table} ADD CONSTRAINT {key} {definition}")
        for sequence, value in manifest.sequences.items():
            if not sequence.startswith(archive.LEFT_OUT) and sequence.startswith(schema.prefixes()):
                cursor.execute("SELECT setval(%s, %s)", [schema.quoted(sequence), value])


def _keeps_our_time(zone: str) -> bool:
    """A zone can have several names, such as Europe/Kyiv and Europe/Kiev."""
    seasons = [datetime(date.today().year, month, 1) for month in (1, 7)]
    try:
        return all(ZoneInfo(zone).utcoffset(day) == ZoneInfo(settings.TIME_ZONE).utcoffset(day) for day in seasons)
    except (LookupError, ValueError):
        return False


def _unordered(tables: dict[str, list[str]]) -> dict[str, set[str]]:
    return {table: set(columns) for table, columns in tables.items()}
