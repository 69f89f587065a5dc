"""A delimited text file as a table: its headings, and its cells by column."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from django.utils.translation import gettext as _

from fleet.importing import headings
from fleet.importing.report import Report, RowError, UnreadableFileError, listing
from fleet.notation.numbers import number_text

MOST_BYTES = 100 * 2**20
MOST_ROWS = 1_000_000
MOST_COLUMNS = 200
MOST_TITLE_ROWS = 30
SEPARATORS = ",;\t|"
TOTAL = re.compile(r"(grand total|totals?|sum|разом|всього|усього|итого|всего):?", re.IGNORECASE)
INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff\x00\x1a]")


@dataclass
class Table:
    separator: str
    heading_row: int
    headings: list[str]
    cells: list[list[str]]  # by column
    rows: list[int] = field(default_factory=list)  # each row's number, as a spreadsheet shows it
    errors: list[RowError] = field(default_factory=list)  # rows that could not be split into these columns


def check_size(size: int) -> None:
    if size > MOST_BYTES:
        message = _("The file is larger than %(limit)s MB. Split it into several.")
        raise UnreadableFileError(message % {"limit": MOST_BYTES // 2**20})


def read_table(data: bytes, encoding: str, report: Report) -> Table:
    if max(data.count(b"\n"), data.count(b"\r")) > MOST_ROWS + MOST_TITLE_ROWS:
        message = _("The file has more than %(limit)s lines. Split it into several.")
        raise UnreadableFileError(message % {"limit": number_text(MOST_ROWS)})
    try:
        table = _find_headings(data, encoding)
        _fill(table, _rows(data, encoding, table.separator), report)
    except UnicodeError as error:
        message = _("The file is cut off or damaged: part of it is not %(encoding)s text.")
        raise UnreadableFileError(message % {"encoding": encoding}) from error
    return table


def _rows(data: bytes, encoding: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    text = io.TextIOWrapper(io.BytesIO(data), encoding, newline="")
    if not re.fullmatch(r'"?sep=.?"?\s*', text.readline(), re.IGNORECASE):  # a spreadsheet hides this line
        text.seek(0)
    number = 0
    try:
        # Blanks after a closing quote are harmless, but a strict reader would refuse them.
        lines = (re.sub(r'" +(?=[,;\t|\r\n]|$)', '"', line) if '" ' in line else line for line in text)
        for number, row in enumerate(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True), 1):
            yield number, row
    except csv.Error as error:
        message = _("A quotation mark in this row is not closed where it should be, or a cell is far too long.")
        raise UnreadableFileError(RowError(number + 1, None, message)) from error


def _find_headings(data: bytes, encoding: str) -> Table:
    """The separator and the row, near the top, that give the most known headings."""
    best, best_score, unreadable = None, (0, 0), None
    for separator in SEPARATORS:
        try:
            for number, row in islice(_rows(data, encoding, separator), MOST_TITLE_ROWS):
                cells = [_clean(cell) for cell in row[: MOST_COLUMNS + 1]]
                score = (headings.recognised([cell[:100] for cell in cells]), len(cells))
                if score[0] and score > best_score:
                    best, best_score = Table(separator, number, cells, [[] for _cell in cells]), score
        except UnreadableFileError as error:
            unreadable = unreadable or error
    if best is None:
        raise unreadable or UnreadableFileError(
            _("No row of known headings was found. The first row must name the columns, such as number, date, run_km.")
        )
    if len(best.headings) > MOST_COLUMNS:
        raise UnreadableFileError(_("The file has more than %(limit)s columns.") % {"limit": MOST_COLUMNS})
    return best


def _fill(table: Table, rows: Iterator[tuple[int, list[str]]], report: Report) -> None:
    width = len(table.headings)
    cleaned: dict[str, str] = {}  # equal cells share one string, which is most of a big file's memory
    passed_over, short_rows = [], []
    for number, row in islice(rows, table.heading_row, None):
        cells = [cleaned.get(cell) or cleaned.setdefault(cell, _clean(cell)) for cell in row]
        if not any(cells):
            continue
        if cells == table.headings or TOTAL.fullmatch(next(filter(None, cells))):
            passed_over.append(str(number))
        elif any(cells[width:]):
            message = _(
                "This row has more cells than there are headings. Put quotes around a value that holds “%(mark)s”."
            )
            table.errors.append(RowError(number, None, message % {"mark": table.separator}))
        else:
            if len(cells) < width:
                short_rows.append(number)
                cells += [""] * (width - len(cells))
            table.rows.append(number)
            for column, cell in zip(table.cells, cells, strict=False):
                column.append(cell)
    # Some programs leave out blank cells at a row's end. If only the last row lacks some, the file was cut.
    if len(table.rows) > 1 and short_rows == table.rows[-1:]:
        message = _("The last row has fewer cells than the others, so the file may be cut off.")
        table.errors.append(RowError(table.rows.pop(), None, message))
        for column in table.cells:
            column.pop()
    if not table.rows and not table.errors:
        report.note("no_rows", _("The file has headings, but no rows under them."))
    if passed_over:
        message = _("Rows of totals or repeated headings were passed over: %(rows)s.")
        report.note("rows_passed_over", message % {"rows": listing(passed_over)})


def _clean(cell: str) -> str:
    text = INVISIBLE.sub("", cell).replace("\u00a0", " ").strip()
    # ="00123" is how exports keep a spreadsheet from dropping leading zeros.
    return text[2:-1] if text.startswith('="') and text.endswith('"') and text.count('"') == 2 else text
