"""Telling what a file is by its content, whatever its name says."""

import codecs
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
    "JSON": rb"\s*(?:\[\s*)?\{\s*\"",
}
# Which module of `readers` takes a file that begins so. The first that fits decides, and any other file is text.
READERS = (
    ("workbooks", re.escape(ZIP_START) + b"|" + re.escape(XLS_START)),
    ("dbase", rb"[\x03\x30\x31\x32\x83\x8b\xf5].[\x00-\x0c][\x00-\x1f].{3}\x00.{35}[CNFDLMITYBV]"),
    ("web_page", rb"(?i:\s*(?:[\w-]+:[^\n]*\n(?:[ \t][^\n]*\n)*){0,20}MIME-Version:)"),
    ("spreadsheet_xml", rb"\s*(?:<[?!][^>]*>\s*)*<(?:\w+:)?Workbook\b"),
    (
        "web_page",
        rb"(?i:\s*<.*?(?<=<)(?:!doctype html|html|table|meta|head|body|style)\b|\s*<(?:div|p|h\d|center|font|b)\b)",
    ),
    ("spreadsheet_xml", rb"\s*<\?xml"),
)


def sheets_of(
    file: IO[bytes], encoding: str | None, known: Callable[[Row], int], report: Report
) -> Generator[Sheet, None, None]:
    size = file.seek(0, 2)
    limits.check_size(size)
    start = next(chunks(file), b"")
    if not start:
        raise UnreadableFileError(_("The file is empty."))
    start = start[:4000].removeprefix(codecs.BOM_UTF8)
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        start = start.decode("utf-16", "ignore").encode()
    for name, pattern in OTHER_FORMATS.items():
        if re.match(pattern, start, re.DOTALL):
            message = _("This file is %(format)s, whatever its name. Save the table as XLSX or CSV and load that.")
            raise UnreadableFileError(message % {"format": name})
    if reader := next((name for name, pattern in READERS if re.match(pattern, start, re.DOTALL)), None):
        yield from workbook_sheets(file, size, reader, encoding or "", report)
    else:
        yield delimited_sheet(file, encoding_of(file, encoding, report), known)
