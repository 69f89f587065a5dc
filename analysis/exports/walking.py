"""Taking any result apart into labelled figures and tables, by its dataclasses' type hints."""

import types
from collections.abc import Iterator
from dataclasses import dataclass, fields, is_dataclass
from functools import cache
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from django.utils.translation import get_language

from analysis.exports.labels import label_of, word_for
from analysis.exports.labels.label import Label, Unit
from analysis.stats.estimate import Estimate


@dataclass(frozen=True)
class Place:
    """Where a value stands in a result."""

    order: tuple[int, ...] = ()
    names: tuple[str, ...] = ()
    labels: tuple[str, ...] = ()
    unit: Unit = Unit.NONE

    def within(self, position: int, owner: str, name: str) -> "Place":
        label = label_of(name, owner, *self.names) or Label(name.replace("_", " "))
        unit = self.unit if label.unit is Unit.OUTER else label.unit
        return Place((*self.order, position), (*self.names, name), (*self.labels, str(label.text)), unit)

    @property
    def title(self) -> str:
        return " · ".join(self.labels)


@dataclass(frozen=True)
class Table:
    hint: Any  # of a row
    rows: list[Any]


def parts(value: Any, hint: Any, place: Place) -> Iterator[tuple[Place, Any]]:
    """Each plain value, estimate and `Table` in `value`, and None for each part that could not be had."""
    hint = required(hint)
    if value is None or isinstance(value, Estimate):
        yield place, value
    elif is_dataclass(value):
        owner: Any = type(value)
        for position, (name, own_hint) in enumerate(shown_fields(owner).items()):
            yield from parts(_in_language(value, name), own_hint, place.within(position, owner.__name__, name))
    elif isinstance(value, dict):
        for position, (key, each) in enumerate(value.items()):
            yield from parts(each, get_args(hint)[1], place.within(position, place.names[-1], key))
    elif isinstance(value, list):
        yield place, Table(get_args(hint)[0], value)
    elif get_origin(hint) is Literal:
        yield place, word_for(place.names[-1], value) or value
    else:
        yield place, value


def required(hint: Any) -> Any:
    """`X` of `X | None`."""
    if get_origin(hint) in (Union, types.UnionType):
        return next(each for each in get_args(hint) if each is not type(None))
    return hint


@cache
def shown_fields(owner: Any) -> dict[str, Any]:
    """Type hints by field. A name in Ukrainian stands in for its English one, and notes are written apart."""
    hints = get_type_hints(owner)
    return {each.name: hints[each.name] for each in fields(owner) if each.name != "notes" and each.name[-3:] != "_uk"}


def _in_language(record: Any, name: str) -> Any:
    return (get_language() == "uk" and getattr(record, f"{name}_uk", None)) or getattr(record, name)
