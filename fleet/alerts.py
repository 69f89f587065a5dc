"""Critical cards, and the keys by which alerts are acknowledged."""

import re
from datetime import date

from django.db.models import CharField, Q, QuerySet, Value
from django.db.models.functions import Cast, Concat

from fleet.declaration import Kind
from fleet.models import Acknowledgement, FailureCard, FaultCode, Office
from fleet.models.cards import CODE_FIELDS

CARD_KEY = Concat(Value("card/"), Cast("id", CharField()))


def card_key(card_id: int) -> str:
    return f"card/{card_id}"


def rise_prefix(model: str) -> str:
    return f"rise/{model}/"


def rise_key(model: str, component: str | None, first_day: date) -> str:
    """A rise keeps its key while it lasts. One that begins in another month is a new alert."""
    return f"{rise_prefix(model)}{component or ''}/{first_day:%Y-%m}"


def critical_cards() -> QuerySet[FailureCard]:
    """Return the cards that bear a critical code in any place or name a critical consequence, the latest first.

    Excluded cards are left out.
    """
    found = Q(pk__in=[])
    if codes := list(FaultCode.objects.filter(critical=True).values_list("code", flat=True)):
        for name in CODE_FIELDS:
            found |= Q(**{f"{name}__in": codes})
    for phrase in re.split("[,;]", Office.current().critical_consequences):
        if words := " ".join(phrase.split()):
            found |= Q(consequences__gt="") & Kind.of(FailureCard).containing("consequences", words)
    cards = FailureCard.objects.filter(found, excluded_reason="")
    return cards.select_related("wagon__model").order_by("-detected_at", "-id")


def unacknowledged(cards: QuerySet[FailureCard]) -> QuerySet[FailureCard]:
    return cards.alias(key=CARD_KEY).exclude(key__in=Acknowledgement.objects.values("alert"))
