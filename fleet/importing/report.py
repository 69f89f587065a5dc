"""What an import was asked to do, and what it did."""

from collections.abc import Callable
from dataclasses import dataclass, field

from fleet.kinds import Kind
from fleet.notation.dates import Order
from fleet.notation.numbers import Mark

MOST_ERRORS_LISTED = 1000
MOST_CHANGES_LISTED = 200
MOST_NAMES_LISTED = 10


@dataclass(frozen=True)
class Options:
    kind: Kind | None = None  # else told from the columns
    dry_run: bool = False
    skip_bad_rows: bool = False
    date_order: Order | None = None
    decimal_mark: Mark | None = None
    encoding: str | None = None
    author: str = ""
    may: Callable[[str], bool] = lambda permission: True


@dataclass(frozen=True)
class RowError:
    row: int | None  # as a spreadsheet shows it; None for a fault of the whole file
    column: str | None
    message: str


class UnreadableFileError(Exception):
    """Faults that leave no row to be trusted."""

    def __init__(self, *errors: RowError | str) -> None:
        self.errors = [RowError(None, None, each) if isinstance(each, str) else each for each in errors]


@dataclass(frozen=True)
class Note:
    code: str
    message: str


@dataclass(frozen=True)
class ColumnReading:
    heading: str
    column: str | None  # None: ignored
    example: str
    read_as: str


@dataclass(frozen=True)
class Change:
    row: int
    column: str
    old: str
    new: str


@dataclass
class Report:
    file: str
    kind: Kind | None = None
    refused: bool = False
    created: int = 0
    updated: int = 0
    unchanged: int = 0
    errors: list[RowError] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    columns: list[ColumnReading] = field(default_factory=list)
    changes: list[Change] = field(default_factory=list)  # of stored values; the first few

    def refuse(self) -> None:
        self.refused = True
        self.created = self.updated = self.unchanged = 0
        self.changes = []

    def note(self, code: str, message: str) -> None:
        self.notes.append(Note(code, message))

    @property
    def error_count(self) -> int:
        return len(self.errors)

    @property
    def listed_errors(self) -> list[RowError]:
        return sorted(self.errors, key=lambda error: error.row or 0)[:MOST_ERRORS_LISTED]


def listing(names: list[str]) -> str:
    more = ", …" if len(names) > MOST_NAMES_LISTED else ""
    return ", ".join(name[:100] for name in names[:MOST_NAMES_LISTED]) + more
