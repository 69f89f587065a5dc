"""A dBase or FoxPro table: a header, a descriptor for each field, and records of a fixed length."""

import struct
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import chain
from typing import NamedTuple

from fleet.importing.files.readers.code_pages import is_utf8, likeliest_code_page, sample_of
from fleet.importing.files.readers.messages import Message, RefusalError, Request, Row, cell_of, fitted, sheet_messages

HEADER = struct.Struct("<B3xIHH17xB2x")  # version, records, the header's length, a record's length, language driver
DESCRIPTOR = struct.Struct("<11sc4xBB14x")  # name, type, length, decimals
END_OF_FIELDS, DELETED = 0x0D, ord("*")
# Programs leave the other drivers in place whatever they write, so only these are believed.
DRIVERS = {0x26: "cp866", 0x65: "cp866", 0xC9: "windows-1251"}
UKRAINIAN_I = b"\xf7"  # in code page 1125, which Ukrainian programs use under the drivers of 866
MEMOS = b"MGP"
JULIAN_DAY_OF_1970 = 2_440_588


class Field(NamedTuple):
    name: bytes
    type: bytes
    span: slice


def messages(request: Request) -> Iterator[Message]:
    data = request.data
    _version, count, start, length, driver = HEADER.unpack_from(data)
    fields = list(_fields(data[:start], length))
    if len(data) < start + count * length:
        raise RefusalError("cut")
    records = [data[at : at + length] for at in range(start, start + count * length, length)]
    texts = b" ".join(record[field.span].strip() for record in records for field in fields if field.type in b"CV")
    texts = b" ".join([*(field.name for field in fields), texts])
    encoding = request.encoding or DRIVERS.get(driver) or ("utf-8" if is_utf8(texts) else "")
    if not encoding:
        encoding = likeliest_code_page(sample_of(texts))
        yield "note", ("encoding_guessed", encoding)
    if encoding == "cp866" and UKRAINIAN_I in texts:
        encoding = "cp1125"
    headings: Row = [field.name.decode(encoding, "replace") for field in fields]
    if memos := [str(name) for name, field in zip(headings, fields, strict=True) if field.type in MEMOS]:
        yield "note", ("memos_not_read", ", ".join(memos))
    yield "sheets", 1
    rows = (
        [] if record[0] == DELETED else [_cell(record[field.span], field.type, encoding) for field in fields]
        for record in records
    )
    yield from sheet_messages(
        (fitted(row, request.width) for row in chain([headings], rows)), name="", row_count=count + 1
    )


def _fields(header: bytes, record_length: int) -> Iterator[Field]:
    at, offset = HEADER.size, 1  # a record begins with its mark of deletion
    while header[at] != END_OF_FIELDS:
        name, field_type, length, decimals = DESCRIPTOR.unpack_from(header, at)
        length += 256 * decimals if field_type == b"C" else 0  # Clipper's long texts
        if field_type != b"0":  # Visual FoxPro's own flags
            yield Field(name.partition(b"\0")[0], field_type, slice(offset, offset + length))
        at, offset = at + DESCRIPTOR.size, offset + length
    if offset > record_length or offset == 1:
        raise RefusalError("damaged")


def _cell(raw: bytes, field_type: bytes, encoding: str) -> str | float:
    if field_type in MEMOS:
        return ""
    if field_type == b"I":
        return str(int.from_bytes(raw, "little", signed=True))
    if field_type == b"Y":
        return cell_of(int.from_bytes(raw, "little", signed=True) / 10_000)
    if field_type == b"B" and len(raw) == 8:
        return cell_of(struct.unpack("<d", raw)[0])
    if field_type == b"T":
        day, milliseconds = struct.unpack("<II", raw)
        if not day or not raw.strip():
            return ""
        return cell_of(datetime(1970, 1, 1) + timedelta(days=day - JULIAN_DAY_OF_1970, milliseconds=milliseconds))
    text = raw.strip(b" \0").decode(encoding, "replace")
    if field_type == b"L":
        return text.strip("?")
    if field_type == b"D" and len(text) == 8:
        return f"{text[:4]}-{text[4:6]}-{text[6:]}"
    if field_type in b"NF":
        try:
            return cell_of(float(text.replace(",", ".")))
        except ValueError:  # blank, or the asterisks of a number that did not fit
            return text.strip(".")
    return text
