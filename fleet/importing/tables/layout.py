"""Which kind of record a table holds, and which of its columns is which."""

import re
from collections.abc import Callable
from itertools import islice
from typing import Any

from django.utils.translation import gettext as _

from fleet import kinds
from fleet.importing.files.sheet import Cell, column_letter, text_of
from fleet.importing.report import RowError, listing
from fleet.importing.tables.clues import follow_clues
from fleet.importing.tables.headings import NUMBER_SIGNS, Vocabulary, folded_value, meaning_of
from fleet.importing.tables.meanings import GIVES, VAGUE, Meaning
from fleet.importing.tables.phrases import TITLES
from fleet.importing.tables.table import LIKE_A_WAGON, Table
from fleet.importing.tables.words import ideas_of, words_of
from fleet.importing.values import choices
from fleet.kinds import KINDS, Kind
from fleet.models.runs import RUN_FIELDS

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
        keys = [(f"#{column_letter(place)}", key) for place, key in enumerate(table.keys)]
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
    def places(self) -> dict[str, int]:
        return {meaning.column: place for place, meaning in enumerate(self.meanings) if meaning}

    @property
    def missing(self) -> list[str]:
        there = self.places.keys()
        missing = [each for each in self.kind.required if not there & {each, *self.kind.alternatives.get(each, ())}]
        if "month_km" in self.kind.fields and not there & {"month_km", *RUN_FIELDS[:-1]}:
            missing.append("run_km")
        return missing

    def faults(self) -> list[RowError]:
        missing = _("A file of %(kind)s needs the column “%(column)s”. This one has: %(headings)s.")
        parts = {"kind": self.kind.title.lower(), "headings": listing(list(filter(None, self.table.headings)))}
        faults = [RowError(None, column, missing % (parts | {"column": column})) for column in self.missing]
        twice = _("Two columns are both “%(column)s”: %(headings)s. Choose to ignore one (columns), or remove it.")
        for column in self.places:
            if len(same := self.all_places(column)) > 1:
                headings = listing([f"{self.table.headings[at]} ({column_letter(at)})" for at in same])
                message = twice % {"column": column, "headings": headings}
                faults.append(RowError(self.table.heading_row, GIVES.get(column, column), message))
        return faults + self.doubts

    def cells_at(self, place: int, whole: bool = False, unless: str | None = None) -> list[Cell]:
        """Return a column's cells, each replaced by the meaning that the user gave it, `unless` that is this one."""
        cells = (self.whole if whole else self.table).cells[place]
        meanings = {text: meaning for text, meaning in self.values[place].items() if meaning != unless}
        if not meanings:
            return cells
        explained = {cell: meanings.get(folded_value(text_of(cell)), cell) for cell in set(cells)}
        return list(map(explained.__getitem__, cells))

    def all_places(self, column: str) -> list[int]:
        return [place for place, meaning in enumerate(self.meanings) if meaning and meaning.column == column]

    def guessed(self, column: str) -> Meaning | None:
        """Return the meaning of the table's `column`, unless it has none such or the user chose it."""
        place = self.places.get(column)
        return None if place is None or self.given[place] else self.meanings[place]

    def samples(self, place: int) -> list[str]:
        texts = map(text_of, islice(filter(None, self.table.cells[place]), CELLS_TRIED))
        return [text for text in texts if text.strip("-–— ")]

    def mostly(self, column: str, test: Callable[[str], Any]) -> bool:
        values = [text for text in self.samples(self.places[column]) if len(text) > 1]
        return 2 * sum(bool(test(text)) for text in values) > len(values)

    def rename(self, column: str, new: str | None) -> None:
        self.meanings[self.places[column]] = Meaning(new) if new else None

    def keep_most_exact(self) -> None:
        """Of several columns with one meaning, keep the surest. Optional ones that are all vague are all ignored."""
        for column in self.places:
            ranks = {
                place: (bool(self.given[place]), any(self.table.cells[place]), -meaning.weak)
                for place in self.all_places(column)
                if (meaning := self.meanings[place])
            }
            best = max(ranks.values())
            vague = list(ranks.values()).count(best) > 1 and best[2] == -VAGUE and column not in self.kind.required
            for place, rank in ranks.items():
                if rank < best or vague:
                    self.meanings[place] = None

    def _find_numbers(self) -> None:
        """A bare "№" is the wagon's number only if its cells look like such numbers."""
        for place, key in enumerate(self.table.keys):
            if key in NUMBER_SIGNS and "number" in self.missing and not self.given[place]:
                self.meanings[place] = Meaning("number")
                if not self.mostly("number", LIKE_A_WAGON.fullmatch):
                    self.meanings[place] = None

    def _date_by_start(self) -> None:
        """Failures that have no other date are dated by the start of their repair."""
        telling = self.places.keys() - NOT_TELLING - OF_ANY_REPAIR
        if telling and "detected_at" in self.missing and self.guessed("repair_started_at"):
            self.rename("repair_started_at", "detected_at")
            if "repair_started_time" in self.places and "detected_time" not in self.places:
                self.rename("repair_started_time", "detected_time")


