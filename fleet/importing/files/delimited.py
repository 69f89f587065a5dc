"""A text file whose cells are parted by a separator."""

import codecs
import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import IO

from django.utils.translation import gettext as _

from fleet.importing import limits
from fleet.importing.files.decoding import CHUNK_BYTES, chunks
from fleet.importing.files.sheet import Row, Sheet
from fleet.importing.report import RowError, UnreadableFileError

SEPARATORS = ",;\t|^~:#¦ "  # a tie goes to the first
NAMED_SEPARATOR = re.compile(r'"?sep=([^"\r\n]?)"?[,;\t ]*[\r\n]*', re.IGNORECASE)
LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
ROWS_TRIED = limits.MOST_TITLE_ROWS + 20


def delimited_sheet(file: IO[bytes], encoding: str, known: Callable[[Row], int]) -> Sheet:
    """`known` counts the headings in a row: the separator is the one that gives the most."""
    line_count = _count_lines(file)
    top = list(islice(filter(str.strip, _lines(file, encoding)), 10 * ROWS_TRIED))
    if not top:
        raise UnreadableFileError(_("The file is empty."))
    named = NAMED_SEPARATOR.fullmatch(next(_lines(file, encoding)))
    hidden = 1 if named else 0  # a spreadsheet does not show that line
    separator = (named and named[1]) or max(SEPARATORS, key=lambda each: _fit(top[hidden:], each, known))
    return Sheet("", _rows(islice(_lines(file, encoding), hidden, None), separator), line_count, separator)


def _count_lines(file: IO[bytes]) -> int:
    feeds = returns = 0
    for chunk in chunks(file):
        if len(chunk) == CHUNK_BYTES and b"\n" not in chunk and b"\r" not in chunk:
            raise UnreadableFileError(_("A line of this file is over a megabyte long, so it is not a table."))
        feeds, returns = feeds + chunk.count(b"\n"), returns + chunk.count(b"\r")
        limits.check_rows(max(feeds, returns))
    return max(feeds, returns) + 1


def _lines(file: IO[bytes], encoding: str) -> Iterator[str]:
    return chain.from_iterable(_lines_by_chunk(file, encoding))


def _lines_by_chunk(file: IO[bytes], encoding: str) -> Iterator[list[str]]:
    rest = ""
    try:
        for text in codecs.iterdecode(chunks(file), encoding):
            *lines, rest = LINE.findall(rest + text)
            yield lines
    except UnicodeError as error:
        message = _("The file is cut off or damaged: part of it is not %(encoding)s text.")
        raise UnreadableFileError(message % {"encoding": encoding}) from error
    yield [rest]


def _rows(lines: Iterator[str], separator: str) -> Iterator[Row]:
    # Blanks after a closing quote are harmless, but a strict reader would refuse them.
    mark = re.escape(separator)
    blanks = re.compile(rf'(?<=[^"{mark}])("(?:"")*) +(?=[{mark}\r\n]|$)')
    lines = (blanks.sub(r"\1", line) if '" ' in line else line for line in lines)
    count = 0
    try:
        for row in csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True):
            count += 1
            yield row
    except csv.Error as error:
        message = _("A quotation mark in this row is not closed where it should be, or a cell is far too long.")
        raise UnreadableFileError(RowError(count + 1, None, message)) from error


def _fit(lines: list[str], separator: str, known: Callable[[Row], int]) -> tuple[bool, int, int]:
    """Whether the rows are as wide as each other, then the headings that are known, then the width."""
    rows: list[Row] = []
    with suppress(UnreadableFileError):
        for row in islice(_rows(iter(lines), separator), ROWS_TRIED):
            rows.append(row[: limits.MOST_COLUMNS + 1])
    widths = Counter(len(row) for row in rows if row)
    usual = separator in SEPARATORS[:4]
    if not widths or (not usual and (len(widths) > 1 or max(widths) == 1)):
        return False, 0, 0  # spaces and colons part the words of any text, but never evenly
    wide = widths.most_common(1)[0][0]
    headings = max(map(known, rows[: limits.MOST_TITLE_ROWS]))
    return headings > 1 or (usual and wide > 1), headings, wide if usual else 0
