"""Pairing a file's rows with the stored records that they stand for, so that a second import changes nothing."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any

from django.utils.translation import gettext as _

from fleet import clock
from fleet.batch import Batch, Fault
from fleet.importing.files.sheet import tidy
from fleet.importing.former_keys import former_keys

Values = tuple[Any, ...]
WAGONS_AT_ONCE, RECORDS_AT_ONCE = 500, 5000
FEW_TWINS = 8  # more than these are looked up, not searched
DAY, MONTH = timedelta(days=1), timedelta(days=clock.LONGEST_MONTH_DAYS)


@dataclass
class Matches:
    """What became of the rows, by their indexes in the batch."""

    stored: dict[int, dict[str, Any]] = field(default_factory=dict)  # the record that the row changes
    unchanged: set[int] = field(default_factory=set)
    absorbed: set[int] = field(default_factory=set)  # those of `unchanged` whose records were merged
    corrected: set[int] = field(default_factory=set)  # those of `unchanged` whose records now have other keys
    doubtful: list[int] = field(default_factory=list)  # new rows on the day of a stored record that no row stands for
    faults: list[Fault] = field(default_factory=list)


def match(given: Batch, rows: list[int]) -> Matches:
    """`given` holds None for blank cells; `rows` are its rows' numbers, for messages."""
    return _Matcher(given, rows).run()


def merged(given: Batch, stored: dict[int, dict[str, Any]]) -> Batch:
    """Return whole records: a blank cell keeps the stored value, or takes the default in a new record."""
    columns = {name: values for name, values in given.columns.items() if name in given.kind.inputs}
    for each in given.kind.model._meta.concrete_fields:
        default = each.get_default()
        if each.name in given.columns:
            columns[each.name] = [default if value is None else value for value in given[each.name]]
        else:
            columns[each.name] = [default] * given.size
    for index, old in stored.items():
        cells = {name: values[index] for name, values in given.columns.items()}
        for name, value in given.kind.updated(old, cells).items():
            columns[name][index] = value
    return Batch(given.kind, given.size, columns)


class _Twins:
    """The stored records that have one key and that no row has taken yet, oldest first."""

    __slots__ = ("lookups", "records")

    def __init__(self) -> None:
        self.records: dict[int, Values] = {}
        self.lookups: dict[tuple[int, ...], dict[Values, deque[Values]]] = {}

    def take(self, wanted: dict[int, Any]) -> Values | None:
        """Remove and return the first record that has the wanted values, which are given by position."""
        if len(self.records) <= FEW_TWINS:
            found = next((record for record in self.records.values() if _has(record, wanted)), None)
            return self.records.pop(found[0]) if found else None
        positions = tuple(wanted)
        if positions not in self.lookups:
            lookup = self.lookups[positions] = defaultdict(deque)
            for record in self.records.values():
                lookup[tuple(_tidied(record[at]) for at in positions)].append(record)
        candidates = self.lookups[positions].get(tuple(map(_tidied, wanted.values())))
        while candidates:
            if taken := self.records.pop(candidates.popleft()[0], None):
                return taken
        return None


def _tidied(value: Any) -> Any:
    """Text typed into a form may hold blanks that reading a file removes."""
    return tidy(value) if isinstance(value, str) else value


def _has(record: Values, wanted: dict[int, Any]) -> bool:
    return all(value == record[at] or value == _tidied(record[at]) for at, value in wanted.items())