def likeliest_layout(table: Table, file_name: str, vocabulary: Vocabulary) -> Layout:
    """As the kind that knows the most headings; of equals, the one that lacks the least, is named, or is simplest."""
    named = kind_named(table, file_name)

    def fit(layout: Layout) -> tuple[bool, int, int, bool, int]:
        plausible = layout.kind is named or _is_plausible(layout, vocabulary)
        known = len(layout.places)
        return plausible and known > 0, known, -len(layout.missing), layout.kind is named, -len(layout.kind.fields)

    return max((Layout(table, kind, vocabulary) for kind in KINDS), key=fit)


def is_convincing(layout: Layout, file_name: str) -> bool:
    """Return whether enough headings are known for the table to be taken for this kind without asking."""
    known, filled = len(layout.places), sum(map(any, layout.table.cells))
    if not known:
        return False
    if any(layout.given) or kind_named(layout.table, file_name) is layout.kind or filled <= known:
        return True
    if known == 1:
        return False
    # A list names each thing once. Records of events that merely mention a wagon and its model repeat them.
    keys = list(filter(None, layout.table.cells[min(layout.places.values())]))
    return bool(layout.kind.dated_by) or 2 * known >= filled or len(set(keys)) == len(keys)


def kind_named(table: Table, file_name: str) -> Kind | None:
    for text in (table.sheet.name, table.title, re.split(r"[/\\]", file_name)[-1].rpartition(".")[0]):
        ideas = {idea for word in map(ideas_of, words_of(text)) if "km" not in word for idea in word}
        if kind := next((kind for kind, signs in TITLES.items() if ideas & signs), None):
            return None if kind is kinds.CARDS and ideas & TITLES[kinds.READINGS] else kind
    return None


def _is_plausible(layout: Layout, vocabulary: Vocabulary) -> bool:
    """A wagon, a bare date and a run may as well be readings, and must not become failures or stops unasked."""
    if layout.kind not in (kinds.CARDS, kinds.IDLE):
        return True
    telling = layout.places.keys() - NOT_TELLING
    if "repair_type" in layout.places:
        find = choices.choice_finder(choices.JOURNAL_ENTRIES)
        entries = {find(text_of(cell)) for cell in set(layout.cells_at(layout.places["repair_type"]))}
        if choices.CURRENT in entries:
            return not layout.missing
        telling -= OF_ANY_REPAIR
        if not telling and not Layout(layout.table, kinds.REPAIRS, vocabulary).missing:
            return False
    dates = (layout.kind.dated_by, "detected_month")
    return bool(telling) or any(each and each.column in dates and each.weak < VAGUE for each in layout.meanings)
