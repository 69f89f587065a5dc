"""What a file's column can mean: one of its kind's columns, or something from which import works one out."""

from dataclasses import dataclass
from functools import cache

from django.db import models
from django.utils.translation import gettext_lazy as _

from fleet import kinds
from fleet.importing.values.units import STORED, Unit, units_of
from fleet.kinds import Field, Kind
from fleet.models.amounts import OPTIONAL_AMOUNT

TIMES = {
    "detected_time": "detected_at",
    "restored_time": "restored_at",
    "started_time": "started_at",
    "finished_time": "finished_at",
    "repair_started_time": "repair_started_at",
}
VAGUE = 2  # the weakness of a heading such as "Date"
# The column in which a fault of such a value is reported.
GIVES = {**TIMES, "duration_hours": "finished_at"}
SOURCES: dict[str, Field] = kinds.named_fields(
    detected_time=models.TimeField(_("time of day of the detection")),
    restored_time=models.TimeField(_("time of day of the restoration")),
    started_time=models.TimeField(_("time of day of the start")),
    finished_time=models.TimeField(_("time of day of the end")),
    repair_started_time=models.TimeField(_("time of day of the repair's start")),
    duration_hours=models.FloatField(_("duration, h"), **OPTIONAL_AMOUNT),
)


@dataclass(frozen=True)
class Meaning:
    column: str
    unit: Unit = STORED
    weak: int = 0  # of two headings for one column, the weaker gives way

    @property
    def name(self) -> str:
        """As the user gives it: `cost`, or `run_km:miles`."""
        return f"{self.column}:{self.unit.name}" if self.unit.name else self.column

    def label(self, kind: Kind) -> str:
        label = str(fields_of(kind)[self.column].verbose_name)
        return f"{label.split(', ')[0]} {self.unit.label}" if self.unit.name else label


@cache
def fields_of(kind: Kind) -> dict[str, Field]:
    return kind.fields | {name: field for name, field in SOURCES.items() if GIVES[name] in kind.fields}


@cache
def meanings_of(kind: Kind) -> dict[str, Meaning]:
    every = (Meaning(column, unit) for column, field in fields_of(kind).items() for unit in units_of(field))
    return {meaning.name: meaning for meaning in every}
