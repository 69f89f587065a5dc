"""Tables written as CSV or XLSX, in the user's language, with every digit kept."""

import csv
import io
import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal
from functools import lru_cache
from itertools import chain, count, islice
from tempfile import TemporaryDirectory, TemporaryFile
from textwrap import wrap
from types import NoneType
from typing import IO, Any, Literal

from django.http import FileResponse
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from xlsxwriter import Workbook

from fleet.exporting.guard import guarded
from fleet.notation.numbers import editable_text

Format = Literal["csv", "xlsx"]
CONTENT_TYPES: dict[Format, str] = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
MOST_SHEET_ROWS = 2**20 - 1  # under the headings
FIRST_SHEET_DAY = date(1900, 3, 1)  # spreadsheets disagree on the days before it
TEXTS_REMEMBERED = 10_000
ROWS_MEASURED = 200  # for the columns' widths
NARROWEST, WIDEST = 10, 70
LINE_POINTS, MOST_LINES = 15, 8  # LibreOffice does not fit a row to its wrapped text
TEXT = "@"  # the number format under which typed digits stay text


@dataclass(frozen=True)
class OutputSheet:
    """A cell is None, a bool, a number, a date or an instant; anything else is written as its text."""

    name: str
    headings: Sequence[Any]
    rows: Iterable[Sequence[Any]]
    formats: Sequence[str | None] = ()  # a workbook's number format for each whole column, such as TEXT
    computed: bool = False  # a workbook then shows fractions to a few digits, though it holds them all


def download(name: str, file_format: Format, sheets: Sequence[OutputSheet]) -> FileResponse:
    """The file is whole before its first byte is sent, so a fault never leaves the user with part of a table."""
    file = TemporaryFile()  # noqa: SIM115 (the response closes it)
    if file_format == "csv":
        [sheet] = sheets
        write_csv(sheet, file)
    else:
        write_xlsx(sheets, file)
    file.seek(0)
    stem = _cut(_without(name, '<>:"|?*/%;').strip(". "), 100) or "relsite"
    filename = f"{stem}.{file_format}"
    return FileResponse(file, as_attachment=True, filename=filename, content_type=CONTENT_TYPES[file_format])


def write_csv(sheet: OutputSheet, file: IO[bytes]) -> None:
    """UTF-8 with the mark that Excel needs. Ukrainian has decimal commas, and so semicolons between cells."""
    text = io.TextIOWrapper(file, "utf-8-sig", newline="")
    writer = csv.writer(text, delimiter=";" if get_language() == "uk" else ",")
    writers = _CsvWriters()
    for row in chain([sheet.headings], sheet.rows):
        writer.writerow([writers[type(value)](value) for value in row])
    text.detach()


def write_xlsx(sheets: Iterable[OutputSheet], file: IO[bytes]) -> None:
    """A table with more rows than a sheet holds goes on in further sheets, each under the same headings."""
    options = {"constant_memory": True, "use_zip64": True}
    with TemporaryDirectory() as folder, Workbook(file, options | {"tmpdir": folder}) as workbook:
        book = _Book(workbook)
        for sheet in sheets:
            book.add(sheet)


def _answers() -> dict[bool | None, str]:
    return {True: _("yes"), False: _("no")}


class _CsvWriters(dict[type, Callable[[Any], str]]):
    """The function that writes each type of value. Most cells of a long list repeat, so each remembers its last."""

    def __missing__(self, sort: type) -> Callable[[Any], str]:
        zone = timezone.get_current_timezone()
        write: Callable[[Any], str]
        if sort in (bool, NoneType):
            write = (_answers() | {None: ""}).__getitem__
        elif issubclass(sort, datetime):  # not remembered: the two passes through a repeated hour compare equal
            write = lambda value: _instant_text(value.astimezone(zone) if value.tzinfo else value)  # noqa: E731
        else:
            write = lru_cache(TEXTS_REMEMBERED)(_number_text if issubclass(sort, int | float | Decimal) else _text)
        self[sort] = write
        return write


def _number_text(number: float | Decimal) -> str:
    if not math.isfinite(number):
        return ""
    return editable_text(number) if number % 1 else str(int(number))


def _text(value: Any) -> str:
    return guarded(str(value))


def _instant_text(local: datetime) -> str:
    """Only the second pass through the hour that the clocks repeat in autumn needs its offset."""
    return (local if local.fold else local.replace(tzinfo=None)).isoformat(" ")


def _without(name: str, forbidden: str) -> str:
    allowed = (each if each.isprintable() and each not in f"{forbidden}\\" else " " for each in str(name))
    return re.sub(" +", " ", "".join(allowed))


def _cut(name: str, length: int) -> str:
    """Windows and Excel count UTF-16 units."""
    return name.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore")


class _Exact(float):
    """XlsxWriter formats numbers to 16 digits, and a float may need 17 to come back the same."""

    def __format__(self, specification: str) -> str:
        return repr(float(self)).removesuffix(".0").upper()


