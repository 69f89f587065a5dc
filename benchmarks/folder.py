"""A data folder of the benchmarks' own, so that none of them can touch an office's records."""

import os
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import psutil
from django.db import connection

from relsite.cli import set_up_django
from relsite.database.access import running_database
from relsite.upgrading import migrate


@contextmanager
def data_folder(kept: Path | None = None) -> Iterator[None]:
    """Sets Django up, with its database running. Import models only inside."""
    with tempfile.TemporaryDirectory() as throwaway:
        os.environ["RELSITE_HOME"] = str(kept.absolute() if kept else throwaway)
        os.environ["RELSITE_TIME_ZONE"] = "UTC"  # a kept fleet must mean the same on every run
        for name in ("DATABASE_URL", "RELSITE_BACKUPS", "RELSITE_URL"):
            os.environ.pop(name, None)
        set_up_django()
        with running_database():
            yield


def processor_seconds(work: Callable[[], None]) -> float:
    """Return the time that the work takes in Python and in PostgreSQL together."""
    backend = psutil.Process(connection.connection.info.backend_pid)
    start = time.process_time() + sum(backend.cpu_times()[:2])
    work()
    return time.process_time() + sum(backend.cpu_times()[:2]) - start


def main(work: Callable[[], None]) -> None:
    with data_folder():
        migrate()
        work()