class _Matcher:
    def __init__(self, given: Batch, rows: list[int]) -> None:
        self.given, self.rows, self.kind = given, rows, given.kind
        self.recognised = self.kind.recognise(given)
        self.fields = [each.name for each in self.kind.model._meta.concrete_fields]  # the id comes first
        self.compared = [
            (given[name], at)
            for at, name in enumerate(self.fields)
            if name in given.columns and self.kind.key != (name,)
        ]
        self.key_cells = [given.cells(name) for name in self.kind.key]
        self.key_positions = [self.fields.index(name) for name in self.kind.key]
        self.identifiers = given.cells(self.kind.identifier) if self.kind.identifier else []
        self.taken: set[int] = set()  # the ids of records that were paired by something other than the key
        self.former = former_keys(self.kind) if self.kind.has_wagon else {}
        self.unpaired = {pk for ids in self.former.values() for pk in ids}  # of the records that have former keys
        self.repeats: dict[int, Fault] = {}  # rows that contradict an earlier row with their key
        self.implying = self.kind.implying(given)
        self.matches = Matches(unchanged=set(self.recognised.absorbed), absorbed=self.recognised.absorbed)

    def run(self) -> Matches:
        indexes = [index for index in range(self.given.size) if index not in self.recognised.absorbed]
        if self.kind.identifier:
            indexes = self._match_by_identifier(indexes, self.kind.identifier)
        if not self.kind.key_repeats:
            indexes = self._without_repeats(indexes, {index: self._key(index) for index in indexes}, self.kind.key[-1])
        if self.recognised.ids:
            indexes = self._match_recognised(indexes)
        new = [index for group in self._by_wagons([*indexes, *self.repeats]) for index in self._match_by_key(group)]
        self.matches.faults += self.repeats.values()
        if self.unpaired:
            self._match_by_former_key(new)
        return self.matches

    def _match_by_identifier(self, indexes: list[int], name: str) -> list[int]:
        """Pair the rows whose identifier is stored, and return the others."""
        cells, at = self.identifiers, self.fields.index(name)
        if len(set(cells) - {None}) < len(cells) - cells.count(None):
            indexes = self._without_repeats(indexes, {index: (each,) for index, each in enumerate(cells) if each}, name)
        left = []
        for some in _in_parts(indexes):
            wanted = {cells[index] for index in some} - {None}
            found = {record[at]: record for record in self._stored(**{f"{name}__any": wanted})} if wanted else {}
            self.taken.update(record[0] for record in found.values())
            for index in some:
                if not (record := found.get(cells[index])):
                    left.append(index)
                elif clash := self.kind.identifier_clash(self.given, index, self._named(record)):
                    self.matches.faults.append(Fault(index, name, clash))
                else:
                    self._pair(index, record)
        return left

    def _match_recognised(self, indexes: list[int]) -> list[int]:
        ids, left = self.recognised.ids, []
        for some in _in_parts(indexes):
            wanted = {ids[index] for index in some if index in ids} - self.taken
            found = {record[0]: record for record in self._stored(id__in=wanted)}
            self.taken.update(found)
            for index in some:
                if record := found.pop(ids.get(index), None):
                    self._pair(index, record)
                else:
                    left.append(index)
        return left

    def _by_wagons(self, indexes: list[int]) -> Iterable[list[int]]:
        """Group the rows by a few hundred wagons at a time, so that their stored records need little memory."""
        groups = defaultdict(list)
        wagons = self.given.cells("wagon") if "wagon" in self.kind.key else [0] * self.given.size
        for index in indexes:
            groups[wagons[index] // WAGONS_AT_ONCE].append(index)
        return groups.values()

    def _match_by_key(self, indexes: list[int]) -> list[int]:
        """Pair the rows whose key is stored, and return those that make new records."""
        twins: dict[Values, _Twins] = defaultdict(_Twins)
        for record in self._stored(**self._near(indexes)):
            if record[0] not in self.taken:
                twins[self.kind.match_key([record[at] for at in self.key_positions])].records[record[0]] = record
        keys = {index: self._key(index) for index in indexes} if twins else {}
        if self.repeats:
            indexes = self._without_exported_twins(indexes, keys, twins)
        if not twins:
            return indexes
        # Equal records pair first, so twins stay themselves when a file is sorted anew or holds only some of them.
        # A blank cell agrees with any value, so the fullest rows choose first.
        rivals = Counter(keys.values())
        left = sorted(indexes, key=lambda index: -len(self._values(index)) if rivals[keys[index]] > 1 else 0)
        for only_equal in (True, False):
            left = [index for index in left if not self._take(index, twins.get(keys[index]), only_equal)]
        indexes = sorted(left)
        if {"wagon", self.kind.dated_by} <= set(self.kind.key):
            unpaired = {self._wagon_day(key) for key, each in twins.items() if each.records}
            self.matches.doubtful += [each for each in indexes if unpaired and self._wagon_day(keys[each]) in unpaired]
        return indexes

    def _without_exported_twins(
        self, indexes: list[int], keys: dict[int, Values], twins: dict[Values, _Twins]
    ) -> list[int]:
        """Return the rows less the repeats. One that equals a stored twin is no fault, since an export holds both."""
        left = []
        for index in indexes:
            own = twins.get(keys.get(index, ()))
            if index not in self.repeats:
                left.append(index)
            elif own and len(own.records) > 1:
                key = {at: cells[index] for at, cells in zip(self.key_positions, self.key_cells, strict=True)}
                if record := own.take(self._values(index) | {at: each for at, each in key.items() if each}):
                    self._pair(index, record, is_equal=True)
                    del self.repeats[index]
        return left

    def _match_by_former_key(self, indexes: list[int]) -> None:
        """A row that differs from a record only by its corrected key is that record. Others are doubted."""
        found = {record[0]: record for record in self._stored(id__in=self.unpaired)}
        for index in indexes:
            records = [found[pk] for pk in self.former.get(self._key(index), ()) if pk in found]
            values = (
                {at: value for at, value in self._values(index).items() if at not in self.key_positions}
                if records
                else {}
            )
            if record := next((record for record in records if _has(record, values)), None):
                del found[record[0]]
                self.matches.unchanged.add(index)
                self.matches.corrected.add(index)
            elif records:
                self.matches.doubtful.append(index)
        self.matches.doubtful = sorted(set(self.matches.doubtful) - self.matches.corrected)

    def _near(self, indexes: list[int]) -> dict[str, Any]:
        """Return the lookups that keep the stored records which these rows could stand for."""
        near: dict[str, Any] = {}
        for name, cells in zip(self.kind.key, self.key_cells, strict=True):
            if name == "wagon":
                near["wagon_id__in"] = {cells[index] for index in indexes}
            elif name == self.kind.dated_by and all(moments := [cells[index] for index in indexes]):
                margin = MONTH if self.kind.month_field in self.given.columns else DAY
                near[f"{name}__range"] = (min(moments) - margin, max(moments) + margin)
        return near

    def _wagon_day(self, key: Sequence[Any]) -> tuple[int, date]:
        return key[self.kind.key.index("wagon")], clock.day_of(key[self.kind.key.index(self.kind.dated_by)])

    def _key(self, index: int) -> Values:
        return self.kind.match_key([cells[index] for cells in self.key_cells])

    def _stored(self, **lookups: Any) -> Iterable[Values]:
        return self.kind.model.objects.filter(**lookups).order_by("id").values_list(*self.fields)

    def _named(self, record: Values) -> dict[str, Any]:
        return dict(zip(self.fields, record, strict=True))

    def _without_repeats(self, indexes: list[int], keys: dict[int, Values], name: str) -> list[int]:
        """A row that repeats an earlier one is passed over; one that contradicts it is a fault."""
        first_with: dict[Values, int] = {}
        kept = []
        for index in indexes:
            first = first_with.setdefault(keys[index], index) if index in keys else index
            if first == index:
                kept.append(index)
            elif all(values[index] == values[first] for values, _at in self.compared):
                self.matches.unchanged.add(index)
            else:
                message = _("This repeats row %(row)s, which is the same record, but their other values differ.")
                fault = Fault(index, name, message % {"row": self.rows[first]})
                if name == self.kind.identifier:
                    self.matches.faults.append(fault)
                else:
                    self.repeats[index] = fault
        return kept

    def _values(self, index: int) -> dict[int, Any]:
        return {at: values[index] for values, at in self.compared if values[index] is not None}

    def _take(self, index: int, twins: _Twins | None, only_equal: bool) -> bool:
        if not twins:
            return False
        wanted = self._values(index)
        if not only_equal:
            telling = self.kind.telling_fields(self._key(index))
            wanted = {at: value for at, value in wanted.items() if self.fields[at] in telling}
        if self.identifiers and self.identifiers[index]:
            # A row may give its new identifier to a stored record that has none, but never replaces another's.
            if only_equal:
                return False
            wanted[self.fields.index(self.kind.identifier)] = ""
        if record := twins.take(wanted):
            self._pair(index, record, only_equal)
        return bool(record)

    def _pair(self, index: int, record: Values, is_equal: bool = False) -> None:
        self.unpaired.discard(record[0])
        if (is_equal or _has(record, self._values(index))) and index not in self.implying:
            self.matches.unchanged.add(index)
        else:
            self.matches.stored[index] = self._named(record)


def _in_parts(indexes: list[int]) -> Iterable[list[int]]:
    return (indexes[first : first + RECORDS_AT_ONCE] for first in range(0, len(indexes), RECORDS_AT_ONCE))
