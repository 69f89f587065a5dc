"""Telling a text file's encoding."""

import codecs
import re

from django.utils.translation import gettext as _

from fleet.importing.report import Report, UnreadableFileError

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
CODE_PAGES = ("windows-1251", "cp866", "koi8-u", "windows-1252")  # a tie goes to the first
ENCODINGS = ("utf-8", *CODE_PAGES)
WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
SAMPLE_BYTES = 100_000
COMMON_LETTERS = frozenset("оаеиінтрсвлкудмп")
CYRILLIC_WORD = re.compile(r"[А-ЯЁЄІЇҐ]?[а-яёєіїґ]+|[А-ЯЁЄІЇҐ]+")
ACCENTED_WORD = re.compile(r"(?=.*[a-zA-Z])[a-zA-ZÀ-ÖØ-öø-ÿ]+")


def encoding_of(data: bytes, chosen: str | None, report: Report) -> str:
    if not data.strip():
        raise UnreadableFileError(_("The file is empty."))
    if data.startswith(WORKBOOK_STARTS):
        raise UnreadableFileError(_("This is a workbook or an archive. Save the sheet as CSV and load that."))
    if marked := next((name for mark, name in MARKS.items() if data.startswith(mark)), None):
        return marked
    start = data[:SAMPLE_BYTES]
    even_zeros, odd_zeros = start[::2].count(0), start[1::2].count(0)
    if abs(even_zeros - odd_zeros) > len(start) / 20:
        return "utf-16-be" if even_zeros > odd_zeros else "utf-16-le"
    if even_zeros or odd_zeros:
        raise UnreadableFileError(_("This is not a text file. Save the table as CSV and load that."))
    if chosen:
        return chosen
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    if not broken or len(text) - len(text.encode("ascii", "ignore")) > 3 * broken:
        return "utf-8"  # if a few bytes are broken, reading refuses the file
    sample = b" ".join(re.findall(rb"[A-Za-z]{0,30}[\x80-\xff][A-Za-z\x80-\xff]*", data))[:SAMPLE_BYTES]
    guess = max(CODE_PAGES, key=lambda page: _likeness(sample.decode(page, "replace")))
    message = _("The file does not name its encoding and was read as %(encoding)s. Check that its words look right.")
    report.note("encoding_guessed", message % {"encoding": guess})
    return guess


def _likeness(text: str) -> float:
    """How much the non-ASCII parts of `text` look like words. A wrong code page gives odd letters and cases."""
    score = 0.0
    for word in text.split():
        if CYRILLIC_WORD.fullmatch(word):
            weight = 0.8 if word.isupper() else 1
            score += weight * sum(1 if letter in COMMON_LETTERS else 0.3 for letter in word.lower())
        elif ACCENTED_WORD.fullmatch(word) and 2 * (accents := sum(not c.isascii() for c in word)) <= len(word):
            score += accents
    return score
