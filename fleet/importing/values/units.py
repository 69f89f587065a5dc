"""The units in which a file may give a number, and what they are in the unit that is stored."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from fleet.kinds import Field


@dataclass(frozen=True, eq=False)
class Unit:
    name: str  # blank for the unit that is stored
    label: Any
    factor: Fraction


STORED = Unit("", "", Fraction(1))
MINUTES = Unit("minutes", _("in minutes"), Fraction(1, 60))
THOUSAND_KM = Unit("thousand_km", _("in thousands of km"), Fraction(1000))
MILLION_KM = Unit("million_km", _("in millions of km"), Fraction(10**6))
CLOCK = Unit("clock", _("as h:mm"), Fraction(1))
# For each measure, the unit that a set of ideas names. A working day of labour has no fixed length.
MEASURES: dict[str, dict[str, Unit]] = {
    "run": {
        "km": STORED,
        "thousand": THOUSAND_KM,
        "km thousand": THOUSAND_KM,
        "million": MILLION_KM,
        "km million": MILLION_KM,
        "miles": Unit("miles", _("in miles"), Fraction(1609344, 10**6)),
    },
    "time": {
        "hours": STORED,
        "minutes": MINUTES,
        "hours minutes": CLOCK,
        "days": Unit("days", _("in days"), Fraction(24)),
    },
    "labour": {"hours": STORED, "minutes": MINUTES, "hours minutes": CLOCK},
    "money": {
        "thousand": Unit("thousands", _("in thousands"), Fraction(1000)),
        "million": Unit("millions", _("in millions"), Fraction(10**6)),
    },
    "age": {"years": STORED, "months": Unit("months", _("in months"), Fraction(1, 12))},
    "thickness": {"mm": STORED},
    "": {},
}
UNIT_IDEAS = frozenset(
    {"currency", *(idea for named in MEASURES.values() for ideas in named for idea in ideas.split())}
)


def measure_of(field: Field) -> str:
    name = str(field.name)
    if isinstance(field, models.DecimalField):
        return "money"
    if name.endswith("_km") and not name.endswith("_per_km"):
        return "run"
    if name.endswith("_hours"):
        return "labour" if name == "labour_hours" else "time"
    if name.startswith(("flange", "rim")):
        return "thickness"
    return "age" if name.endswith("_years") else ""


def unit_ideas(measure: str) -> set[str]:
    return {idea for ideas in MEASURES[measure] for idea in ideas.split()} | (
        {"currency", "tax"} if measure == "money" else set()
    )


def unit_named(measure: str, ideas: set[str]) -> Unit | None:
    """The unit that these of `unit_ideas` name together; None if they name none."""
    ideas = ideas - {"currency", "tax"}
    return MEASURES[measure].get(" ".join(sorted(ideas))) if ideas else STORED


def units_of(field: Field) -> list[Unit]:
    return list(dict.fromkeys([STORED, *MEASURES[measure_of(field)].values()]))
