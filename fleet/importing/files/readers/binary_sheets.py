"""A sheet of an XLSB workbook, rewritten where calamine would misread it. The format is Microsoft's [MS-XLSB]."""

from collections.abc import Iterator

# Record types. Each of these begins with the cell's column and its style, in four bytes each.
CELL_RK, CELL_ERROR, CELL_REAL, CELL_TEXT, FORMULA_NUMBER, FORMULA_ERROR = 2, 3, 5, 6, 9, 11
SIGN_BYTES = {CELL_RK: 11, CELL_REAL: 15, FORMULA_NUMBER: 15}
ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


def rewritten(sheet: bytes) -> bytes:
    """Return the sheet with each error as text, and with each negative number free of its format."""
    parts, kept_from = [], 0
    for record_type, start, body, end in _records(sheet):
        if record_type in (CELL_ERROR, FORMULA_ERROR):
            text = ERRORS.get(sheet[body + 8], "#N/A")
            cell = sheet[body : body + 8] + len(text).to_bytes(4, "little") + text.encode("utf-16-le")
            parts += [sheet[kept_from:start], bytes([CELL_TEXT, len(cell)]), cell]
            kept_from = end
        elif record_type in SIGN_BYTES and sheet[body + SIGN_BYTES[record_type]] & 0x80:
            parts += [sheet[kept_from : body + 4], bytes(4)]
            kept_from = body + 8
    return b"".join([*parts, sheet[kept_from:]])


def _records(sheet: bytes) -> Iterator[tuple[int, int, int, int]]:
    """Yield each record's type, and the offsets of its start, its body and its end."""
    end = 0
    while (start := end) < len(sheet):
        record_type, at = _varint(sheet, start)
        size, body = _varint(sheet, at)
        end = body + size
        yield record_type, start, body, end


def _varint(data: bytes, at: int) -> tuple[int, int]:
    value = 0
    for shift in range(0, 28, 7):
        value, at = value | (data[at] & 0x7F) << shift, at + 1
        if data[at - 1] < 0x80:
            break
    return value, at
