"""The words for results' fields and choices. They are kept here, since statistics know nothing of languages.

A field's label is filed under its name, or under "Class.name" where the name means something else in that class; a
dict's key under itself, or "field.key". A `Literal`'s value has its word under itself, or "field.value".
"""

from typing import Any

from analysis.exports.labels import causes, figures, plans, records, shared
from analysis.exports.labels.label import Label

GROUPS = (shared, figures, causes, plans, records)
LABELS: dict[str, Label] = {name: label for group in GROUPS for name, label in group.LABELS.items()}
WORDS: dict[str, Any] = {name: word for group in GROUPS for name, word in group.WORDS.items()}


def label_of(owner: str, name: str) -> Label | None:
    return LABELS.get(f"{owner}.{name}") or LABELS.get(name)


def word_for(field: str, value: str) -> Any:
    return WORDS.get(f"{field}.{value}") or WORDS.get(value)
