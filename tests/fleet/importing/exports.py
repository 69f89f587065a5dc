"""Tables as accounting and railway programs save them. A table is a list of rows, as in `books`."""

import io
import struct
import zipfile
from datetime import date, datetime, time, timedelta
from email.message import EmailMessage
from html import escape

SPREADSHEET = "urn:schemas-microsoft-com:office:spreadsheet"


def text_of(cell):
    return "" if cell is None else str(cell)


def html(rows, encoding="windows-1251", declared=True):
    head = f'<meta http-equiv=Content-Type content="text/html; charset={encoding}">' * declared
    body = "".join("<tr>" + "".join(f"<td>{escape(text_of(cell)) or '&nbsp;'}</td>" for cell in row) for row in rows)
    return f"<html><head>{head}<style>td {{ color: red }}</style></head><body><table>{body}</table>".encode(encoding)


def mhtml(rows):
    message = EmailMessage()
    message["MIME-Version"] = "1.0"
    message.add_related(html(rows, declared=False).decode("cp1251"), "html", "windows-1251", "quoted-printable")
    message.set_boundary("part")
    return message.as_bytes()


def xml_2003(sheets):
    def cell(at, value):
        if isinstance(value, time):
            value = datetime.combine(date(1899, 12, 31), value)
        elif isinstance(value, timedelta):
            value = datetime(1899, 12, 31) + value
        kind = "DateTime" if isinstance(value, date) else "String" if isinstance(value, str) else "Number"
        text = value.isoformat() if kind == "DateTime" else escape(str(value))
        return f'<Cell ss:Index="{at}"><Data ss:Type="{kind}">{text}</Data></Cell>'

    def row(cells):
        return "<Row>" + "".join(cell(at, each) for at, each in enumerate(cells, 1) if text_of(each)) + "</Row>"

    body = "".join(
        f'<Worksheet ss:Name="{name}"><Table>{"".join(map(row, rows))}</Table></Worksheet>'
        for name, rows in sheets.items()
    )
    return f'<?xml version="1.0"?><Workbook xmlns="{SPREADSHEET}" xmlns:ss="{SPREADSHEET}">{body}</Workbook>'.encode()


def dbf(rows, encoding="cp1251", driver=0, types="", deleted=()):
    """`types` has a letter for each column; those beyond it are text. A name is cut to ten letters."""
    names, *records = rows
    types, length = types.ljust(len(names), "C"), 30
    header = struct.pack(
        "<4BIHH17xB2x", 3, 125, 1, 1, len(records), 33 + 32 * len(names), 1 + length * len(names), driver
    )
    for name, kind in zip(names, types, strict=True):
        header += struct.pack("<11sc4xBB14x", name.encode(encoding)[:10], kind.encode(), length, 0)
    lines = (
        (b"*" if at in deleted else b" ") + b"".join(text_of(cell).encode(encoding).ljust(length) for cell in record)
        for at, record in enumerate(records)
    )
    return header + b"\r" + b"".join(lines) + b"\x1a"


def excel_95(rows, encoding):
    """A workbook of texts in BIFF5 that names no code page."""
    from xlwt.CompoundDoc import XlsDoc

    def record(kind, body):
        return struct.pack("<HH", kind, len(body)) + body

    def opening(sheet_at):
        start = record(0x809, struct.pack("<4H", 0x500, 5, 0, 0))
        return start + record(0x85, struct.pack("<IHB", sheet_at, 0, 1) + b"A") + record(10, b"")

    sheet = record(0x809, struct.pack("<4H", 0x500, 16, 0, 0))
    for at, row in enumerate(rows):
        for place, text in enumerate(row):
            sheet += record(0x204, struct.pack("<4H", at, place, 0, len(text)) + text.encode(encoding))
    XlsDoc().save(file := io.BytesIO(), opening(len(opening(0))) + sheet + record(10, b""))
    return file.getvalue()


def xlsb(rows):
    """A workbook of texts, in which None is the error #N/A."""

    def record(kind, body=b""):
        return (bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7])) + bytes([len(body)]) + body

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    sheet = record(129) + record(148, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1)) + record(145)
    for at, row in enumerate(rows):
        sheet += record(0, struct.pack("<I21x", at))
        for place, text in enumerate(row):
            start = struct.pack("<II", place, 0)
            sheet += record(3, start + b"\x2a") if text is None else record(6, start + wide(text))
    listed = record(156, struct.pack("<II", 0, 1) + wide("rId1") + wide("A"))
    with zipfile.ZipFile(file := io.BytesIO(), "w") as book:
        book.writestr("xl/workbook.bin", record(131) + record(143) + listed + record(144) + record(157) + record(132))
        link = '<Relationships><Relationship Id="rId1" Target="worksheets/sheet1.bin"/></Relationships>'
        book.writestr("xl/_rels/workbook.bin.rels", link)
        book.writestr("xl/worksheets/sheet1.bin", sheet + record(146) + record(130))
    return file.getvalue()
