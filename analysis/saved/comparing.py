"""A saved result beside today's answer to the same question."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from analysis.saved.answering import answer
from analysis.saved.models import SavedResult

NOT_FIGURES = ("notes", "selection")
TOLERANCE = 1e-9  # relative; the last digits differ between machines


@dataclass(frozen=True)
class Comparison:
    today: SavedResult
    same_figures: bool
    cards_added: int
    cards_removed: int
    cards_changed: int


def has_open_period(saved: SavedResult) -> bool:
    return "selection" in saved.result and "to" not in saved.inputs


def compare(saved: SavedResult, languages: Sequence[str], same_period: bool = True) -> Comparison:
    """Raises ValidationError or Http404 if the question can no longer be asked, as when its model is gone."""
    inputs, selection = dict(saved.inputs), saved.result.get("selection")
    if selection and same_period:
        inputs["to"] = selection["to"]
        if not selection["start_assumed"]:
            inputs["from"] = selection["from"]
    today = answer(saved.study, inputs, languages)
    then, now = ({card[0]: card for card in each.cards} for each in (saved, today))
    figures = {name: value for name, value in saved.result.items() if name not in NOT_FIGURES}
    return Comparison(
        today,
        _agrees(figures, today.result),
        cards_added=len(now.keys() - then.keys()),
        cards_removed=len(then.keys() - now.keys()),
        cards_changed=sum(card != now[pk][: len(card)] for pk, card in then.items() if pk in now),
    )


def _agrees(then: Any, now: Any) -> bool:
    """A field that a later release added is no difference."""
    if isinstance(then, dict) and isinstance(now, dict):
        now = {str(name): value for name, value in now.items()}
        return all(name in now and _agrees(value, now[name]) for name, value in then.items())
    if isinstance(then, list) and isinstance(now, list | tuple):
        return len(then) == len(now) and all(map(_agrees, then, now))
    if isinstance(then, float) and isinstance(now, float):
        return math.isclose(then, now, rel_tol=TOLERANCE)
    return bool(then == now)
