"""Critical cards, and the keys by which alerts are acknowledged."""

import re
from datetime import date

from django.db.models import CharField, Q, QuerySet, Value
from django.db.models.functions import Cast, Concat
from django.db.models.lookups import In

from fleet.models import Acknowledgement, FailureCard, FaultCode, Office
from fleet.models.cards import CODE_FIELDS
from fleet.notation.letters import in_any_case

CARD_KEY = Concat(Value("card/"), Cast("id", CharField()))
# Only a denial just before the phrase counts. One after it may be about something else, as in "derailed no injuries".
NOT_DENIED = "(?<!(?:^|[ ,.;(])(?:{}) )".format("|".join(map(in_any_case, ("no", "not", "without", "без"))))


def card_key(card_id: int) -> str:
    return f"card/{card_id}"


def rise_prefix(model: str) -> str:
    return f"rise/{model}/"


def rise_key(model: str, component: str | None, first_day: date) -> str:
    """A rise keeps its key while it lasts. One that begins in another month is a new alert."""
    return f"{rise_prefix(model)}{component or ''}/{first_day:%Y-%m}"


def is_critical() -> Q:
    """Return the condition that a card bears a critical code in any place, or names a critical consequence.

    Excluded cards are left out.
    """
    found = Q(pk__in=[])
    if codes := list(FaultCode.objects.filter(critical=True).values_list("code", flat=True)):
        for name in CODE_FIELDS:
            found |= Q(**{f"{name}__in": codes})
    phrases = (" ".join(each.split()) for each in re.split("[,;]", Office.current().critical_consequences))
    if pattern := "|".join(in_any_case(each) for each in phrases if each):
        found |= Q(consequences__gt="", consequences__regex=f"{NOT_DENIED}({pattern})")
    return found & Q(excluded_reason="")


def is_unacknowledged() -> Q:
    return ~Q(In(CARD_KEY, Acknowledgement.objects.values("alert").query))


def critical_cards() -> QuerySet[FailureCard]:
    """Return them with the latest first."""
    return FailureCard.objects.filter(is_critical()).select_related("wagon__model").order_by("-detected_at", "-id")


def unacknowledged(cards: QuerySet[FailureCard]) -> QuerySet[FailureCard]:
    return cards.filter(is_unacknowledged())
