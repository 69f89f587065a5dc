"""Importing the files of a request. A server hands large ones to a process of their own.

A process's threads share one core for Python code, so an import among them would slow every page. The memory that a
large file takes also goes back to the system when its process ends.
"""

import os
import pickle
import subprocess
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from itertools import pairwise
from typing import IO, Any

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.db import connection
from django.utils import translation
from django.utils.translation import gettext_lazy as _

from fleet import disk, waiting
from fleet.importing import limits, worker
from fleet.importing.files.decoding import chunks
from fleet.importing.files.workbook import python_command
from fleet.importing.load import import_files
from fleet.importing.report import Options, Report

LARGE_BYTES = 300_000  # smaller files take about as long to import as a process takes to start


class InterruptedImportError(waiting.NotSavedError):
    status, retry_seconds = 503, 60
    title = _("The import was interrupted")
    advice = _("The server may lack the memory for these files. Load them again, or in parts: nothing is stored twice.")


def import_uploads(uploads: Sequence["UploadedFile[Any]"], options: Options) -> list[Report]:
    files: list[tuple[str, Any]] = [(each.name or "", each) for each in uploads]
    sizes = [each.size or 0 for each in uploads]
    if not waiting.has_client() or sum(sizes) < LARGE_BYTES or max(sizes) > limits.MOST_BYTES:  # the last is refused
        return import_files(files, options)
    database = connection.settings_dict | {"OPTIONS": connection.settings_dict["OPTIONS"] | {"pool": False}}
    listed = [(name, size) for (name, _file), size in zip(files, sizes, strict=True)]
    job = worker.Job(os.getpid(), database, settings.TIME_ZONE, translation.get_language(), listed)
    outcome = _run(job, options, [file for _name, file in files])
    if not isinstance(outcome, worker.Failure):
        return outcome
    for error, cause in pairwise(outcome.errors):
        error.__cause__ = cause
    outcome.errors[0].add_note(outcome.trace)
    disk.recognise(outcome.errors[0])  # or this process would not know that the disk is full
    raise outcome.errors[0]


def _run(job: worker.Job, options: Options, files: list[IO[bytes]]) -> list[Report] | worker.Failure:
    command, pipe = python_command(worker.__name__), subprocess.PIPE
    with (
        subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL) as process,
        ThreadPoolExecutor(1) as thread,
    ):
        try:
            exchange = thread.submit(_exchange, process, job, options, files)
            while wait([exchange], worker.WATCH_SECONDS).not_done:
                if options.dry_run:
                    waiting.stop_if_abandoned()
            return exchange.result()
        finally:
            process.kill()


def _exchange(
    process: subprocess.Popen[bytes], job: worker.Job, options: Options, files: list[IO[bytes]]
) -> list[Report] | worker.Failure:
    assert process.stdin
    assert process.stdout
    with suppress(OSError), process.stdin:  # if the process is gone, its silence says so
        process.stdin.writelines([pickle.dumps(job), pickle.dumps(options)])
        for file in files:
            process.stdin.writelines(chunks(file))
    try:
        return pickle.load(process.stdout)
    except (EOFError, pickle.UnpicklingError) as error:
        raise InterruptedImportError from error
