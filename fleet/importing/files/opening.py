"""Telling what a file is by its content, whatever its name says."""

import re
from collections.abc import Callable, Generator
from typing import IO

from django.utils.translation import gettext as _

from fleet.importing import limits
from fleet.importing.files.decoding import chunks, encoding_of
from fleet.importing.files.delimited import delimited_sheet
from fleet.importing.files.sheet import Row, Sheet
from fleet.importing.files.workbook import XLS_START, ZIP_START, workbook_sheets
from fleet.importing.report import Report, UnreadableFileError

OTHER_FORMATS = {
    "PDF": rb"%PDF-",
    "RTF": rb"\{\\rtf",
    "PNG": rb"\x89PNG",
    "JPEG": rb"\xff\xd8\xff",
    "RAR": rb"Rar!",
    "7-Zip": rb"7z\xbc\xaf",
    "gzip": rb"\x1f\x8b",
    "DBF": rb"[\x03\x30\x83\xf5].[\x01-\x0c][\x01-\x1f]",
    "HTML": rb"(?i:\s*<(?:!doctype html|html|table|meta|head|body)\b)",
    "XML": rb"\s*<\?xml",
    "JSON": rb"\s*(?:\[\s*)?\{\s*\"",
}


def sheets_of(
    file: IO[bytes], encoding: str | None, known: Callable[[Row], int], report: Report
) -> Generator[Sheet, None, None]:
    size = file.seek(0, 2)
    limits.check_size(size)
    start = next(chunks(file), b"")
    if not start:
        raise UnreadableFileError(_("The file is empty."))
    for name, pattern in OTHER_FORMATS.items():
        if re.match(pattern, start.removeprefix(b"\xef\xbb\xbf")[:1000], re.DOTALL):
            message = _("This file is %(format)s, whatever its name. Save the table as XLSX or CSV and load that.")
            raise UnreadableFileError(message % {"format": name})
    if start.startswith((ZIP_START, XLS_START)):
        yield from workbook_sheets(file, size, report)
    else:
        yield delimited_sheet(file, encoding_of(file, encoding, report), known)
