"""Which kind of record a table holds, and which of its columns is which."""

import re
from itertools import islice

from django.utils.translation import gettext as _

from fleet import kinds
from fleet.importing.files.sheet import column_letter, text_of
from fleet.importing.report import RowError, listing
from fleet.importing.tables.headings import NUMBER_SIGNS, Vocabulary, key_of, meaning_of
from fleet.importing.tables.meanings import GIVES, RUNS_SINCE, TIMES, Meaning, fields_of
from fleet.importing.tables.phrases import TITLES
from fleet.importing.tables.table import LIKE_A_WAGON, Table
from fleet.importing.tables.words import ideas_in, ideas_of, words_of
from fleet.kinds import KINDS, Kind
from fleet.notation.dates import day_and_time, written_day

CELLS_TRIED = 200
TIME_OF_DAY = re.compile(r"(?:[01]?\d|2[0-3]):[0-5]\d(?::[0-5]\d)?(?: ?[AaPp][Mm])?")
BARE_TIME = frozenset(map(key_of, ("time", "час", "время", "година", "time of day", "час доби", "время суток")))
# Columns that other kinds have too, and so do not show that a row is a failure or an idle period.
NOT_TELLING = frozenset(
    {"number", "detected_at", "detected_time", "run_km", "model", "cost", "cause", "started_at", "reason", *RUNS_SINCE}
)


class Layout:
    """A table's columns as those of one kind."""

    def __init__(self, table: Table, kind: Kind, vocabulary: Vocabulary) -> None:
        self.table, self.kind = table, kind
        self.given = [
            vocabulary.given(kind, f"#{column_letter(place)}") or vocabulary.given(kind, key)
            for place, key in enumerate(table.keys)
        ]
        self.meanings = [meaning_of(kind, *each) for each in zip(table.headings, self.given, strict=True)]
        self.doubts: list[RowError] = []
        self._keep_most_exact()
        self._find_numbers()
        self._place_times()
        if kind is kinds.CARDS:
            self._tell_by_values()

    @property
    def places(self) -> dict[str, int]:
        return {meaning.column: place for place, meaning in enumerate(self.meanings) if meaning}

    @property
    def missing(self) -> list[str]:
        there = {*self.places, *(GIVES[column] for column in RUNS_SINCE if column in self.places)}
        return [column for column in self.kind.required if column not in there]

    def faults(self) -> list[RowError]:
        missing = _("A file of %(kind)s needs the column “%(column)s”. This one has: %(headings)s.")
        parts = {"kind": self.kind.title.lower(), "headings": listing(list(filter(None, self.table.headings)))}
        faults = [RowError(None, column, missing % (parts | {"column": column})) for column in self.missing]
        twice = _("Two columns are both “%(column)s”: %(headings)s. Choose to ignore one (columns), or remove it.")
        for column in self.places:
            if len(same := self._all(column)) > 1:
                headings = listing([f"{self.table.headings[at]} ({column_letter(at)})" for at in same])
                message = twice % {"column": column, "headings": headings}
                faults.append(RowError(self.table.heading_row, GIVES.get(column, column), message))
        return faults + self.doubts

    def _all(self, column: str) -> list[int]:
        return [place for place, meaning in enumerate(self.meanings) if meaning and meaning.column == column]

    def _values(self, column: str) -> list[str]:
        cells = self.table.cells[self.places[column]] if column in self.places else []
        return [text for text in map(text_of, islice(filter(None, cells), CELLS_TRIED)) if len(text) > 1]

    def _mostly(self, column: str, test: re.Pattern[str] | None = None) -> bool:
        """Whether most of a column's cells fit `test`, or with none, are dates."""
        values = self._values(column)
        fitting = [text for text in values if (test.fullmatch(text) if test else written_day(day_and_time(text)[0]))]
        return 2 * len(fitting) > len(values)

    def _rename(self, column: str, new: str) -> None:
        self.meanings[self.places[column]] = Meaning(new)

    def _keep_most_exact(self) -> None:
        for column in self.places:
            ranks = {}
            for place in self._all(column):
                meaning = self.meanings[place]
                assert meaning
                ranks[place] = (bool(self.given[place]), any(self.table.cells[place]), not meaning.weak)
            for place, rank in ranks.items():
                if rank < max(ranks.values()):
                    self.meanings[place] = None

    def _find_numbers(self) -> None:
        """A bare "№" is the wagon's number only if its cells look like such numbers."""
        for place, key in enumerate(self.table.keys):
            if key in NUMBER_SIGNS and "number" in self.missing and not self.given[place]:
                self.meanings[place] = Meaning("number")
                if not self._mostly("number", LIKE_A_WAGON):
                    self.meanings[place] = None

    def _place_times(self) -> None:
        """A bare "Time" belongs to the date before it, and "Time of failure" with no date beside it is the date."""
        times = {date: time for time, date in TIMES.items() if time in fields_of(self.kind)}
        for place, heading in enumerate(self.table.headings[1:], 1):
            before = self.meanings[place - 1]
            bare = key_of(heading) in BARE_TIME or key_of(heading.split("(")[0]) in BARE_TIME
            if bare and not self.given[place] and before and before.column in times:
                self.meanings[place] = Meaning(times[before.column])
        for date, time in times.items():
            if time in self.places and date not in self.places:
                self._rename(time, date)
            elif time in self.places and not self.given[self.places[time]] and self._mostly(time):
                self.meanings[self.places[date]] = None
                self._rename(time, date)

    def _tell_by_values(self) -> None:
        """Some headings name either of two things."""
        free = {
            column: meaning
            for column, at in self.places.items()
            if (meaning := self.meanings[at]) and not self.given[at]
        }
        described = "symptoms" in free and free["symptoms"].weak and "fault_code" not in self.places
        if described and self._mostly("symptoms", re.compile(r"\d{3}")):
            self._rename("symptoms", "fault_code")
        if "restored_at" in free and free["restored_at"].weak and not self._mostly("restored_at"):
            self.meanings[self.places["restored_at"]] = None
        if "restoration_hours" in free:
            self._tell_restoration()

    def _tell_restoration(self) -> None:
        """The "time of restoration" is how long it took, or when it ended, or the hour beside the day it ended."""
        place = self.places["restoration_hours"]
        heading = self.table.headings[place]
        words = [ideas_of(word) for word in words_of(heading)]
        if any(word & {"duration", "standstill"} or ("hours" in word and "time" not in word) for word in words):
            return
        if "restored_at" not in self.places:
            if self._mostly("restoration_hours"):
                self._rename("restoration_hours", "restored_at")
            return
        values = self._values("restoration_hours")
        timed = any(day_and_time(text)[1] for text in self._values("restored_at"))
        if timed or "restored_time" in self.places or not values or not all(map(TIME_OF_DAY.fullmatch, values)):
            return
        if "detected_time" in self.places:
            self._rename("restoration_hours", "restored_time")
        else:
            message = _(
                "“%(heading)s” could be how long the repair took, or the time of day at which it ended. "
                "Choose its meaning (columns): restoration_hours or restored_time."
            )
            self.doubts.append(RowError(self.table.heading_row, "restoration_hours", message % {"heading": heading}))


