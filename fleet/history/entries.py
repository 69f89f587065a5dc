"""The journal in words, for pages and the API."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.utils.text import capfirst

from fleet.journal import changes as journal
from fleet.journal.models import Action, Change, Operation, Source
from fleet.kinds import KINDS, Kind
from fleet.models import Office
from fleet.notation.values import value_text

MODELS: dict[str, Any] = {kind.model._meta.db_table: kind.model for kind in KINDS} | {Office._meta.db_table: Office}
Known = dict[Any, dict[int, Any]]  # records by model and id


@dataclass(frozen=True)
class Difference:
    field: Any
    before: Any  # a relation's value is its record
    after: Any

    @property
    def label(self) -> str:
        return str(capfirst(self.field.verbose_name))

    @property
    def before_text(self) -> str:
        return value_text(self.field, self.before)

    @property
    def after_text(self) -> str:
        return value_text(self.field, self.after)


@dataclass(frozen=True)
class Entry:
    change: Change
    kind: Kind | None  # None: the office's settings
    record: Any  # as it is now, or as it was when deleted; of a run of new records, the first
    differences: list[Difference]


@dataclass(frozen=True)
class Tally:
    kind: Kind | None
    created: int
    changed: int
    deleted: int


def entries(changes: Iterable[Change]) -> list[Entry]:
    found = [(change, MODELS[change.table], _pairs(change)) for change in changes]
    wanted: dict[Any, set[int]] = defaultdict(set)
    for change, model, pairs in found:
        wanted[model].add(change.first_id)
        for field, pair in pairs.items():
            if field.is_relation:
                wanted[field.related_model].update(each for each in pair if each)
    known = {model: journal.last_known(model, ids) for model, ids in wanted.items()}
    return [
        Entry(
            change,
            _kind(model),
            known[model].get(change.first_id),
            [Difference(field, *(_value(field, each, known) for each in pair)) for field, pair in pairs.items()],
        )
        for change, model, pairs in found
    ]


def tallies(action: Action) -> list[Tally]:
    made = []
    for table, model in MODELS.items():
        created, changed, deleted = (action.counts.get(f"{table} {each}", 0) for each in Operation.values)
        if action.way == Source.IMPORT:  # it deletes only the names that it added for rows that it then skipped
            created, deleted = created - deleted, 0
        if created or changed or deleted:
            made.append(Tally(_kind(model), created, changed, deleted))
    return made


def _kind(model: Any) -> Kind | None:
    return next((kind for kind in KINDS if kind.model is model), None)


def _pairs(change: Change) -> dict[Any, list[Any]]:
    """Before and after, by field. Of a deleted record, the fields that held something."""
    fields = journal.fields_by_column(MODELS[change.table])
    written = {field: change.values[column] for column, field in fields.items() if column in change.values}
    if change.operation != Operation.DELETED:
        return written
    return {
        field: [value, None]
        for field, value in written.items()
        if not field.primary_key and value != "" and value is not False
    }


def _value(field: Any, written: Any, known: Known) -> Any:
    return (
        known[field.related_model].get(written) if field.is_relation and written else journal.value_of(field, written)
    )
