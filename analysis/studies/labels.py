"""The label and unit that each field of a result carries, and that pages and workbooks both read.

A field is declared as `run_km: Annotated[float, Label(_("Run"), Unit.KM)]`.
"""

import types
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, is_dataclass, replace
from enum import Enum, auto
from functools import cache, reduce
from typing import Annotated, Any, Union, get_args, get_origin, get_type_hints

from django.utils.functional import Promise
from django.utils.translation import get_language

from analysis.stats.estimate import Estimate


class Unit(Enum):
    """The units whose name or scale depends on the selection, the office or the medium. `Units.measure` names them."""

    NONE = auto()
    OUTER = auto()  # the unit of the field that holds this one
    KM = auto()
    HOURS = auto()
    DAYS = auto()
    YEARS = auto()
    MONEY = auto()
    PER_HOUR = auto()
    RUN_FLOW = auto()  # held per km, shown per 100,000 km
    HOUR_FLOW = auto()  # held per hour, shown on pages per 1,000 hours
    SHARE = auto()  # held as a fraction, shown on pages in percent to one decimal
    CHANCE = auto()  # held as a fraction, shown on pages in percent and never rounded up to certainty
    P_VALUE = auto()
    # These follow the selection's unit of age.
    AGE = auto()
    EXPOSURE = auto()
    FLOW = auto()
    UNIT_COST = auto()
    # These follow what is screened or fitted.
    VALUES = auto()
    PER_VALUE = auto()


# Labels compare by identity, because hashing a lazy string would translate it while modules are being imported.
@dataclass(frozen=True, eq=False)
class Label:
    text: Any
    unit: Unit | Promise = Unit.NONE  # any other unit is given by its name, such as _("mm")
    words: Mapping[Any, Any] = field(default_factory=dict)  # for each value of a `Literal`
    # The labels of a dict's keys, or of the fields of a dataclass from a layer that knows no language.
    parts: Mapping[Any, "Label"] = field(default_factory=dict)
    # The rest is for pages. A workbook holds every digit.
    symbol: str = ""
    meaning: Any = ""  # a sentence under the label in a table of figures
    digits: int = 3  # significant digits of a float that has no interval
    decimals: int | None = None  # a fixed number of decimals, in place of `digits`


@dataclass(frozen=True)
class Field:
    """A result, or a field at any depth in it: its type without `| None`, and its label."""

    hint: Any
    label: Label = field(default_factory=lambda: Label(""))

    @property
    def names(self) -> list[str]:
        """The names of the fields inside this one. A dict has them only if its label declares them."""
        if get_origin(self.hint) is dict:
            return list(self.label.parts)
        has_fields = is_dataclass(self.hint) and self.hint is not Estimate
        return list(_annotations(self.hint)) if has_fields else []

    @property
    def item(self) -> "Field":
        """An item of a list, which has the list's label."""
        return Field(_unwrapped(get_args(self.hint)[0])[0], self.label)

    def declared_label(self, name: str) -> Label | None:
        return self.label.parts.get(name) or self._annotation(name)[1]

    def part(self, name: str) -> "Field":
        """Return the field `name` inside this one. One that has no label is shown by its name."""
        label = self.declared_label(name) or Label(name.replace("_", " "))
        if label.unit is Unit.OUTER:
            label = replace(label, unit=self.label.unit)
        return Field(self._annotation(name)[0], label)

    def _annotation(self, name: str) -> tuple[Any, Label | None]:
        if get_origin(self.hint) is dict:
            return _unwrapped(get_args(self.hint)[1])
        return _annotations(self.hint)[name]


def field_at(record: Any, path: str) -> Field:
    """Return the field at a dotted path, such as "optimum.age", in a dataclass instance."""
    return _field_of_class(record.__class__, path)


@cache
def _field_of_class(owner: Any, path: str) -> Field:
    return reduce(Field.part, path.split(".") if path else (), Field(owner))


def value_at(record: Any, path: str) -> Any:
    """Return the value at a dotted path, or None if a part on the way is None.

    In Ukrainian, a field `name_uk` stands in for `name`, since one cached result serves both languages.
    """
    for name in path.split("."):
        if record is None:
            return None
        if isinstance(record, dict):
            record = record.get(name)
        else:
            ukrainian = getattr(record, f"{name}_uk", None)
            record = ukrainian if ukrainian and get_language() == "uk" else getattr(record, name)
    return record


@cache
def _annotations(owner: Any) -> dict[str, tuple[Any, Label | None]]:
    """Return each field's type and label. Notes and Ukrainian names are not fields to show."""
    hints = get_type_hints(owner, include_extras=True)
    names = (each.name for each in fields(owner) if each.name != "notes" and not each.name.endswith("_uk"))
    return {name: _unwrapped(hints[name]) for name in names}


def _unwrapped(hint: Any) -> tuple[Any, Label | None]:
    """Split `Annotated[X | None, label]` into `X` and the label."""
    if get_origin(hint) is Annotated:
        return _unwrapped(get_args(hint)[0])[0], get_args(hint)[-1]
    if get_origin(hint) in (Union, types.UnionType):
        return _unwrapped(next(each for each in get_args(hint) if each is not type(None)))
    return hint, None
