"""Which kind of record a table holds, and which of its columns is which."""

import re
from collections.abc import Callable
from itertools import islice
from typing import Any

from django.utils.translation import gettext as _

from fleet import kinds
from fleet.importing.files.sheet import Cell, column_letter, text_of
from fleet.importing.report import RowError
from fleet.importing.tables.clues import follow_clues
from fleet.importing.tables.headings import NUMBER_SIGNS, Vocabulary, folded_value, key_of, meaning_of, own_titles
from fleet.importing.tables.meanings import GIVES, VAGUE, Meaning
from fleet.importing.tables.table import LIKE_A_WAGON, Table
from fleet.importing.tables.words import ideas_of, words_of
from fleet.importing.values import choices
from fleet.kinds import KINDS, Kind
from fleet.models.runs import RUN_FIELDS
from fleet.notation.listing import listing

CELLS_TRIED = 200
# Columns that other kinds have too, and so do not show that a row is a failure or an idle period.
NOT_TELLING = frozenset(
    {"number", "detected_at", "detected_time", "detected_month", "model", "cost", "cause", "started_at", "reason"}
    | {"repair_type", "repaired_by", "repair_started_at", "repair_started_time", "station", *RUN_FIELDS}
)
# A planned repair has these too.
OF_ANY_REPAIR = frozenset({"restored_at", "restored_time", "restoration_hours", "document_no", "return_document_no"})


class Layout:
    """A table's columns as those of one kind."""

    def __init__(self, table: Table, kind: Kind, vocabulary: Vocabulary) -> None:
        self.table, self.kind = table, kind
        self.whole = table  # `table` loses the rows of a journal that are of other kinds, and this keeps them
        keys = [(f"#{column_letter(index)}", key) for index, key in enumerate(table.keys)]
        self.given = [vocabulary.given(kind, letter) or vocabulary.given(kind, key) for letter, key in keys]
        self.values = [vocabulary.values(kind, *each) for each in keys]  # what the user says that cells mean
        self.meanings = [meaning_of(kind, *each) for each in zip(table.headings, self.given, strict=True)]
        self.doubts: list[RowError] = []
        self.questions: dict[int, tuple[str, dict[str, str]]] = {}  # by column: a cell, and what each meaning makes it
        self.titled: list[int] = []  # the columns whose unit is from the title
        self.keep_most_exact()
        self._find_numbers()
        follow_clues(self)
        self._date_by_start()

    @property
    def indexes(self) -> dict[str, int]:
        return {meaning.column: index for index, meaning in enumerate(self.meanings) if meaning}

    @property
    def missing(self) -> list[str]:
        there = self.indexes.keys()
        missing = [each for each in self.kind.required if not there & {each, *self.kind.alternatives.get(each, ())}]
        if "month_km" in self.kind.fields and not there & {"month_km", *RUN_FIELDS[:-1]}:
            missing.append("run_km")
        if self.kind.needs_one_of and there.isdisjoint(self.kind.needs_one_of):
            missing.append(self.kind.needs_one_of[0])
        return missing

    def faults(self) -> list[RowError]:
        missing = _("A file of %(kind)s needs the column “%(column)s”. This one has: %(headings)s.")
        parts = {"kind": self.kind.title.lower(), "headings": listing(list(filter(None, self.table.headings)))}
        faults = [RowError(None, column, missing % (parts | {"column": column})) for column in self.missing]
        twice = _("Two columns are both “%(column)s”: %(headings)s. Choose to ignore one (columns), or remove it.")
        for column in self.indexes:
            if len(same := self.all_indexes(column)) > 1:
                headings = listing([f"{self.table.headings[at]} ({column_letter(at)})" for at in same])
                message = twice % {"column": column, "headings": headings}
                faults.append(RowError(self.table.heading_row, GIVES.get(column, column), message))
        return faults + self.doubts

    def cells_at(self, index: int, whole: bool = False, unless: str | None = None) -> list[Cell]:
        """Return a column's cells, each replaced by the meaning that the user gave it, `unless` that is this one."""
        cells = (self.whole if whole else self.table).cells[index]
        meanings = {text: meaning for text, meaning in self.values[index].items() if meaning != unless}
        if not meanings:
            return cells
        explained = {cell: meanings.get(folded_value(text_of(cell)), cell) for cell in set(cells)}
        return list(map(explained.__getitem__, cells))

    def all_indexes(self, column: str) -> list[int]:
        return [index for index, meaning in enumerate(self.meanings) if meaning and meaning.column == column]

    def guessed(self, column: str) -> Meaning | None:
        """Return the meaning of the table's `column`, unless it has none such or the user chose it."""
        index = self.indexes.get(column)
        return None if index is None or self.given[index] else self.meanings[index]

    def samples(self, index: int) -> list[str]:
        texts = map(text_of, islice(filter(None, self.table.cells[index]), CELLS_TRIED))
        return [text for text in texts if text.strip("-–— ")]

    def mostly(self, column: str, test: Callable[[str], Any]) -> bool:
        values = [text for text in self.samples(self.indexes[column]) if len(text) > 1]
        return 2 * sum(bool(test(text)) for text in values) > len(values)

    def rename(self, column: str, new: str | None) -> None:
        self.meanings[self.indexes[column]] = Meaning(new) if new else None

    def keep_most_exact(self) -> None:
        """Of several columns with one meaning, keep the surest. Optional ones that are all vague are all ignored."""
        for column in self.indexes:
            ranks = {
                index: (bool(self.given[index]), any(self.table.cells[index]), -meaning.weak)
                for index in self.all_indexes(column)
                if (meaning := self.meanings[index])
            }
            best = max(ranks.values())
            vague = list(ranks.values()).count(best) > 1 and best[2] == -VAGUE and column not in self.kind.required
            for index, rank in ranks.items():
                if rank < best or vague:
                    self.meanings[index] = None

    def _find_numbers(self) -> None:
        """A bare "№" is the wagon's number only if its cells look like such numbers."""
        column = self.kind.wagon_column
        for index, key in enumerate(self.table.keys):
            if column and key in NUMBER_SIGNS and column in self.missing and not self.given[index]:
                self.meanings[index] = Meaning(column)
                if not self.mostly(column, LIKE_A_WAGON.fullmatch):
                    self.meanings[index] = None

    def _date_by_start(self) -> None:
        """Failures that have no other date are dated by the start of their repair."""
        telling = self.indexes.keys() - NOT_TELLING - OF_ANY_REPAIR
        if telling and "detected_at" in self.missing and self.guessed("repair_started_at"):
            self.rename("repair_started_at", "detected_at")
            if "repair_started_time" in self.indexes and "detected_time" not in self.indexes:
                self.rename("repair_started_time", "detected_time")


