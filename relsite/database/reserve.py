"""A file that holds some disk space back, and is deleted when the disk fills up.

PostgreSQL needs a little room even to answer queries, and more to recover after it has run out.
"""

import os
from contextlib import suppress

from django.conf import settings

from fleet import disk

MEGABYTE = 2**20
RESERVE_MEGABYTES = 24
MARGIN_BYTES = 8 * MEGABYTE  # together they are under disk.LEAST_FREE_BYTES, so no record is stored in the freed space


def keep_reserve() -> None:
    if not settings.DATABASE_FOLDER:
        return
    path, free = settings.HOME / "reserve", disk.free_bytes(settings.DATABASE_FOLDER)
    with suppress(OSError):  # another process has the file open, or the disk filled up meanwhile
        if free < MARGIN_BYTES:
            path.unlink(missing_ok=True)
        elif free > disk.LEAST_FREE_BYTES + RESERVE_MEGABYTES * MEGABYTE + MARGIN_BYTES and not path.exists():
            path.write_bytes(os.urandom(MEGABYTE) * RESERVE_MEGABYTES)  # zeros would be compressed away on some disks
