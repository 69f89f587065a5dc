"""What an import was asked to do, and what it did."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from fleet.kinds import Kind
from fleet.notation.dates import Order
from fleet.notation.numbers import Mark

MOST_ERRORS_LISTED = 1000
MOST_CHANGES_LISTED = 200
MOST_NAMES_LISTED = 10
LONGEST_SHOWN = 100  # characters of a cell
SKIP = "skip"  # in place of a sheet's kind
IGNORE = "ignore"  # in place of a column's meaning


@dataclass(frozen=True)
class Options:
    kind: Kind | None = None  # else told from the columns
    dry_run: bool = False
    skip_bad_rows: bool = False
    date_order: Order | None = None
    date_epoch: str | None = None
    decimal_mark: Mark | None = None
    encoding: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)  # heading → meaning, for every table
    answers: Mapping[str, str] = field(default_factory=dict)  # from the preview, by the names of its controls
    ticket: str = ""  # under which the page asks for the progress
    author: str = ""
    may: Callable[[str], bool] = lambda permission: True


@dataclass(frozen=True, slots=True)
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
class Question:
    """A format that a column's values leave open."""

    control: str
    text: str  # a cell in doubt
    readings: dict[str, str]  # each answer, and what the cell would then be
    answer: str


@dataclass
class ColumnReading:
    letter: str
    heading: str
    samples: list[str]
    control: str = ""  # the name under which the preview changes its meaning
    column: str | None = None  # None: ignored
    label: str = ""  # of its meaning, with the unit
    chosen: str = ""  # its meaning, if the user gave it
    format: str = ""
    read_as: list[str] = field(default_factory=list)  # the samples' values
    question: Question | None = None


@dataclass(frozen=True)
class Change:
    row: int
    column: str
    old: str
    new: str


@dataclass
class Report:
    """On one table: a text file, or a sheet of a workbook."""

    file: str
    kind: Kind | None = None
    sheet: str = ""
    control: str = ""  # the name under which the preview changes its kind
    chosen: str = ""
    import_id: int | None = None
    refused: bool = False
    skippable: bool = False  # refused for faults of single rows alone
    passed_over: bool = False
    created: int = 0
    updated: int = 0
    unchanged: int = 0
    errors: list[RowError] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    columns: list[ColumnReading] = field(default_factory=list)
    changes: list[Change] = field(default_factory=list)  # of stored values; the first few
    new_rows: list[list[str]] = field(default_factory=list)  # the first few, under a row of labels
    table: Any = field(default=None, repr=False)  # kept if it has faults, for the file to mend

    def refuse(self) -> None:
        self.refused = True
        self.created = self.updated = self.unchanged = 0
        self.changes, self.new_rows = [], []

    def note(self, code: str, message: str) -> None:
        self.notes.append(Note(code, message))

    @property
    def name(self) -> str:
        return f"{self.file} [{self.sheet}]" if self.sheet else self.file

    @property
    def questions(self) -> list[ColumnReading]:
        return [column for column in self.columns if column.question]

    @property
    def needs_a_look(self) -> bool:
        return bool(self.errors) or any(each.chosen or (each.samples and not each.column) for each in self.columns)

    @property
    def located_errors(self) -> list[tuple[RowError, ColumnReading | None]]:
        """The listed errors with their columns in the file, less those that the preview puts as questions."""
        columns = {each.column: each for each in self.columns if each.column}
        asked = {each.column for each in self.questions if each.question and not each.question.answer}
        return [(each, columns.get(each.column or "")) for each in self.listed_errors if each.column not in asked]

    @property
    def labelled_changes(self) -> list[tuple[Change, str]]:
        return [(each, str(self.kind.fields[each.column].verbose_name)) for each in self.changes] if self.kind else []

    @property
    def error_count(self) -> int:
        return len(self.errors)

    @property
    def listed_errors(self) -> list[RowError]:
        return sorted(self.errors, key=lambda error: error.row or 0)[:MOST_ERRORS_LISTED]


def listing(names: list[str]) -> str:
    more = ", …" if len(names) > MOST_NAMES_LISTED else ""
    return ", ".join(name[:LONGEST_SHOWN] for name in names[:MOST_NAMES_LISTED]) + more
