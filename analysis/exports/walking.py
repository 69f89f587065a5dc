"""Takes any result apart into labelled figures and tables."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from analysis.studies.labels import Field, Label, value_at


@dataclass(frozen=True)
class Place:
    """Where a value stands in a result."""

    order: tuple[int, ...] = ()
    names: tuple[str, ...] = ()
    titles: tuple[str, ...] = ()
    label: Label = field(default=Label(""), compare=False)  # of the innermost field

    def within(self, position: int, name: str, label: Label) -> "Place":
        return Place((*self.order, position), (*self.names, name), (*self.titles, str(label.text)), label)

    @property
    def title(self) -> str:
        return " · ".join(self.titles)


@dataclass(frozen=True)
class Table:
    row: Field
    rows: list[Any]


def parts(value: Any, holder: Field, place: Place) -> Iterator[tuple[Place, Any]]:
    """Yield each plain value, estimate and `Table` in `value`, and None for each part that was not calculated."""
    if isinstance(value, list):
        yield place, Table(holder.item, value)
    elif value is not None and (names := list(value) if isinstance(value, dict) else holder.names):
        for position, name in enumerate(names):
            part = holder.part(name)
            yield from parts(value_at(value, name), part, place.within(position, name, part.label))
    else:
        yield place, holder.label.words.get(value, value) if holder.label.words else value
