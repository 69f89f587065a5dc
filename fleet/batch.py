"""Records on their way to the database, held by column. A form's record is a batch of one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fleet.declaration import Kind


@dataclass(frozen=True)
class Fault:
    index: int  # in the batch
    field: str
    message: str
    echo: bool = False  # it follows from another row's fault, so it is reported only if its row is skipped


@dataclass
class Batch:
    """Values by field name; a relation's value is its id. `id` is None for a record that is not stored yet."""

    kind: Kind
    size: int
    columns: dict[str, list[Any]]

    @classmethod
    def of(cls, kind: Kind, record: Any, inputs: dict[str, Any]) -> Batch:
        stored = {field.name: getattr(record, field.attname) for field in kind.model._meta.concrete_fields}
        return cls(kind, 1, {name: [value] for name, value in (stored | inputs).items()})

    @classmethod
    def of_rows(cls, kind: Kind, names: Sequence[str], rows: Sequence[Sequence[Any]]) -> Batch:
        return cls(kind, len(rows), {name: [row[at] for row in rows] for at, name in enumerate(names)})

    def __getitem__(self, name: str) -> list[Any]:
        """A column; one that was not given holds the field's default."""
        if name in self.columns:
            return self.columns[name]
        field = self.kind.inputs.get(name) or self.kind.model._meta.get_field(name)
        return [field.get_default()] * self.size

    def cells(self, name: str) -> list[Any]:
        """Return a column; one that was not given holds None."""
        return self.columns.get(name) or [None] * self.size

    def rows(self, *names: str) -> Iterator[tuple[Any, ...]]:
        return zip(*(self[name] for name in names), strict=True)

    def take(self, indexes: Sequence[int]) -> Batch:
        if len(indexes) == self.size:
            return self
        columns = {name: [values[index] for index in indexes] for name, values in self.columns.items()}
        return Batch(self.kind, len(indexes), columns)

    @property
    def stored_ids(self) -> list[int]:
        return [each for each in self["id"] if each is not None]
