"""What a reader is asked, and how it answers.

Its messages are any ("note", (code, detail)); then ("sheets", count); then for each sheet ("sheet", facts) and its
("rows", rows); and ("end", None). At any point ("refused", cause) may end them.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, time, timedelta
from itertools import islice
from typing import Any, NamedTuple

Message = tuple[str, Any]
Areas = list[tuple[tuple[int, int], tuple[int, int]]]  # the first and the last cell of each, as a row and a column
Row = list[str | float]

ROWS_AT_ONCE = 5000


class Request(NamedTuple):
    data: bytes
    width: int  # one more than the most columns, so that the parent sees a row that is too wide
    encoding: str  # chosen by the user, or blank


class RefusalError(Exception):
    def __init__(self, cause: str) -> None:
        self.cause = cause


def sheet_messages(rows: Iterable[Row], **facts: Any) -> Iterator[Message]:
    """`facts` are the other fields of a `Sheet`."""
    yield "sheet", facts
    rest = iter(rows)
    while some := list(islice(rest, ROWS_AT_ONCE)):
        yield "rows", some


def fitted(cells: Row, width: int, beyond: Sequence[Any] = ()) -> Row:
    """Cut a row to `width` cells. The last then shows whether anything was cut off."""
    return cells if len(cells) < width else [*cells[: width - 1], "…" * any([*cells[width - 1 :], *beyond])]


def columns_with_times(rows: Iterable[Sequence[Any]]) -> set[int]:
    """A whole number of days is a bare date or a midnight. Where most of a column has times, it is a midnight."""
    lead: Counter[int] = Counter()
    for row in islice(rows, 20_000):
        for at, value in enumerate(row[:1000]):
            if isinstance(value, date):
                lead[at] += 1 if isinstance(value, datetime) else -1
    return {at for at, count in lead.items() if count >= 0}


def cell_of(value: Any, timed: bool = False, from_1904: bool = False) -> str | float:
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
