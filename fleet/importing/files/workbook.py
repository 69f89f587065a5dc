"""The sheets of any file but plain text, read by a process that is held to a memory and a time limit."""

import pickle
import subprocess
import sys
import threading
import time
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

import psutil
from django.utils.translation import gettext as _

from fleet.importing import limits
from fleet.importing.files.decoding import chunks, note_guess
from fleet.importing.files.readers import process
from fleet.importing.files.sheet import Row, Sheet
from fleet.importing.report import Report, UnreadableFileError

ZIP_START, XLS_START = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
PROJECT = Path(__file__).parents[3]
WORKBOOK_PARTS = frozenset({"xl/workbook.xml", "xl/workbook.bin", "content.xml"})
MOST_PARTS = 5000
# What a workbook may use grows with what it really holds, so a small one that declares a vast sheet is stopped early.
BASE_MEMORY, MEMORY_PER_BYTE = 300 * limits.MEGABYTE, 12
BASE_SECONDS, SECONDS_PER_MEGABYTE = 20, 2  # of processor time


def workbook_sheets(file: IO[bytes], size: int, reader: str, encoding: str, report: Report) -> Iterator[Sheet]:
    """`reader` names a module of `readers`. A sheet's rows can be read until the next sheet is asked for."""
    if next(chunks(file)).startswith(ZIP_START):
        size = _unpacked_size(file)
    with _reading(file, size, reader, encoding) as output:
        stream = _Stream(output)
        while stream.topic == "note":
            _note(report, *stream.content)
            stream.advance()
        limits.check_sheets(stream.content)
        stream.advance()
        row_count = 0
        while stream.topic == "sheet":
            sheet = Sheet(rows=stream.rows(), **stream.content)
            row_count += sheet.row_count
            limits.check_rows(row_count)
            stream.advance()
            yield sheet
            while stream.topic == "rows":
                stream.advance()


def _unpacked_size(file: IO[bytes]) -> int:
    try:
        # The archive's last record gives its count of parts, which is checked before a list of them is made.
        file.seek(max(0, file.seek(0, 2) - 2**17))
        last_record = file.read().rpartition(b"PK\x05\x06")[2]
        if int.from_bytes(last_record[8:12], "little") > 200 * MOST_PARTS:
            raise zipfile.BadZipFile
        parts = zipfile.ZipFile(file).infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError) as error:
        raise UnreadableFileError(_refusal("damaged")) from error
    if any(part.flag_bits & 1 for part in parts) or any(part.filename == "encrypted-package" for part in parts):
        raise UnreadableFileError(_refusal("password"))
    if not WORKBOOK_PARTS & {part.filename.lower().replace("\\", "/") for part in parts}:
        raise UnreadableFileError(_("This is an archive or a document, not a workbook. Load the table itself."))
    size = sum(part.file_size for part in parts)
    limits.check_unpacked_size(size)
    return size


def _note(report: Report, code: str, detail: str) -> None:
    if code == "encoding_guessed":
        note_guess(detail, report)
    elif code == "memos_not_read":
        message = _("A DBF table keeps its memo fields in another file, so these were not read: %(columns)s.")
        report.note("memos_not_read", message % {"columns": detail})
    else:
        report.note("formula_errors", _("Cells in which a formula gives an error, such as #N/A, were read as blank."))


def _refusal(cause: str) -> str:
    return {
        "password": _("The workbook is protected by a password. Save it without one and load it again."),
        "memory": _(
            "The workbook is damaged, or a sheet spans far more cells than it holds. "
            "Copy the table alone into a new workbook, or save it as CSV."
        ),
        "damaged": _(
            "The workbook is cut off or damaged, or is no workbook. Open it in a spreadsheet and save it again."
        ),
        "cut": _("The file is cut off before the end of its table. Export it again."),
        "no_table": _(
            "This web page holds no table. If a spreadsheet saved it with a folder of files, save it as XLSX instead."
        ),
        "other_xml": _("This XML file is not a spreadsheet. Save the table as XLSX or CSV and load that."),
        "entities": _("This XML file has a DOCTYPE, which is not read for safety. Save the table as XLSX or CSV."),
    }[cause]


class _Stream:
    def __init__(self, output: IO[bytes]) -> None:
        self.output, self.topic = output, ""
        self.content: Any = None
        self.advance()

    def advance(self) -> None:
        try:
            self.topic, self.content = pickle.load(self.output)
        except (EOFError, pickle.UnpicklingError):
            self.topic, self.content = "refused", "memory"  # the reader was stopped, or aborted
        if self.topic == "refused":
            raise UnreadableFileError(_refusal(self.content))

    def rows(self) -> Iterator[Row]:
        while self.topic == "rows":
            yield from self.content
            self.advance()


def python_command(module: str, *arguments: str) -> list[str]:
    """Return the command that runs a module's `main` from this copy of the program, whatever the working folder."""
    start = f"import sys; sys.path.insert(0, sys.argv[1]); from {module} import main; main(*sys.argv[2:])"
    return [sys.executable, "-P", "-c", start, str(PROJECT), *arguments]


@contextmanager
def _reading(file: IO[bytes], size: int, name: str, encoding: str) -> Iterator[IO[bytes]]:
    memory, seconds = BASE_MEMORY + MEMORY_PER_BYTE * size, BASE_SECONDS + SECONDS_PER_MEGABYTE * size / limits.MEGABYTE
    command = python_command(process.__name__, name, str(memory), str(limits.MOST_COLUMNS), encoding)
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as reader:
        assert reader.stdin
        assert reader.stdout
        threading.Thread(target=_watch, args=(reader, memory, seconds), daemon=True).start()
        try:
            with suppress(OSError), reader.stdin:  # if the reader is gone, its silence says so
                reader.stdin.writelines(chunks(file))
            yield reader.stdout
        finally:
            reader.kill()


def _watch(reader: subprocess.Popen[bytes], memory: int, seconds: float) -> None:
    with suppress(psutil.Error):
        started = psutil.Process(reader.pid)
        while reader.returncode is None:
            # On Windows a virtual environment's python.exe only starts the real one.
            for each in [started, *(started.children() if sys.platform == "win32" else ())]:
                if each.memory_info().rss > memory or sum(each.cpu_times()[:2]) > seconds:
                    each.kill()
            time.sleep(0.05)
