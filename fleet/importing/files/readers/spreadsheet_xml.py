"""A workbook in the format "XML Spreadsheet 2003"."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, time
from typing import Any
from xml.parsers import expat

from fleet.importing.files.readers.messages import (
    Areas,
    Message,
    RefusalError,
    Request,
    cell_of,
    columns_with_times,
    fitted,
    sheet_messages,
)

MOST_ROWS = 2**22
DAY_ZERO = datetime(1899, 12, 31)  # a time of day, or a length of time, is written as a moment from this day on


@dataclass
class Worksheet:
    name: str
    rows: list[list[Any]] = field(default_factory=list)
    merged: Areas = field(default_factory=list)
    hidden: bool = False


def messages(request: Request) -> Iterator[Message]:
    sheets = _Parser(request.width).parse(request.data.lstrip())
    yield "sheets", len(sheets)
    for sheet in sheets:
        timed = columns_with_times(sheet.rows)
        rows = (
            fitted(
                [value if isinstance(value, str) else cell_of(value, at in timed) for at, value in enumerate(row)],
                request.width,
            )
            for row in sheet.rows
        )
        facts = {"row_count": len(sheet.rows), "merged": sheet.merged, "hidden": sheet.hidden}
        yield from sheet_messages(rows, name=sheet.name, epoch="1900", **facts)


class _Parser:
    def __init__(self, width: int) -> None:
        self.width = width
        self.sheets: list[Worksheet] = []
        self.path: list[str] = []
        self.text: list[str] = []
        self.next_row = self.column = self.next_column = 0
        self.type = ""

    def parse(self, data: bytes) -> list[Worksheet]:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self.text.append
        parser.StartDoctypeDeclHandler = self._refuse_entities
        parser.Parse(data, True)
        return self.sheets

    def _refuse_entities(self, *_declaration: object) -> None:
        raise RefusalError("entities")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        name, given = tag.rpartition(":")[2], {key.rpartition(":")[2]: value for key, value in attributes.items()}
        self.path.append(name)
        if self.path[0] != "Workbook":
            raise RefusalError("other_xml")
        if name == "Worksheet":
            self.sheets.append(Worksheet(given.get("Name", "")))
            self.next_row = 0
        elif self.path[-2:] == ["Table", "Row"]:
            rows, row = self.sheets[-1].rows, int(given.get("Index", self.next_row + 1)) - 1
            if row > MOST_ROWS:
                raise RefusalError("memory")
            if row < self.next_row:
                raise RefusalError("damaged")
            rows += [[] for _blank in range(row + 1 - len(rows))]
            self.next_row, self.next_column = row + 1 + max(0, int(given.get("Span", 0))), 0
        elif self.path[-2:] == ["Row", "Cell"]:
            self._start_cell(given)
        elif self.path[-2:] == ["Cell", "Data"] or name == "Visible":  # a comment has Data too, but deeper
            self.type = given.get("Type", "")
            self.text.clear()

    def _start_cell(self, given: dict[str, str]) -> None:
        sheet, self.column = self.sheets[-1], int(given.get("Index", self.next_column + 1)) - 1
        across, down, row = int(given.get("MergeAcross", 0)), int(given.get("MergeDown", 0)), len(sheet.rows) - 1
        if self.column < self.next_column or min(across, down) < 0:
            raise RefusalError("damaged")
        if across or down:
            sheet.merged.append(((row, self.column), (row + down, self.column + across)))
        self.next_column = self.column + across + 1

    def _end(self, _tag: str) -> None:
        if self.path[-2:] == ["Cell", "Data"] and (text := "".join(self.text)):
            row = self.sheets[-1].rows[-1]
            row += [""] * (min(self.column, self.width) - len(row))
            row.append(_value(text, self.type))
        elif self.path[-2:] == ["WorksheetOptions", "Visible"]:
            self.sheets[-1].hidden = "Hidden" in "".join(self.text)
        self.path.pop()


def _value(text: str, data_type: str) -> Any:
    """A value that is not of the type that it declares stays text, and is judged like any other."""
    try:
        if data_type == "Number":
            return float(text)
        if data_type == "DateTime":
            moment = datetime.fromisoformat(text.strip())
            if moment.date() == DAY_ZERO.date():
                return moment.time()
            return moment.date() if moment.time() == time.min else moment
    except ValueError:
        return text
    return text.strip() == "1" if data_type == "Boolean" else text
