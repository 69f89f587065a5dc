"""The process that imports large files for a server: a pickled job and the files come in, and the outcome goes out.

Modules that use the models are imported inside `main`, since the job says how to set Django up.
"""

import os
import pickle
import sys
import tempfile
import threading
import time
import traceback
from contextlib import ExitStack
from dataclasses import dataclass
from typing import IO, Any

import django
import psutil
from django.conf import settings
from django.db import connection
from django.utils import translation

WATCH_SECONDS = 0.2
CHUNK_BYTES = 2**20


@dataclass(frozen=True)
class Job:
    server_pid: int
    database: dict[str, Any]
    time_zone: str
    language: str | None
    files: list[tuple[str, int]]  # each one's name and size. The pickled options follow the job, and then the bytes.


@dataclass(frozen=True)
class Failure:
    errors: list[BaseException]  # an error, its cause and so on, since pickling drops the links between them
    trace: str


def main() -> None:
    job: Job = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with, args=[psutil.Process(job.server_pid)], daemon=True).start()
    settings.DATABASES["default"], settings.TIME_ZONE = job.database, job.time_zone
    django.setup()
    translation.activate(job.language or settings.LANGUAGE_CODE)
    from fleet.importing.correcting import keep_rows_to_correct
    from fleet.importing.load import import_files

    options = pickle.load(sys.stdin.buffer)
    outcome: object
    try:
        with ExitStack() as stack:
            files = [(name, _received(size, stack.enter_context(tempfile.TemporaryFile()))) for name, size in job.files]
            outcome = reports = import_files(files, options)
        keep_rows_to_correct(reports)
    except Exception as error:
        outcome = Failure(_causes(error), traceback.format_exc())
    connection.close()
    pickle.dump(outcome, sys.stdout.buffer, pickle.HIGHEST_PROTOCOL)
    sys.stdout.buffer.flush()


def _received(size: int, file: IO[bytes]) -> IO[bytes]:
    while left := size - file.tell():
        if not file.write(sys.stdin.buffer.read(min(left, CHUNK_BYTES))):
            raise EOFError  # the server died while it sent the file, and a part must not pass for the whole
    return file


def _causes(error: BaseException | None) -> list[BaseException]:
    return [error, *_causes(error.__cause__)] if error else []


def _end_with(server: psutil.Process) -> None:
    """Exit once the server is gone, which rolls the import back and frees the write lock."""
    try:
        while server.is_running() and server.status() != psutil.STATUS_ZOMBIE:
            time.sleep(WATCH_SECONDS)
    finally:
        os._exit(1)
