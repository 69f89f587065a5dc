"""The words for results' fields and choices. They are kept here, since statistics know nothing of languages.

A field's label, or a dict key's, is filed under its name; where the name means something else there, under
"Class.name", or "field.name" for a field that it lies within. A `Literal`'s value has its word under itself, or under
"field.value".
"""

from typing import Any

from analysis.exports.labels import causes, figures, plans, records, shared
from analysis.exports.labels.label import Label

GROUPS = (shared, figures, causes, plans, records)
LABELS: dict[str, Label] = {name: label for group in GROUPS for name, label in group.LABELS.items()}
WORDS: dict[str, Any] = {name: word for group in GROUPS for name, word in group.WORDS.items()}


def label_of(name: str, *owners: str) -> Label | None:
    return next(filter(None, (LABELS.get(f"{owner}.{name}") for owner in owners)), LABELS.get(name))


def word_for(field: str, value: str) -> Any:
    return WORDS.get(f"{field}.{value}") or WORDS.get(value)