def likeliest_layout(table: Table, file_name: str, vocabulary: Vocabulary) -> Layout:
    """As the kind that knows the most headings; of equals, the one that lacks the least, is named, or is simplest."""
    named = kind_named(table, file_name)

    def fit(layout: Layout) -> tuple[bool, int, int, bool, int, int]:
        plausible = layout.kind is named or _is_plausible(layout, vocabulary)
        known, exact = len(layout.indexes), len(layout.kind.telling_columns.intersection(table.headings))
        return (
            plausible and known > 0,
            known,
            -len(layout.missing),
            layout.kind is named,
            exact,
            -len(layout.kind.fields),
        )

    return max((Layout(table, kind, vocabulary) for kind in KINDS), key=fit)


def is_convincing(layout: Layout, file_name: str) -> bool:
    """Return whether enough headings are known for the table to be taken for this kind without asking."""
    known, filled = len(layout.indexes), sum(map(any, layout.table.cells))
    if not known:
        return False
    if any(layout.given) or kind_named(layout.table, file_name) is layout.kind:
        return True
    if known == 1:
        return filled <= 1 and not layout.missing
    # A list names each thing once. Records of events that merely mention a wagon and its model repeat them.
    keys = list(filter(None, layout.table.cells[min(layout.indexes.values())]))
    return bool(layout.kind.dated_by) or 2 * known >= filled or len(set(keys)) == len(keys)


def kind_named(table: Table, file_name: str) -> Kind | None:
    for text in (table.sheet.name, table.title, re.split(r"[/\\]", file_name)[-1].rpartition(".")[0]):
        ideas = {idea for word in map(ideas_of, words_of(text)) if "km" not in word for idea in word}
        if kind := next(
            (kind for kind in KINDS if not kind.titles and key_of(text).startswith(own_titles(kind))), None
        ):
            return kind
        if fitting := [(kind.titles, kind) for kind in KINDS if kind.titles and ideas & kind.titles.ideas]:
            titles, kind = min(fitting, key=lambda each: each[0].rank)
            return None if ideas & titles.unless else kind
    return None


def _is_plausible(layout: Layout, vocabulary: Vocabulary) -> bool:
    """A wagon, a bare date and a run may as well be readings, and must not become failures or stops unasked."""
    if layout.kind.telling_columns:
        return bool(layout.kind.telling_columns & layout.indexes.keys())
    if not layout.kind.needs_telling_column:
        return True
    telling = layout.indexes.keys() - NOT_TELLING
    if "repair_type" in layout.indexes:
        find = choices.choice_finder(choices.JOURNAL_ENTRIES)
        entries = {find(text_of(cell)) for cell in set(layout.cells_at(layout.indexes["repair_type"]))}
        if choices.CURRENT in entries:
            return not layout.missing
        telling -= OF_ANY_REPAIR
        if not telling and not Layout(layout.table, kinds.REPAIRS, vocabulary).missing:
            return False
    dates = (layout.kind.dated_by, layout.kind.month_field)
    return bool(telling) or any(each and each.column in dates and each.weak < VAGUE for each in layout.meanings)
