"""Pairing a file's rows with the stored records that they stand for, so that a second import changes nothing."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any

from django.utils.translation import gettext as _

from fleet import clock, kinds
from fleet.batch import Batch, Fault
from fleet.importing.files.sheet import tidy
from fleet.notation.letters import look
from fleet.storing.card_inputs import naming_new_repairs

Values = tuple[Any, ...]
WAGONS_AT_ONCE, CARDS_AT_ONCE = 500, 50_000
DAY = timedelta(days=1)


@dataclass
class Matches:
    stored: dict[int, dict[str, Any]] = field(default_factory=dict)  # by place: the record that the row changes
    unchanged: set[int] = field(default_factory=set)
    doubtful: list[int] = field(default_factory=list)  # new rows on the day of a stored record that no row stands for
    faults: list[Fault] = field(default_factory=list)


def match(given: Batch, rows: list[int]) -> Matches:
    """`given` holds None for blank cells; `rows` are its rows' numbers, for messages."""
    return _Matcher(given, rows).run()


def merged(given: Batch, stored: dict[int, dict[str, Any]]) -> Batch:
    """Whole records: a blank cell keeps the stored value, or takes the default in a new record."""
    columns = {name: values for name, values in given.columns.items() if name in given.kind.inputs}
    for each in given.kind.model._meta.concrete_fields:
        default = each.get_default()
        values = [default] * given.size
        if each.name in given.columns:
            values = [default if value is None else value for value in given[each.name]]
        for place, record in stored.items():
            if each.name not in given.columns or given[each.name][place] is None:
                values[place] = record[each.name]
        columns[each.name] = values
    if given.kind is kinds.CARDS:
        # A restoration time ends a stored "still in repair".
        for place in stored:
            if _cell(given, "in_repair", place) is None and _cell(given, "restoration_hours", place) is not None:
                columns["in_repair"][place] = False
    return Batch(given.kind, given.size, columns)


def _cells(given: Batch, name: str) -> list[Any]:
    return given.columns.get(name) or [None] * given.size


def _cell(given: Batch, name: str, place: int) -> Any:
    return given.columns[name][place] if name in given.columns else None


