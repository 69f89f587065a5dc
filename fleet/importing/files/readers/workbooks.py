"""An XLSX, XLSB, XLS or ODS workbook, read by calamine once what it would misread has been put right."""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from datetime import time
from itertools import islice
from xml.parsers import expat

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from fleet.importing.files.readers import binary_sheets
from fleet.importing.files.readers.code_pages import likeliest_code_page, sample_of
from fleet.importing.files.readers.messages import (
    Areas,
    Message,
    RefusalError,
    Request,
    Row,
    cell_of,
    columns_with_times,
    fitted,
    sheet_messages,
)

Corrections = dict[int, dict[int, str | float]]  # by row and column

ROWS_SAMPLED = 2000
ODS_TABLE = "urn:oasis:names:tc:opendocument:xmlns:table:1.0 "  # as expat puts it before a name
NEGATIVE_CELL = re.compile(
    rb'(<(?:\w+:)?c\b[^<>]*?) s="\d+"([^<>]*>(?:<(?:\w+:)?f\b[^<>]*>(?:[^<>]*</[\w:]+>)?)?<(?:\w+:)?v>-)'
)
# calamine reads a formula's error as a blank cell. These turn it into text, which is then refused like any other.
# It also reads −6 h in the format h:mm as 18:00, so a negative number loses its format.
REWRITES = (
    (b"v>-", NEGATIVE_CELL, rb"\1\2"),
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
XLS_UNICODE = b"\x09\x08\x10\x00\x00\x06\x05\x00"  # begins a workbook of Excel 97 or later
# The bytes behind text that was read as Windows-1252 or Latin-1.
WESTERN_BYTES = {ord(letter): at for at in range(128, 160) for letter in bytes([at]).decode("cp1252", "ignore")}
RELATIONSHIP = re.compile(rb"<(?:\w+:)?Relationship\b[^<>]*>")
XML_1904 = re.compile(rb'date1904="(?:1|true)"|null-date [^<>]*"1904-')


def messages(request: Request) -> Iterator[Message]:
    data, is_xls = request.data, not request.data.startswith(b"PK")
    merged: dict[str, Areas] = {}
    if is_xls:
        if XLS_PASSWORD.search(data):
            raise RefusalError("password")
        from_1904 = bool((epoch := XLS_EPOCH.search(data)) and epoch[1] == b"\x01")
    else:
        data, from_1904 = _unpacked(data)
        merged = _merged_in_ods(data)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    except PasswordError as error:
        raise RefusalError("password") from error
    corrections: dict[int, Corrections] = {}
    if is_xls and (XLS_ERROR.search(data) or _has_times(book)):
        try:
            corrections = _corrections_of_xls(data)
        except Exception:  # xlrd refuses some odd files that calamine reads
            yield from [("note", ("formula_errors", ""))] if XLS_ERROR.search(data) else ()
    encoding = _true_code_page(book, request.encoding) if is_xls and XLS_UNICODE not in data else ""
    if encoding and not request.encoding:
        yield "note", ("encoding_guessed", encoding)
    yield "sheets", len(book.sheets_metadata)
    worksheets = [index for index, about in enumerate(book.sheets_metadata) if about.typ == SheetTypeEnum.WorkSheet]
    for index, sheet in _sheets(book):
        about = book.sheets_metadata[index]
        rows = _rows(sheet, corrections.get(worksheets.index(index), {}), from_1904, request.width)
        if encoding:
            rows = ([_recoded(cell, encoding) if isinstance(cell, str) else cell for cell in row] for row in rows)
        yield from sheet_messages(
            rows,
            name=_recoded(about.name, encoding) if encoding else about.name,
            row_count=sheet.end[0] + 1 if sheet.end else 0,
            epoch="1904" if from_1904 else "1900",
            merged=sheet.merged_cell_ranges or merged.get(about.name, []),
            hidden=about.visible != SheetVisibleEnum.Visible,
        )


def _sheets(book: CalamineWorkbook) -> Iterator[tuple[int, CalamineSheet]]:
    for index, about in enumerate(book.sheets_metadata):
        if about.typ == SheetTypeEnum.WorkSheet and (sheet := book.get_sheet_by_index(index)).end:
            yield index, sheet


def _has_times(book: CalamineWorkbook) -> bool:
    return any(time in set(map(type, row)) for _place, sheet in _sheets(book) for row in sheet.iter_rows())


def _true_code_page(book: CalamineWorkbook, chosen: str) -> str:
    """Excel 95 files often name no code page, and are then read as Western. Return the one to read them in instead."""
    rows = (row for _place, sheet in _sheets(book) for row in islice(sheet.iter_rows(), ROWS_SAMPLED))
    text = " ".join(cell for row in rows for cell in row if isinstance(cell, str)).translate(WESTERN_BYTES)
    if text.isascii() or max(text) > "\xff":
        return ""
    page = chosen or likeliest_code_page(sample_of(text.encode("latin-1")))
    return "" if page == "windows-1252" else page


def _recoded(text: str, encoding: str) -> str:
    western = text.translate(WESTERN_BYTES)
    return text if text.isascii() or max(western) > "\xff" else western.encode("latin-1").decode(encoding, "replace")


def _unpacked(data: bytes) -> tuple[bytes, bool]:
    """The archive stored plain, which proves every part's size and checksum; and whether days count from 1904."""
    plain, from_1904 = io.BytesIO(), False
    with zipfile.ZipFile(io.BytesIO(data)) as packed, zipfile.ZipFile(plain, "w") as unpacked:
        moved = _misplaced_parts(packed)
        for name in dict.fromkeys(packed.namelist()):
            part = packed.read(name)
            if name == "META-INF/manifest.xml" and b"encryption-data" in part:
                raise RefusalError("password")
            if name.endswith(("workbook.xml", "content.xml")):
                from_1904 |= b"1904" in part and bool(XML_1904.search(part))
            for sign, pattern, text in REWRITES:
                if name.endswith(".xml") and sign in part:
                    part = pattern.sub(text, part)
            if name.startswith("xl/worksheets/") and name.endswith(".bin") and name.count("/") == 2:
                part = binary_sheets.rewritten(part)
            unpacked.writestr(moved.get(name.lower(), name), part)
    return plain.getvalue(), from_1904


def _misplaced_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """A workbook may keep its texts and styles anywhere, but calamine looks in one place. Return that, by name."""
    names = {name.lower(): name for name in archive.namelist()}
    index = names.get("xl/_rels/workbook.xml.rels")
    moved = {}
    for relationship in RELATIONSHIP.findall(archive.read(index)) if index else ():
        kind = re.search(rb"""Type=["'][^"']*/(sharedStrings|styles)["']""", relationship)
        target = re.search(rb"""Target=["']([^"']*)""", relationship)
        if kind and target and (usual := f"xl/{kind[1].decode()}.xml").lower() not in names:
            moved[posixpath.normpath(posixpath.join("/xl", target[1].decode())).lstrip("/").lower()] = usual
    return moved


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


def _corrections_of_xls(data: bytes) -> dict[int, Corrections]:
    """Return each sheet's errors and negative times. XLS cannot be rewritten, so a second reader finds them."""
    import xlrd  # few files need it, and it would double the time that this process takes to start

    found: dict[int, Corrections] = defaultdict(lambda: defaultdict(dict))
    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), on_demand=True, ragged_rows=True)
    for index, sheet in enumerate(book):
        for row in range(sheet.nrows):
            for column, (sort, value) in enumerate(zip(sheet.row_types(row), sheet.row_values(row), strict=True)):
                if sort == xlrd.XL_CELL_ERROR:
                    found[index][row][column] = xlrd.error_text_from_code[value]
                elif sort == xlrd.XL_CELL_DATE and value < 0:
                    found[index][row][column] = value
        book.unload_sheet(index)
    return found


def _rows(sheet: CalamineSheet, corrections: Corrections, from_1904: bool, width: int) -> Iterator[Row]:
    left = sheet.start[1] if sheet.start else 0
    margin: Row = [""] * min(width, left)
    timed = columns_with_times(sheet.iter_rows())
    for number, row in enumerate(sheet.iter_rows()):
        for column, value in corrections.get(number, {}).items():
            row[column - left] = value
        if row.count("") == len(row):
            yield []
            continue
        cells = [
            value if type(value) is str else cell_of(value, at in timed, from_1904)
            for at, value in enumerate(row[:width])
        ]
        yield fitted(margin + cells, width, row[width:])