def likeliest_layout(table: Table, file_name: str, vocabulary: Vocabulary) -> Layout:
    """As the kind that knows the most headings; of equals, the one that lacks the least, is named, or is simplest."""
    named = kind_named(table, file_name)

    def fit(layout: Layout) -> tuple[bool, int, int, bool, int]:
        plausible = layout.kind is named or _is_plausible(layout)
        known = len(layout.places)
        return plausible and known > 0, known, -len(layout.missing), layout.kind is named, -len(layout.kind.fields)

    return max((Layout(table, kind, vocabulary) for kind in KINDS), key=fit)


def kind_named(table: Table, file_name: str) -> Kind | None:
    for text in (table.sheet.name, table.title, re.split(r"[/\\]", file_name)[-1].rpartition(".")[0]):
        ideas = ideas_in(text)
        if kind := next((kind for kind, signs in TITLES.items() if ideas & signs), None):
            return None if kind is kinds.CARDS and ideas & TITLES[kinds.READINGS] else kind
    return None


def _is_plausible(layout: Layout) -> bool:
    """A wagon, a bare date and a run may as well be readings, and must not become failures or stops unasked."""
    if layout.kind not in (kinds.CARDS, kinds.IDLE):
        return True
    dated = [meaning for meaning in layout.meanings if meaning and meaning.column == layout.kind.dated_by]
    return any(not meaning.weak for meaning in dated) or bool(layout.places.keys() - NOT_TELLING)