class _Matcher:
    def __init__(self, given: Batch, rows: list[int]) -> None:
        self.given, self.rows, self.kind = given, rows, given.kind
        self.fields = [each.name for each in self.kind.model._meta.concrete_fields]
        self.compared = [
            (given[name], at)
            for at, name in enumerate(self.fields)
            if name in given.columns and self.kind.key != (name,)
        ]
        self.key_places = [self.fields.index(name) for name in self.kind.key]
        self.taken: set[int] = set()  # the ids of cards that the file names by number
        # Such a row has something to store, though its card is as it was.
        self.with_repairs = set(naming_new_repairs(given)) if self.kind is kinds.CARDS else set()
        self.matches = Matches()

    def run(self) -> Matches:
        places = list(range(self.given.size))
        if self.kind is kinds.CARDS:
            places = self._match_numbered_cards(places)
        for group in self._by_wagons(places):
            self._match_by_key(group)
        return self.matches

    def _match_numbered_cards(self, places: list[int]) -> list[int]:
        """Pair cards by number, and give the rows that are left."""
        numbers, at = _cells(self.given, "card_no"), self.fields.index("card_no")
        if len(set(numbers) - {None}) < len(numbers) - numbers.count(None):
            places = self._without_repeats(places, {place: (each,) for place, each in enumerate(numbers) if each})
        left = []
        for first in range(0, len(places), CARDS_AT_ONCE):
            some = places[first : first + CARDS_AT_ONCE]
            wanted = {numbers[place] for place in some} - {None}
            numbered = {record[at]: record for record in self._stored(card_no__any=wanted)} if wanted else {}
            self.taken.update(record[0] for record in numbered.values())
            for place in some:
                if record := numbered.get(numbers[place]):
                    self._pair_by_number(place, record)
                else:
                    left.append(place)
        return left

    def _pair_by_number(self, place: int, record: Values) -> None:
        wagon, moment = (record[at] for at in self.key_places[:2])
        day = clock.day_of(moment)
        # One of the two may be a correction. Both are another failure, as when numbers restart each year.
        if wagon != self.given["wagon"][place] and day != clock.day_of(self.given["detected_at"][place]):
            message = _(
                "Card %(number)s is on record for another wagon and day, %(day)s. Give this one its own number."
            )
            parts = {"number": self.given["card_no"][place], "day": clock.day_text(day)}
            self.matches.faults.append(Fault(place, "card_no", message % parts))
        else:
            self._pair(place, record)

    def _by_wagons(self, places: list[int]) -> Iterable[list[int]]:
        """The rows of a few hundred wagons at a time, so that their stored records need little memory."""
        groups = defaultdict(list)
        wagons = _cells(self.given, "wagon")
        for place in places:
            groups[(wagons[place] or 0) // WAGONS_AT_ONCE].append(place)
        return groups.values()

    def _match_by_key(self, places: list[int]) -> None:
        near = {}
        if self.kind.dated_by:
            wagons, dates = ([self.given[name][place] for place in places] for name in ("wagon", self.kind.dated_by))
            near = {"wagon_id__in": set(wagons), f"{self.kind.dated_by}__range": (min(dates) - DAY, max(dates) + DAY)}
        twins: dict[Values, list[Values]] = defaultdict(list)
        for record in self._stored(**near):
            if record[0] not in self.taken:
                twins[self._key([record[at] for at in self.key_places])].append(record)
        may_repeat = self.kind in (kinds.READINGS, kinds.CARDS)  # a day may have two readings, and a moment twin cards
        if may_repeat and not twins:
            return
        keys = {place: self._key([_cell(self.given, name, place) for name in self.kind.key]) for place in places}
        if not may_repeat:
            places = self._without_repeats(places, keys)
        # Equal records pair first, so twins stay themselves when a file is sorted anew or holds only some of them.
        for only_equal in (True, False):
            places = [place for place in places if not self._take(place, twins.get(keys[place], []), only_equal)]
        if self.kind.dated_by:
            unpaired = {self._wagon_day(key) for key, records in twins.items() if records}
            self.matches.doubtful += [
                place for place in places if unpaired and self._wagon_day(keys[place]) in unpaired
            ]

    def _wagon_day(self, key: Sequence[Any]) -> tuple[int, date]:
        assert self.kind.dated_by
        return key[0], clock.day_of(key[self.kind.key.index(self.kind.dated_by)])

    def _key(self, values: list[Any]) -> Values:
        if self.kind.key == ("name",):
            return (look(values[0]),)
        return tuple([value or None for value in values] if self.kind is kinds.CARDS else values)

    def _stored(self, **lookups: Any) -> Iterable[Values]:
        """Each record's values in the order of `fields`, which begins with the id."""
        return self.kind.model.objects.filter(**lookups).order_by("id").values_list(*self.fields)

    def _without_repeats(self, places: list[int], keys: dict[int, Values]) -> list[int]:
        """A row that repeats an earlier one is passed over; one that contradicts it is a fault."""
        first_with: dict[Values, int] = {}
        kept = []
        for place in places:
            first = first_with.setdefault(keys[place], place) if place in keys else place
            if first == place:
                kept.append(place)
            elif all(values[place] == values[first] for values, _at in self.compared):
                self.matches.unchanged.add(place)
            else:
                name = "card_no" if self.kind is kinds.CARDS else self.kind.key[-1]
                message = _("This repeats row %(row)s, which is the same record, but their other values differ.") % {
                    "row": self.rows[first]
                }
                self.matches.faults.append(Fault(place, name, message))
        return kept

    def _take(self, place: int, twins: list[Values], only_equal: bool) -> bool:
        # A row with a new card number may give it to a stored card that has none, but is never another numbered card.
        numbered = _cell(self.given, "card_no", place)
        for at, record in enumerate(twins):
            if not (numbered and record[self.fields.index("card_no")]) and (
                not only_equal or self._equal(place, record)
            ):
                self._pair(place, twins.pop(at))
                return True
        return False

    def _equal(self, place: int, record: Values) -> bool:
        for values, at in self.compared:
            given, stored = values[place], record[at]
            # Text typed into a form may hold blanks that reading a file removes.
            if given is not None and given != stored and not (isinstance(stored, str) and given == tidy(stored)):
                return False
        return True

    def _pair(self, place: int, record: Values) -> None:
        if self._equal(place, record) and place not in self.with_repairs:
            self.matches.unchanged.add(place)
        else:
            self.matches.stored[place] = dict(zip(self.fields, record, strict=True))
