"""The process that reads a workbook: its bytes come on standard input, and pickled messages go to standard output.

A damaged or hostile workbook can make calamine abort or ask for terabytes, and a process of its own is the only
thing that survives that. It starts in a few milliseconds, since it uses nothing of Relsite.

The messages are ("errors", None) if formulas give errors that cannot be located; ("sheets", count); for each sheet
("sheet", facts) and its ("rows", rows); and ("end", None). At any point ("refused", cause) may end them.
"""

import io
import pickle
import re
import sys
import zipfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from itertools import islice
from typing import Any
from xml.parsers import expat

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

Areas = list[tuple[tuple[int, int], tuple[int, int]]]  # the first and the last cell of each, as a row and a column
Errors = dict[int, dict[int, str]]  # by row and column

ROWS_AT_ONCE = 5000
ODS_TABLE = "urn:oasis:names:tc:opendocument:xmlns:table:1.0 "  # as expat puts it before a name
# calamine reads a formula's error as a blank cell. These turn it into text, which is then refused like any other.
ERRORS_AS_TEXT = (
    (b' t="e"', re.compile(rb'(<(?:\w+:)?c [^<>]*?) t="e"'), rb'\1 t="str"'),
    (b'value-type="error"', re.compile(rb'(?: office:string-value="")? calcext:value-type="error"'), b""),
    (b"</f>", re.compile(rb'(<c (?:(?!t=)[^<>])*)>(<f[^<>]*>[^<>]*</f>)(?:<v ?/>|<v></v>)?</c>'),
     rb'\1 t="str">\2<v>#FORMULA!</v></c>'),
)  # fmt: skip
XLS_ERROR = re.compile(
    rb"\x05\x02\x08\x00.{6}[\x00\x07\x0f\x17\x1d\x24\x2a]\x01|\x06\x00.\x00.{6}\x02\x00.\x00{3}\xff\xff", re.S
)
# calamine knows of passwords, but loses that cause while it tries one format after another.
XLS_PASSWORD = re.compile(
    rb"\x09\x08\x10\x00\x00\x06\x05\x00.{12}(?:\x86\x00\x00\x00)?\x2f\x00|" + "EncryptedPackage".encode("utf-16-le"),
    re.S,
)
XLS_EPOCH = re.compile(rb"\x22\x00\x02\x00([\x00\x01])\x00")  # the record comes before any cell that could look like it
XML_1904 = re.compile(rb'date1904="(?:1|true)"|null-date [^<>]*"1904-')


def messages(data: bytes, most_columns: int) -> Iterator[tuple[str, Any]]:
    merged: dict[str, Areas] = {}
    errors: dict[str, Errors] = {}
    if data.startswith(b"PK"):
        data, from_1904 = _unpacked(data)
        merged = _merged_in_ods(data)
    else:
        if XLS_PASSWORD.search(data):
            raise PasswordError
        from_1904 = bool((epoch := XLS_EPOCH.search(data)) and epoch[1] == b"\x01")
        try:
            errors = _errors_in_xls(data) if XLS_ERROR.search(data) else {}
        except Exception:  # xlrd refuses some odd files that calamine reads
            yield "errors", None
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    yield "sheets", len(book.sheets_metadata)
    for place, about in enumerate(book.sheets_metadata):
        if about.typ != SheetTypeEnum.WorkSheet or not (sheet := book.get_sheet_by_index(place)).end:
            continue
        facts = {
            "name": about.name,
            "row_count": sheet.end[0] + 1,
            "epoch": "1904" if from_1904 else "1900",
            "merged": sheet.merged_cell_ranges or merged.get(about.name, []),
            "hidden": about.visible != SheetVisibleEnum.Visible,
        }
        yield "sheet", facts
        rows = _rows(sheet, errors.get(about.name, {}), from_1904, most_columns + 1)
        while some := list(islice(rows, ROWS_AT_ONCE)):
            yield "rows", some
    yield "end", None


def _unpacked(data: bytes) -> tuple[bytes, bool]:
    """The archive stored plain, which proves every part's size and checksum; and whether days count from 1904."""
    plain, from_1904 = io.BytesIO(), False
    with zipfile.ZipFile(io.BytesIO(data)) as packed, zipfile.ZipFile(plain, "w") as unpacked:
        for name in dict.fromkeys(packed.namelist()):
            part = packed.read(name)
            if name == "META-INF/manifest.xml" and b"encryption-data" in part:
                raise PasswordError
            if name.endswith(("workbook.xml", "content.xml")):
                from_1904 |= b"1904" in part and bool(XML_1904.search(part))
            for sign, pattern, text in ERRORS_AS_TEXT:
                if name.endswith(".xml") and sign in part:
                    part = pattern.sub(text, part)
            unpacked.writestr(name, part)
    return plain.getvalue(), from_1904


