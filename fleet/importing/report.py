"""What an import was asked to do, and what it did."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from fleet.kinds import Kind
from fleet.notation.dates import Order
from fleet.notation.numbers import Mark

MOST_ERRORS_LISTED = 1000
MOST_CHANGES_LISTED = 200
LONGEST_MEANING = 100  # characters of what a user says that a value means
MOST_ROWS_WHOLE = 50_000  # of a longer table, the file to correct has only the faulty rows, and no more than this
OWN_COLUMN = "Relsite: "  # begins the headings that the file to correct adds
PARTIAL = " *"  # ends one of them, if that file lacks some of the rows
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
    values: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # heading → value → meaning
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
    """What a column leaves open: its format, its meaning, or the meaning of one of its values."""

    control: str
    text: str  # a cell in doubt
    readings: dict[str, str]  # each answer, and what the cell would then be
    answer: str


@dataclass(frozen=True)
class ValueReading:
    """One of a column's values, as the preview offers it to be explained."""

    text: str
    control: str
    meaning: str | None  # None if it is read as it stands
    understood: bool


@dataclass
class ColumnReading:
    letter: str
    heading: str
    samples: list[str]
    control: str = ""  # the name under which the preview changes its meaning
    column: str | None = None  # None: ignored
    label: str = ""  # of its meaning, with the unit
    chosen: str = ""  # its meaning, if the user gave it
    is_inferred: bool = False  # its meaning rests on the title, the values or the other columns
    format: str = ""
    read_as: list[str] = field(default_factory=list)  # the samples' values
    question: Question | None = None
    values: list[ValueReading] = field(default_factory=list)  # the commonest
    choices: dict[str, str] = field(default_factory=dict)  # what a value may mean, with labels; empty if any text
    values_asked: bool = False  # most of its cells are codes that only the user can explain

    @property
    def is_unanswered(self) -> bool:
        return self.values_asked or bool(self.question and not self.question.answer)

    @property
    def shows_values(self) -> bool:
        """Whether the preview lists the values above the table of columns, since they need or have an explanation."""
        unknown = self.choices and any(not each.understood and each.text.isdigit() for each in self.values)
        return not self.question and bool(self.values_asked or unknown or self.explained)

    @property
    def explained(self) -> list[ValueReading]:
        return [each for each in self.values if each.meaning is not None]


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
    is_part: bool = False  # on the rows of a journal that are of another kind than the table's
    created: int = 0
    updated: int = 0
    unchanged: int = 0
    errors: list[RowError] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    columns: list[ColumnReading] = field(default_factory=list)
    changes: list[Change] = field(default_factory=list)  # of stored values; the first few
    new_rows: list[list[str]] = field(default_factory=list)  # the first few, under a row of labels
    table: Any = field(default=None, repr=False)  # for the file to correct
    is_too_long: bool = False  # to be given whole in that file
    parts: list["Report"] = field(default_factory=list)  # of a journal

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
        odd = (each.chosen or (each.samples and not each.column) for each in self.columns)
        return bool(self.errors) or (not self.is_part and any(odd))

    @property
    def is_correctable(self) -> bool:
        return bool(self.table) and any(error.row for each in (self, *self.parts) for error in each.errors)

    @property
    def is_asking(self) -> bool:
        return any(each.is_unanswered for each in self.columns)

    @property
    def located_errors(self) -> list[tuple[RowError, ColumnReading | None]]:
        """The listed errors with their columns in the file, less those that the preview puts as questions."""
        columns = {each.column: each for each in self.columns if each.column}
        asked = {each.column for each in self.columns if each.is_unanswered}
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
