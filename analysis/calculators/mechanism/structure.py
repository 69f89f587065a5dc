"""Reading a system's structure from JSON."""

import itertools
from typing import Any, NoReturn

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework.serializers import Field, ValidationError, empty

from analysis.calculators.mechanism.fields import Whole, object_schema
from analysis.stats.laws.families import Exponential, Weibull
from analysis.stats.systems.standby import Standby
from analysis.stats.systems.structure import Element, Group, Lifetime, Node, elements
from analysis.studies.inputs import Number

MOST_ELEMENTS, MOST_LEVELS, MOST_IN_STANDBY, LONGEST_NAME = 200, 20, 1000, 60
NUMBERS = {
    "count": Whole(1, MOST_ELEMENTS, label=_("How many alike"), default=1),
    "rate": Number(label=_("Failure rate λ")),
    "shape": Number(0.1, 100, label=_("Shape b")),
    "scale": Number(label=_("Scale a")),
    "k": Whole(1, MOST_ELEMENTS, label=_("Parts that must work")),
    "working": Whole(1, MOST_IN_STANDBY, label=_("Working units")),
    "spares": Whole(0, MOST_IN_STANDBY, label=_("Spare units")),
    "standby_rate": Number(0, label=_("Failure rate of a waiting spare"), default=0.0),
}
GROUPS = {"series": (), "parallel": (), "k_of_n": ("k",)}
STANDBY = ("working", "spares", "rate", "standby_rate")

Path = tuple[int, ...]


class Structure(Field[Any, Any, Any, Any]):
    template = "calculators/structure.html"
    numbers = NUMBERS

    @property
    def schema(self) -> dict[str, Any]:
        others = {
            "name": {"type": "string", "maxLength": LONGEST_NAME},
            "type": {"type": "string", "enum": [*GROUPS, "standby"]},
            "parts": {"type": "array", "items": {"type": "object"}, "description": "Structures in their turn."},
        }
        return {"type": "object", "properties": object_schema(NUMBERS)["properties"] | others}

    def to_internal_value(self, data: Any) -> Node:
        root = _Reader().node(data, ())
        if root.count > 1:
            _Part(data, ()).refuse("count", gettext("Put like parts in a group, which says how they are joined."))
        if sum(count for _element, count in elements(root)) > MOST_ELEMENTS:
            raise _too_many()
        return root


class _Part:
    """One object of the JSON. A fault names it, and has its place as its code, by which the page marks the field."""

    def __init__(self, data: Any, path: Path) -> None:
        self.path = path
        self.data = (
            {key: value for key, value in data.items() if value not in (None, "")} if isinstance(data, dict) else {}
        )
        name = self.data.get("name", "")
        self.name = name.strip() if isinstance(name, str) and len(name) <= LONGEST_NAME and name.isprintable() else None

    def number(self, key: str) -> Any:
        try:
            return NUMBERS[key].run_validation(self.data.get(key, empty))
        except ValidationError as error:
            self.refuse(key, " ".join(map(str, error.detail)))

    def allow(self, *keys: str) -> None:
        if self.name is None:
            self.refuse("name", gettext("A name is a line of up to %(limit)s characters.") % {"limit": LONGEST_NAME})
        if self.data.keys() - {*keys, "name", "count"}:
            names = {"names": ", ".join([*keys, "name", "count"])}
            self.refuse("type", gettext("Give an object with these names only: %(names)s.") % names)

    def refuse(self, key: str, message: str) -> NoReturn:
        place = ".".join(str(each + 1) for each in self.path)
        title = self.name or (gettext("Part %(place)s") % {"place": place} if place else gettext("System"))
        field = f", {NUMBERS[key].label} ({key})" if key in NUMBERS else ""
        raise ValidationError(f"{title}{field}: {message}", code=f"{place}:{key}")


class _Reader:
    def __init__(self) -> None:
        self._numbers = itertools.count(1)

    def node(self, data: Any, path: Path) -> Node:
        if len(path) > MOST_LEVELS:
            raise ValidationError(gettext("Nest groups at most %(limit)s deep.") % {"limit": MOST_LEVELS})
        part = _Part(data, path)
        kind = part.data.get("type")
        if kind in tuple(GROUPS):
            return self._group(part, part.data["type"])
        if kind not in (None, "standby"):
            part.refuse("type", gettext("The type is one of: %(names)s.") % {"names": ", ".join([*GROUPS, "standby"])})
        if (number := next(self._numbers)) > MOST_ELEMENTS:
            raise _too_many()
        life = (
            _standby(part)
            if kind
            else _law(part, is_weibull=isinstance(data, dict) and bool(data.keys() & {"shape", "scale"}))
        )
        return Element(life, part.name or gettext("Element %(number)s") % {"number": number}, part.number("count"))

    def _group(self, part: _Part, kind: str) -> Group:
        part.allow("type", "parts", *GROUPS[kind])
        listed = part.data.get("parts")
        if not listed or not isinstance(listed, list):
            part.refuse("type", gettext("A group needs at least one part."))
        parts = tuple(self.node(each, (*part.path, place)) for place, each in enumerate(listed))
        size = sum(each.count for each in parts)
        needed = part.number("k") if kind == "k_of_n" else size if kind == "series" else 1
        if needed > size:
            part.refuse("k", gettext("The group has only this many parts: %(count)s.") % {"count": size})
        return Group(needed, parts, part.name or "", part.number("count"))


def _law(part: _Part, is_weibull: bool) -> Lifetime:
    part.allow(*(("shape", "scale") if is_weibull else ("rate",)))
    return Weibull(part.number("shape"), part.number("scale")) if is_weibull else Exponential(1 / part.number("rate"))


def _standby(part: _Part) -> Standby:
    part.allow("type", *STANDBY)
    group = Standby(*map(part.number, STANDBY))
    if group.standby_rate > group.rate:
        part.refuse("standby_rate", gettext("A waiting spare cannot fail faster than a working unit."))
    return group


def _too_many() -> ValidationError:
    return ValidationError(gettext("Give at most %(limit)s elements, counting like ones.") % {"limit": MOST_ELEMENTS})