class _Book:
    def __init__(self, workbook: Workbook) -> None:
        self.workbook, self.answers, self.zone = workbook, _answers(), timezone.get_current_timezone()
        day = "dd.mm.yyyy" if get_language() == "uk" else "yyyy-mm-dd"
        self.day, self.instant = (workbook.add_format({"num_format": each}) for each in (day, f"{day} hh:mm"))
        self.heading = workbook.add_format({"bold": True, "text_wrap": True, "valign": "top", "bottom": 1})
        self.wrapped = workbook.add_format({"text_wrap": True})
        # Each from the size beside it upwards.
        shown = [(1000, "#,##0"), (1, "0.000"), (0.001, "0.00000"), (0, "0.00E+00")]
        self.fractions = [(least, workbook.add_format({"num_format": each})) for least, each in shown]
        # A quote prefix keeps such text from becoming a formula when its cell is edited.
        self.quoted = workbook.add_format({"quote_prefix": True})

    def add(self, sheet: OutputSheet) -> None:
        rows = iter(sheet.rows)
        first = list(islice(rows, min(ROWS_MEASURED, MOST_SHEET_ROWS)))
        while True:
            page = self._page(sheet, first)
            for number, row in enumerate(islice(chain(first, rows), MOST_SHEET_ROWS), 1):
                self._write_row(page, number, row, sheet.computed)
            if not (first := list(islice(rows, min(ROWS_MEASURED, MOST_SHEET_ROWS)))):
                return

    def _page(self, sheet: OutputSheet, first_rows: list[Sequence[Any]]) -> Any:
        page = self.workbook.add_worksheet(self._free_name(sheet.name))
        page.freeze_panes(1, 0)
        page.repeat_rows(0)
        page.set_landscape()
        page.set_paper(9)  # A4
        page.fit_to_pages(1, 0)
        lines = 1
        for index, heading in enumerate(map(str, sheet.headings)):
            widths = [_width(row[index]) for row in first_rows if index < len(row)]
            widths += [NARROWEST, len(heading) // 2 + 2, *map(len, heading.split())]
            shown = sheet.formats[index] if index < len(sheet.formats) else None
            style = self.workbook.add_format({"num_format": shown}) if shown else None
            width = min(max(widths), WIDEST)
            page.set_column(index, index, width + 3, style)
            page.write_string(0, index, heading, self.heading)
            lines = max(lines, len(wrap(heading, width)))
        page.set_row(0, LINE_POINTS * lines)
        return page

    def _free_name(self, wanted: str) -> str:
        name = _without(wanted, "[]:*?/").strip("' ") or "1"
        taken = {"history", *(page.name.lower() for page in self.workbook.worksheets())}  # Excel keeps the first
        endings = chain([""], (f" ({number})" for number in count(2)))
        names = (_cut(name, 31 - len(ending)).rstrip("' ") + ending for ending in endings)
        return next(each for each in names if each.lower() not in taken)

    def _write_row(self, page: Any, number: int, row: Sequence[Any], computed: bool) -> None:
        longest = 0
        for index, value in enumerate(row):
            if value is None or value == "":
                continue
            if computed and isinstance(value, float) and math.isfinite(value) and (value % 1 or abs(value) >= 1000):
                style = next(style for least, style in self.fractions if abs(value) >= least)
                page.write_number(number, index, _Exact(value), style)
            else:
                self._write(page, number, index, value)
            if isinstance(value, str):
                longest = max(longest, len(value))
        if longest > WIDEST:
            page.set_row(number, LINE_POINTS * min(math.ceil(1.1 * longest / WIDEST), MOST_LINES))

    def _write(self, page: Any, row: int, column: int, value: Any) -> None:
        if isinstance(value, bool):
            page.write_string(row, column, self.answers[value])
        elif isinstance(value, int | float | Decimal):
            if math.isfinite(value):
                page.write_number(row, column, _Exact(value))
        elif isinstance(value, datetime):
            local = value.astimezone(self.zone) if value.tzinfo else value
            # No date cell holds these. Midnight would come back as a bare date, which means noon.
            if local.fold or local.microsecond or local.time() == time.min or local.date() < FIRST_SHEET_DAY:
                page.write_string(row, column, _instant_text(local))
            else:
                page.write_datetime(row, column, local.replace(tzinfo=None), self.instant)
        elif isinstance(value, date) and value >= FIRST_SHEET_DAY:
            page.write_datetime(row, column, value, self.day)
        else:
            text = str(value)
            style = self.quoted if guarded(text) != text else self.wrapped if len(text) > WIDEST else None
            page.write_string(row, column, text, style)


def _width(value: Any) -> int:
    if isinstance(value, date):
        return 16 if isinstance(value, datetime) else 10
    return min(len(str(value)), 12) if isinstance(value, float | Decimal) else len(str(value))
