"""What every result has, and how a result becomes JSON."""

import math
from dataclasses import dataclass, fields, is_dataclass
from datetime import date
from functools import cache
from typing import Annotated, Any

from django.utils.translation import gettext_lazy as _

from analysis.observation.observed import Observation
from analysis.observation.selection import Selection
from analysis.studies.cautions import selection_notes
from analysis.studies.inputs import CYCLE_WORDS, PRICE_WORDS, PURPOSE_WORDS, RUN_WORDS, SCALE_WORDS
from analysis.studies.labels import Label, Unit
from analysis.studies.notes import Note


@dataclass(frozen=True)
class CardCount:
    counted: Annotated[int, Label(_("Counted"))]
    total: Annotated[int, Label(_("In the period"))]  # of these wagons in the period


@dataclass(frozen=True)
class Noted:
    notes: list[Note]

    @property
    def codes(self) -> set[str]:
        return {note.code for note in self.notes}


SELECTION_LABELS = {
    "model": Label(_("Model")),
    "from_": Label(_("From")),
    "to": Label(_("To")),
    "start_assumed": Label(_("Start taken from the earliest card")),
    "purpose": Label(_("Cards"), words=PURPOSE_WORDS),
    "component": Label(_("Component")),
    "confidence": Label(_("Confidence")),
    "scale": Label(_("Unit of age"), words=SCALE_WORDS),
    "cycle": Label(_("Age since"), words=CYCLE_WORDS),
    "run": Label(_("Run"), words=RUN_WORDS),
    "prices": Label(_("Prices"), words=PRICE_WORDS),
    "group": Label(_("Group")),
    "maker": Label(_("Maker")),
    "fault_code": Label(_("Fault code")),
}


@dataclass(frozen=True)
class Result(Noted):
    selection: Annotated[Selection, Label(_("Selection"), parts=SELECTION_LABELS)]
    cards: Annotated[CardCount, Label(_("Cards"))]
    measured_share: Annotated[float | None, Label(_("Share of the run that is measured"), Unit.SHARE)]


def common(observation: Observation, notes: list[Note]) -> dict[str, Any]:
    """The fields of `Result`, given a study's own notes."""
    count = CardCount(int(observation.counted.sum()), int(observation.service.card_in_period.sum()))
    return {
        "selection": observation.selection,
        "cards": count,
        "measured_share": observation.service.measured_share,
        "notes": selection_notes(observation) + notes,
    }


def json_name(field_name: str) -> str:
    return field_name.rstrip("_")


def as_json(value: Any) -> Any:
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, Note):
        return {"code": value.code, "message": value.message}
    if (names := _json_names(value.__class__)) is not None:
        return {shown: as_json(getattr(value, name)) for name, shown in names}
    if isinstance(value, dict):
        return {key: as_json(each) for key, each in value.items()}
    if isinstance(value, list):
        return [as_json(each) for each in value]
    return value.isoformat() if isinstance(value, date) else value


@cache
def _json_names(kind: Any) -> list[tuple[str, str]] | None:
    """None for what is no dataclass. Kept, since a result has thousands of parts."""
    return [(field.name, json_name(field.name)) for field in fields(kind)] if is_dataclass(kind) else None
