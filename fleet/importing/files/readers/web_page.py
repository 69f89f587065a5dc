"""The tables of an HTML page, or of the pages in an MHTML archive. Nothing that a page links to is opened."""

import codecs
import email
import re
from collections.abc import Iterator
from html.parser import HTMLParser
from pathlib import PurePosixPath

from fleet.importing.files.readers.code_pages import is_utf8, likeliest_code_page, sample_of
from fleet.importing.files.readers.messages import (
    Areas,
    Message,
    RefusalError,
    Request,
    Row,
    cell_of,
    fitted,
    sheet_messages,
)

MIME_HEADER = re.compile(rb"(?:\xef\xbb\xbf)?\s*([\w-]+:)")
DECLARED = re.compile(rb"""(?:charset|encoding)\s*=\s*["']?([\w-]{3,20})""", re.IGNORECASE)
BELIEVED = re.compile(r"cp\d+|koi8-[ur]|iso8859-\d+|mac-cyrillic")
HIDDEN = frozenset({"script", "style", "title", "xml", "noscript"})
BREAKS = frozenset({"br", "p", "div", "li", "caption", "h1", "h2", "h3", "h4", "h5", "h6"})
MOST_DECIMALS = 6


def messages(request: Request) -> Iterator[Message]:
    pages = []
    for name, data, declared in _documents(request.data):
        encoding = _encoding(data, request.encoding, declared)
        if not encoding:
            encoding = likeliest_code_page(sample_of(data))
            yield "note", ("encoding_guessed", encoding)
        page = _Page(request.width)
        page.feed(data.decode(encoding, "replace"))
        page.close()
        if page.open_tables:
            raise RefusalError("cut")
        if page.has_table:
            pages.append((name, page))
    if not pages:
        raise RefusalError("no_table")
    yield "sheets", len(pages)
    for name, page in pages:
        shown = name if len(pages) > 1 else ""
        yield from sheet_messages(page.rows, name=shown, row_count=len(page.rows), merged=page.merged)


def _documents(data: bytes) -> Iterator[tuple[str, bytes, str]]:
    """Yield each page's name, its bytes, and the encoding that its archive declares."""
    if not (header := MIME_HEADER.match(data)):
        yield "", data, ""
        return
    for number, part in enumerate(email.message_from_bytes(data[header.start(1) :]).walk()):
        if part.get_content_type() == "text/html" and isinstance(page := part.get_payload(decode=True), bytes):
            name = PurePosixPath(str(part.get("Content-Location", ""))).stem[:50]
            yield name or str(number), page, part.get_content_charset("")


def _encoding(data: bytes, chosen: str, declared: str) -> str:
    """Return the page's encoding, or a blank if it must be guessed. Programs declare UTF-8 and then write otherwise."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if chosen:
        return chosen
    if is_utf8(data):
        return "utf-8-sig"
    for name in (*(each.decode() for each in DECLARED.findall(data[:10_000])), declared):
        try:
            codec = codecs.lookup(name).name
        except (LookupError, ValueError):
            continue
        if BELIEVED.fullmatch(codec):
            return codec
    return ""


class _Page(HTMLParser):
    """Lays a page out as a spreadsheet does: its tables one under another, and each line between them in a row."""

    def __init__(self, width: int) -> None:
        super().__init__()
        self.width = width
        self.rows: list[Row] = []
        self.merged: Areas = []
        self.has_table, self.open_tables, self.hidden_by = False, 0, ""
        self.row: Row | None = None
        self.cell: dict[str, str | None] | None = None  # the attributes of the cell that is open
        self.text: list[str] = []
        self.covered: dict[int, int] = {}  # by column: the last row that a cell above spans

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in HIDDEN:
            self.hidden_by = self.hidden_by or tag
        elif tag == "table":
            self._end_row(keep_blank=False)
            self.has_table, self.open_tables, self.covered = True, self.open_tables + 1, {}
        elif tag == "tr":
            self._end_row()
            self.row = []
        elif tag in ("td", "th"):
            self._end_cell()
            self.row, self.cell = self.row or [], dict(attrs)
        elif tag in BREAKS:
            self._break_line()

    def handle_endtag(self, tag: str) -> None:
        if tag == self.hidden_by:
            self.hidden_by = ""
        elif tag in ("td", "th"):
            self._end_cell()
        elif tag in ("tr", "table", "body", "html"):
            self._end_row()
            if tag != "tr":
                self.open_tables, self.covered = max(0, self.open_tables - 1) if tag == "table" else 0, {}
        elif tag in BREAKS:
            self._break_line()

    def handle_data(self, data: str) -> None:
        if not self.hidden_by:
            self.text.append(data.replace("\n", " "))

    def _break_line(self) -> None:
        if self.cell is None:
            self._end_cell()
        else:
            self.text.append("\n")

    def _end_cell(self) -> None:
        text = "\n".join(filter(None, (" ".join(line.split()) for line in "".join(self.text).split("\n"))))
        cell, self.cell, self.text = self.cell, None, []
        if cell is None or self.row is None:
            if text and self.row is None:
                self.rows.append([text])
            return
        at = len(self.rows)
        while self.covered.get(len(self.row), -1) >= at:
            self.row.append("")
        left, across, down = len(self.row), min(_span(cell.get("colspan")), self.width), _span(cell.get("rowspan"))
        self.row += [_exact(text, cell.get("x:num") or cell.get("sdval")), *[""] * (across - 1)]
        if across * down > 1 and left < self.width:
            self.merged.append(((at, left), (at + down - 1, left + across - 1)))
            self.covered |= dict.fromkeys(range(left, left + across) if down > 1 else (), at + down - 1)

    def _end_row(self, keep_blank: bool = True) -> None:
        self._end_cell()
        if self.row is not None and (keep_blank or any(self.row)):
            self.rows.append(fitted(self.row, self.width))
        self.row = None


def _span(text: str | None) -> int:
    digits = re.match(r"\s*([0-9]{1,6})", text or "")
    return max(1, int(digits[1])) if digits else 1


def _exact(text: str, number: str | None) -> str | float:
    """A spreadsheet saves a cell's number beside its rounded text. That of a date or a time is no use, and is left."""
    try:
        value = float(number or "")
    except ValueError:
        return text
    digits = re.sub(r"\D", "", text)
    rounded = (re.sub(r"\D", "", f"{value:.{decimals}f}") for decimals in range(MOST_DECIMALS + 1))
    return cell_of(value) if digits and ":" not in text and digits in rounded else text
