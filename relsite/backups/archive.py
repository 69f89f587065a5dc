"""The backup file: a zip of every table's rows, with a list of the migrations that made the tables.

pg_dump is not used. It refuses a server later than itself, its output may not load into an earlier one, and restoring
it runs whatever SQL the file holds. This file holds only rows, and moves between any PostgreSQL versions.
"""

import io
import json
import os
import tempfile
import zipfile
import zlib
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.db import DatabaseError, connection, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from relsite import __version__
from relsite.console import StartupError, first_line
from relsite.database import gate, schema

FORMAT = 1
MANIFEST = "relsite-backup.json"
MOST_MANIFEST_BYTES = 2**20
BLOCK = 2**20
DRAFT = ".unfinished"
# Migrating writes the first afresh. A session is as good as a password, and lock-outs are over in minutes.
LEFT_OUT = ("django_migrations", "django_session", "axes_")
UNREADABLE = (zipfile.BadZipFile, zlib.error, EOFError, LookupError, TypeError, ValueError, RuntimeError, OSError)


class BackupError(StartupError):
    """Why a backup was not made or not restored."""


class UnwritableError(BackupError):
    """It is worded when it is shown, since administrators see a failed daily backup in their own language."""

    def __str__(self) -> str:
        file, reason = self.args
        return _("Cannot write %(file)s: %(reason)s") % {"file": file, "reason": reason}


@dataclass(frozen=True)
class Manifest:
    format: int
    release: str
    made_at: str
    time_zone: str
    migrations: list[str]
    columns: dict[str, list[str]]
    rows: dict[str, int]
    sequences: dict[str, int]


def write(path: Path) -> Manifest:
    """Save the database as of one moment, while it is in use. The file appears whole or not at all."""
    draft = None
    try:
        # Readable by its owner alone, since it holds the hashes of passwords.
        handle, draft = tempfile.mkstemp(DRAFT, path.name, path.parent)
        with open(handle, "wb") as file:  # noqa: PTH123
            with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
                manifest = _save_database(archive)
            file.flush()
            os.fsync(file.fileno())
        Path(draft).replace(path)
    except (OSError, DatabaseError) as error:
        reason = getattr(error, "strerror", None) or first_line(error)
        raise UnwritableError(path, reason) from error
    finally:
        if draft:
            Path(draft).unlink(missing_ok=True)
    return manifest


def checked(file: IO[bytes]) -> tuple[zipfile.ZipFile, Manifest]:
    """Read the whole file against its checksums, and refuse one that this release cannot restore."""
    later = BackupError(_("A later release of Relsite made this backup. Upgrade first, then restore it."))
    try:
        archive = zipfile.ZipFile(file)
        with archive.open(MANIFEST) as text:
            fields: dict[str, Any] = json.loads(text.read(MOST_MANIFEST_BYTES))
        if fields["format"] > FORMAT or schema.unknown_migrations(fields["migrations"]):
            raise later
        manifest = Manifest(**fields)
        complete = {member(table) for table in manifest.columns} <= set(archive.namelist())
        if not (complete and manifest.migrations and manifest.rows.keys() == manifest.columns.keys()):
            raise zipfile.BadZipFile
        if archive.testzip():
            raise zipfile.BadZipFile
    except (*UNREADABLE, AttributeError) as error:
        raise BackupError(_("This file is not a Relsite backup, or it is damaged. Nothing was changed.")) from error
    return archive, manifest


def is_backup(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return MANIFEST in archive.namelist()
    except UNREADABLE:
        return False


def member(table: str) -> str:
    return f"tables/{table}.txt"


def saved_tables() -> dict[str, list[str]]:
    return {table: columns for table, columns in schema.tables().items() if not table.startswith(LEFT_OUT)}


def _save_database(archive: zipfile.ZipFile) -> Manifest:
    outermost = not connection.in_atomic_block
    with gate.shared(wait=True), transaction.atomic(), connection.cursor() as cursor:
        if outermost:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
        # Whatever the server's own settings are, every server reads these back exactly.
        cursor.execute("SET LOCAL DateStyle = ISO; SET LOCAL IntervalStyle = postgres")
        cursor.execute("SET LOCAL extra_float_digits = 3; SET LOCAL statement_timeout = 0")
        migrations, columns, rows = schema.applied_migrations(), saved_tables(), {}
        if not migrations:
            raise BackupError(_("This database is empty. Check RELSITE_HOME and DATABASE_URL."))
        for table, names in columns.items():
            target: Any = archive.open(member(table), "w", force_zip64=True)
            with (
                io.BufferedWriter(target, BLOCK) as buffered,
                connection.wrap_database_errors,
                cursor.copy(f"COPY {schema.quoted(table)} ({schema.quoted(*names)}) TO STDOUT") as copy,
            ):
                buffered.writelines(copy)
            rows[table] = cursor.rowcount
        now = timezone.localtime().isoformat(timespec="seconds")
        manifest = Manifest(FORMAT, __version__, now, settings.TIME_ZONE, migrations, columns, rows, schema.sequences())
    archive.writestr(MANIFEST, json.dumps(asdict(manifest), indent=1))
    return manifest
