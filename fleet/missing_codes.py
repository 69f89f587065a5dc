"""Fault codes that cards bear and the office's list lacks, with what their digits suggest."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.db.models import Count
from django.utils.translation import gettext as _

from fleet import names
from fleet.batch import Batch
from fleet.kinds import FAULT_CODES
from fleet.models import Component, FailureCard, FaultCode
from fleet.models.cards import CODE_FIELDS
from fleet.storing import bulk
from fleet.storing.lock import writing

NO_FAILURE = "no_failure"
# What the three-digit codes of the classifier К ЖА 2005 05 concern, by how they begin. Two digits decide before one.
BEGINNINGS = {
    "15": "axle box",
    "57": NO_FAILURE,  # a planned repair is due
    "1": "wheelset",
    "2": "bogie",
    "3": "coupler",
    "4": "brake",
    "5": "body",
    "6": "frame",
}


@dataclass(frozen=True)
class MissingCode:
    code: str
    cards: int
    proposal: str  # a component's id, NO_FAILURE, or blank


def missing_codes() -> list[MissingCode]:
    """Return the codes, those with the most cards first."""
    counts: Counter[str] = Counter()
    for name in CODE_FIELDS:
        counts.update(dict(FailureCard.objects.exclude(**{name: ""}).values_list(name).annotate(Count("id"))))
    known = set(FaultCode.objects.values_list("code", flat=True))
    meanings = {name: str(each.pk) for name, each in names.components_by_name().items()} | {NO_FAILURE: NO_FAILURE}
    found = (MissingCode(code, counts[code], meanings.get(_subject(code), "")) for code in counts.keys() - known)
    return sorted(found, key=lambda each: (-each.cards, each.code))


def add_codes(meanings: Mapping[str, str], author: str) -> int:
    """Add those of these codes that are still missing, each with a component's id or NO_FAILURE. Return how many."""
    with writing(author):
        components = {str(pk): pk for pk in Component.objects.values_list("id", flat=True)}
        chosen = {each.code: meanings[each.code] for each in missing_codes() if meanings.get(each.code)}
        if set(chosen.values()) - {NO_FAILURE, *components}:
            raise ValidationError(_("A component that you chose has been deleted. Choose again."))
        rows = [(code, components.get(meaning), meaning == NO_FAILURE) for code, meaning in chosen.items()]
        bulk.insert(Batch.of_rows(FAULT_CODES, ("code", "component", "no_failure"), rows))
    return len(rows)


def _subject(code: str) -> str:
    if not (len(code) == 3 and code.isascii() and code.isdigit()):
        return ""
    return BEGINNINGS.get(code[:2]) or BEGINNINGS.get(code[0], "")
