"""The folder of the backups that Relsite keeps by itself."""

import re
import time
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from django.apps import apps
from django.conf import settings
from django.db import connection, models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from fleet import disk
from relsite.backups import archive
from relsite.database import gate
from relsite.home import make_private_folder

DAILY_LOCK = 0x52454C10
DAYS_KEPT, MONTHS_KEPT = 14, 12
STAMP = "%Y-%m-%d-%H%M%S"


class Reason(models.TextChoices):
    DAILY = "daily", _("daily")
    ASKED = "asked", _("on request")
    MIGRATION = "before-upgrade", _("before an upgrade")
    RESTORE = "before-restore", _("before a restore")


NAME = re.compile(rf"relsite-(\d{{4}}-\d\d-\d\d-\d{{6}})-({'|'.join(Reason.values)})\.zip")


class NoRoomError(archive.BackupError):
    def __str__(self) -> str:
        return _("The disk of %(folder)s is full.") % {"folder": settings.BACKUP_FOLDER}


@dataclass(frozen=True)
class Backup:
    path: Path
    made_at: datetime
    reason: Reason
    size: int


# Why an automatic backup failed, until one is made. Each process tries the backup itself, so each learns of a failure.
failures: dict[Reason, Exception] = {}


def listed() -> list[Backup]:
    """Newest first. Files of other names are not ours to show or to delete."""
    found = []
    for path in settings.BACKUP_FOLDER.glob("relsite-*.zip"):
        if match := NAME.fullmatch(path.name):
            with suppress(ValueError, FileNotFoundError):
                made_at = timezone.make_aware(datetime.strptime(match[1], STAMP))
                found.append(Backup(path, made_at, Reason(match[2]), path.stat().st_size))
    return sorted(found, key=lambda backup: backup.made_at, reverse=True)


def add(reason: Reason) -> Path:
    try:
        make_private_folder(settings.BACKUP_FOLDER)
    except OSError as error:
        raise archive.UnwritableError(settings.BACKUP_FOLDER, error.strerror) from error
    moment = timezone.localtime()
    while (path := settings.BACKUP_FOLDER / f"relsite-{moment:{STAMP}}-{reason}.zip").exists():
        moment += timedelta(seconds=1)
    archive.write(path)
    failures.clear()
    return path


def make_daily() -> None:
    """Make today's backup, unless it is made, another process is making it, or there is nothing to save."""
    try:
        _make_daily()
    except gate.UnavailableError:
        raise
    except Exception as error:
        failures[Reason.DAILY] = error
        raise
    failures.clear()


def _make_daily() -> None:
    if _has_todays():
        return
    with gate.shared(), connection.cursor() as cursor:
        cursor.execute("SELECT pg_try_advisory_lock(%s)", [DAILY_LOCK])
        if cursor.fetchone()[0]:
            try:
                if _has_records() and not _has_todays():
                    _require_room()
                    add(Reason.DAILY)
                    _rotate()
            finally:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [DAILY_LOCK])


def is_overdue() -> bool:
    recent = timezone.now() - timedelta(days=2)
    return not any(backup.made_at > recent for backup in listed()) and _has_records()


def _require_room() -> None:
    """The folder may share the database's disk, which a backup must not fill."""
    expected = max((backup.size for backup in listed()[:1]), default=0)
    if disk.free_bytes(settings.BACKUP_FOLDER) < disk.LEAST_FREE_BYTES + expected:
        raise NoRoomError


def _has_records() -> bool:
    # Looked up by name, since the command line imports this file before Django is set up.
    return apps.get_model("fleet", "WagonModel").objects.exists()


def _dailies() -> list[Backup]:
    return [backup for backup in listed() if backup.reason == Reason.DAILY]


def _has_todays() -> bool:
    return any(backup.made_at.date() == timezone.localdate() for backup in _dailies())


def _rotate() -> None:
    """Keep the latest dailies and each month's first. They are counted, not aged, so a long stop loses none."""
    dailies = [backup for backup in _dailies() if backup.made_at <= timezone.now()]
    firsts = {f"{backup.made_at:%Y-%m}": backup for backup in dailies}
    for backup in set(dailies[DAYS_KEPT:]) - set(list(firsts.values())[:MONTHS_KEPT]):
        backup.path.unlink(missing_ok=True)
    for draft in settings.BACKUP_FOLDER.glob(f"relsite-*{archive.DRAFT}"):
        if draft.stat().st_mtime < time.time() - 24 * 3600:  # left by a process that was killed
            draft.unlink(missing_ok=True)
