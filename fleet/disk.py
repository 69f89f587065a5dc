"""Refusing to store records shortly before the disk is full, since PostgreSQL stops when it cannot write its log."""

import errno
import shutil
import time
from pathlib import Path

from django.conf import settings
from django.utils.translation import gettext_lazy as _
from psycopg.errors import DiskFull

from fleet.waiting import NotSavedError

LEAST_FREE_BYTES = 40 * 2**20  # room for logins, and for the next 16 MB file of PostgreSQL's write-ahead log
REMEMBERED_SECONDS = 60
_reported_until = 0.0


class DiskFullError(NotSavedError):
    status, retry_seconds = 507, 600
    title = _("The disk is full")
    advice = _("Nothing was stored. Ask the administrator to free some space on the server, then try again.")


def free_bytes(folder: Path) -> int:
    """Return the free space on the disk that holds this folder, or would hold it."""
    return shutil.disk_usage(next((each for each in (folder, *folder.parents) if each.exists()), folder)).free


def require_room() -> None:
    if _database_lacks_room():
        raise DiskFullError


def is_full() -> bool:
    """An outside database's disk cannot be measured, so it counts as full for a while after a write has found it so."""
    return _database_lacks_room() or time.monotonic() < _reported_until


def recognise(error: BaseException | None) -> bool:
    """Return whether the error, or one that caused it, means a full disk, and remember it if so."""
    global _reported_until  # noqa: PLW0603
    while error:
        if isinstance(error, DiskFull) or (isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT)):
            _reported_until = time.monotonic() + REMEMBERED_SECONDS
            return True
        error = error.__cause__ or error.__context__
    return False


def _database_lacks_room() -> bool:
    return settings.DATABASE_FOLDER is not None and free_bytes(settings.DATABASE_FOLDER) < LEAST_FREE_BYTES
