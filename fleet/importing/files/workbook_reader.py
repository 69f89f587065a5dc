"""The process that reads a workbook: its bytes come on standard input, and pickled messages go to standard output.

A damaged or hostile workbook can make calamine abort or ask for terabytes, and a process of its own is the only
thing that survives that. It starts in a few milliseconds, since it uses nothing of Relsite.

The messages are ("sheet", facts), ("rows", rows), ("errors", None) and, last, ("end", None) or ("refused", cause).
"""

import io
import pickle
import re
import sys
import zipfile
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from itertools import islice
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

ROWS_AT_ONCE = 5000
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


def messages(data: bytes, most_columns: int, most_sheets: int) -> Iterator[tuple[str, Any]]:
    if data.startswith(b"PK"):
        data, from_1904 = _unpacked(data)
    else:
        if XLS_PASSWORD.search(data):
            raise PasswordError
        from_1904 = bool((epoch := XLS_EPOCH.search(data)) and epoch[1] == b"\x01")
        if XLS_ERROR.search(data):
            yield "errors", None
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    if len(book.sheets_metadata) > most_sheets:
        yield "refused", "sheets"
        return
    for place, about in enumerate(book.sheets_metadata):
        if about.typ != SheetTypeEnum.WorkSheet or not (sheet := book.get_sheet_by_index(place)).end:
            continue
        facts = {
            "name": about.name,
            "row_count": sheet.end[0] + 1,
            "epoch": "1904" if from_1904 else "1900",
            "merged": sheet.merged_cell_ranges or [],
            "hidden": about.visible != SheetVisibleEnum.Visible,
        }
        yield "sheet", facts
        rows = _rows(sheet, from_1904, most_columns + 1)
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


def _rows(sheet: CalamineSheet, from_1904: bool, width: int) -> Iterator[list[str | float]]:
    margin: list[str | float] = [""] * min(width, sheet.start[1] if sheet.start else 0)
    timed = _columns_with_times(sheet)
    for row in sheet.iter_rows():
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


def main(most_memory: int, most_columns: int, most_sheets: int) -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):  # where this fails, as on Windows, the parent's watch still holds
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_DATA, (most_memory, most_memory))
    try:
        for message in messages(sys.stdin.buffer.read(), most_columns, most_sheets):
            pickle.dump(message, sys.stdout.buffer)
    except BaseException as error:  # a panic in calamine is no Exception
        vast = isinstance(error, MemoryError) or "limit exceeded" in str(error)
        cause = "password" if isinstance(error, PasswordError) else "memory" if vast else ""
        pickle.dump(("refused", cause), sys.stdout.buffer)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
