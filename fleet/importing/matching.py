"""Pairing a file's rows with the stored records that they stand for, so that a second import changes nothing."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from django.db.models import Q
from django.utils.translation import gettext as _

from fleet import kinds
from fleet.batch import Batch, Fault
from fleet.names import folded

Values = tuple[Any, ...]


@dataclass
class Matches:
    stored: dict[int, dict[str, Any]] = field(default_factory=dict)  # by place: the record that the row changes
    unchanged: set[int] = field(default_factory=set)
    faults: list[Fault] = field(default_factory=list)


def match(given: Batch, rows: list[int]) -> Matches:
    """`given` holds None for blank cells; `rows` are its rows' numbers, for messages."""
    return _Matcher(given, rows).run()


def merged(given: Batch, stored: dict[int, dict[str, Any]]) -> Batch:
    """Whole records: a blank cell keeps the stored value, or takes the default in a new record."""
    columns = {name: values for name, values in given.columns.items() if name in given.kind.inputs}
    for each in given.kind.model._meta.concrete_fields:
        default = each.get_default()
        values = [default if value is None else value for value in _cells(given, each.name)]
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
        self.matches = Matches()

    def run(self) -> Matches:
        keys = [self._key(key) for key in zip(*(_cells(self.given, name) for name in self.kind.key), strict=True)]
        records, places = self._candidates(), list(range(self.given.size))
        if self.kind is kinds.CARDS:
            records, places = self._match_numbered_cards(records)
        elif self.kind is not kinds.READINGS:  # a day may have two readings, as a moment may have twin cards
            places = self._without_repeats(places, keys)
        twins: dict[Values, list[Values]] = defaultdict(list)
        for record in records:
            twins[self._key(tuple(record[at] for at in self.key_places))].append(record)
        # Equal records pair first, so twins stay themselves when a file is sorted anew or holds only some of them.
        for only_equal in (True, False):
            places = [place for place in places if not self._take(place, twins.get(keys[place]), only_equal)]
        return self.matches

    def _key(self, values: Values) -> Values:
        if self.kind.key == ("name",):
            return (folded(values[0]),)
        return tuple(value or None for value in values) if self.kind is kinds.CARDS else values

    def _candidates(self) -> list[Values]:
        near = Q()
        if self.kind.dated_by and self.given.size:
            dates = self.given[self.kind.dated_by]
            near = Q(
                wagon_id__in=set(self.given["wagon"]), **{f"{self.kind.dated_by}__range": (min(dates), max(dates))}
            )
        if numbers := set(self.given.columns.get("card_no", ())) - {None}:
            near |= Q(card_no__in=numbers)
        return list(self.kind.model.objects.filter(near).order_by("id").values_list(*self.fields).iterator())

    def _match_numbered_cards(self, records: list[Values]) -> tuple[list[Values], list[int]]:
        """Pair cards by number, and give the records and rows that are left."""
        numbers, at = _cells(self.given, "card_no"), self.fields.index("card_no")
        numbered = {record[at]: record for record in records if record[at]}
        places = self._without_repeats(list(range(self.given.size)), [(each,) if each else () for each in numbers])
        for place in places:
            if numbers[place] in numbered:
                self._pair(place, numbered[numbers[place]])
        in_file = set(numbers)
        return (
            [record for record in records if record[at] not in in_file],
            [place for place in places if numbers[place] not in numbered],
        )

    def _without_repeats(self, places: list[int], keys: list[Values]) -> list[int]:
        """A row that repeats an earlier one is passed over; one that contradicts it is a fault."""
        first_with: dict[Values, int] = {}
        kept = []
        for place in places:
            first = first_with.setdefault(keys[place], place) if keys[place] else place
            if first == place:
                kept.append(place)
            elif all(values[place] == values[first] for values, _at in self.compared):
                self.matches.unchanged.add(place)
            else:
                name = "card_no" if self.kind is kinds.CARDS else self.kind.key[-1]
                message = _("Row %(row)s is the same record with other values.") % {"row": self.rows[first]}
                self.matches.faults.append(Fault(place, name, message))
        return kept

    def _take(self, place: int, twins: list[Values] | None, only_equal: bool) -> bool:
        # A row with a new card number may give it to a stored card that has none, but is never another numbered card.
        numbered = _cell(self.given, "card_no", place)
        for at, record in enumerate(twins or ()):
            if not (numbered and record[self.fields.index("card_no")]) and (
                not only_equal or self._equal(place, record)
            ):
                assert twins
                self._pair(place, twins.pop(at))
                return True
        return False

    def _equal(self, place: int, record: Values) -> bool:
        return all(values[place] is None or values[place] == record[at] for values, at in self.compared)

    def _pair(self, place: int, record: Values) -> None:
        if self._equal(place, record):
            self.matches.unchanged.add(place)
        else:
            self.matches.stored[place] = dict(zip(self.fields, record, strict=True))
