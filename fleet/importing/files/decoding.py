"""Telling a text file's encoding."""

import codecs
import re
from collections.abc import Iterator
from typing import IO

from django.utils.translation import gettext as _

from fleet.importing.files.readers.code_pages import CODE_PAGES, SAMPLE_BYTES, likeliest_code_page, sample_of
from fleet.importing.report import Report, UnreadableFileError

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
ENCODINGS = ("utf-8", *CODE_PAGES)
CHUNK_BYTES = 2**20
CONTROLS = re.compile(rb"[\x01-\x08\x0e-\x19]")


def encoding_of(file: IO[bytes], chosen: str | None, report: Report) -> str:
    start = next(chunks(file))
    if marked := next((name for mark, name in MARKS.items() if start.startswith(mark)), None):
        return marked
    even_zeros, odd_zeros = start[::2].count(0), start[1::2].count(0)
    if abs(even_zeros - odd_zeros) > len(start) / 20:
        return "utf-16-be" if even_zeros > odd_zeros else "utf-16-le"
    if 0 in start.rstrip(b"\0") or len(CONTROLS.findall(start)) > len(start) / 20:
        raise UnreadableFileError(_("This is not a text file or a workbook. Save the table as CSV or XLSX."))
    if chosen:
        return chosen
    decoder, sample, sound, broken = codecs.getincrementaldecoder("utf-8")("replace"), b"", 0, 0
    for chunk in chunks(file):
        text = decoder.decode(chunk)
        broken += text.count("\ufffd")
        sound += len(text) - len(text.encode("ascii", "ignore"))
        if len(sample) < SAMPLE_BYTES and not chunk.isascii():
            sample += sample_of(chunk) + b" "
    if not broken or sound > 3 * broken:
        return "utf-8"  # if a few bytes are broken, reading refuses the file
    guess = likeliest_code_page(sample)
    note_guess(guess, report)
    return guess


def note_guess(encoding: str, report: Report) -> None:
    message = _("The file does not name its encoding and was read as %(encoding)s. Check that its words look right.")
    report.note("encoding_guessed", message % {"encoding": encoding})


def chunks(file: IO[bytes]) -> Iterator[bytes]:
    file.seek(0)
    while chunk := file.read(CHUNK_BYTES):
        yield chunk