def _merged_in_ods(data: bytes) -> dict[str, Areas]:
    """By sheet. calamine gives the merged cells of the other formats only."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        content = archive.read("content.xml") if "content.xml" in archive.namelist() else b""
    areas: dict[str, Areas] = defaultdict(list)
    sheet, row, next_row, column = "", 0, 0, 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal sheet, row, next_row, column

        def count(what: str) -> int:
            return int(attributes.get(f"{ODS_TABLE}number-{what}", 1))

        name = tag.removeprefix(ODS_TABLE)
        if name == "table":
            sheet, next_row = attributes.get(f"{ODS_TABLE}name", ""), 0
        elif name == "table-row":
            row, next_row, column = next_row, next_row + count("rows-repeated"), 0
        elif name in ("table-cell", "covered-table-cell"):
            last = (row + count("rows-spanned") - 1, column + count("columns-spanned") - 1)
            if last != (row, column):
                areas[sheet].append(((row, column), last))
            column += count("columns-repeated")

    if b"-spanned" in content:
        parser = expat.ParserCreate(namespace_separator=" ")
        parser.StartElementHandler = start
        parser.Parse(content, True)
    return areas


def _errors_in_xls(data: bytes) -> dict[str, Errors]:
    """By sheet. In a binary file they cannot be turned into text beforehand, so a second reader finds them."""
    import xlrd  # few files need it, and it would double the time that this process takes to start

    errors: dict[str, Errors] = defaultdict(lambda: defaultdict(dict))
    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), on_demand=True, ragged_rows=True)
    for sheet in book:
        for row in range(sheet.nrows):
            for column, sort in enumerate(sheet.row_types(row)):
                if sort == xlrd.XL_CELL_ERROR:
                    errors[sheet.name][row][column] = xlrd.error_text_from_code[sheet.cell_value(row, column)]
        book.unload_sheet(sheet.name)
    return errors


def _rows(sheet: CalamineSheet, errors: Errors, from_1904: bool, width: int) -> Iterator[list[str | float]]:
    left = sheet.start[1] if sheet.start else 0
    margin: list[str | float] = [""] * min(width, left)
    timed = _columns_with_times(sheet)
    for number, row in enumerate(sheet.iter_rows()):
        for column, text in errors.get(number, {}).items():
            row[column - left] = text
        if row.count("") == len(row):
            yield []
            continue
        cells = margin + [
            value if type(value) is str else _cell(value, at in timed, from_1904)
            for at, value in enumerate(row[:width])
        ]
        yield cells if len(cells) < width else [*cells[: width - 1], "…" * any([*cells[width - 1 :], *row[width:]])]


def _columns_with_times(sheet: CalamineSheet) -> set[int]:
    """A whole number of days is a bare date or a midnight. Where most of a column has times, it is a midnight."""
    lead: Counter[int] = Counter()
    for row in islice(sheet.iter_rows(), 20_000):
        for at, value in enumerate(row[:1000]):
            if isinstance(value, date):
                lead[at] += 1 if isinstance(value, datetime) else -1
    return {at for at, count in lead.items() if count >= 0}


def _cell(value: Any, timed: bool, from_1904: bool) -> str | float:
    """Everything but a fraction, as text that can be read in one way only."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return str(int(value)) if abs(value) < 2**53 and value == int(value) else float(value)
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    elif isinstance(value, date):
        moment = value if isinstance(value, datetime) else datetime.combine(value, time.min)
        if value.year != (1904 if from_1904 else 1900):
            moment = min(moment, datetime(9999, 1, 1)) + timedelta(milliseconds=500)
            return moment.isoformat(" ", "seconds") if timed or isinstance(value, datetime) else value.isoformat()
        # More than 24 hours in a cell formatted as h:mm. Excel holds that 1900 had a 29 February.
        value = moment - (datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 31 if value.month < 3 else 30))
    seconds = round(value.total_seconds())
    return f"{'-' * (seconds < 0)}{abs(seconds) // 3600}:{abs(seconds) // 60 % 60:02}:{abs(seconds) % 60:02}"


def main(most_memory: int, most_columns: int) -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):  # where this fails, as on Windows, the parent's watch still holds
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_DATA, (most_memory, most_memory))
    try:
        for message in messages(sys.stdin.buffer.read(), most_columns):
            pickle.dump(message, sys.stdout.buffer)
    except BaseException as error:  # a panic in calamine is no Exception
        vast = isinstance(error, MemoryError) or "limit exceeded" in str(error)
        cause = "password" if isinstance(error, PasswordError) else "memory" if vast else ""
        pickle.dump(("refused", cause), sys.stdout.buffer)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
