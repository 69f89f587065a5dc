"""What the office asks of its claims as a whole: their deadlines, and their sums by party."""

from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django.db.models import Count, Q, QuerySet, Sum

from fleet import clock
from fleet.models import ActionStatus, Claim, ClaimStatus, CorrectiveAction, Office
from fleet.models.claims import effective_claimed
from fleet.names import folded

NEAR_DAYS = 14
OPEN = (ClaimStatus.DRAFT, ClaimStatus.SENT, ClaimStatus.ACCEPTED)


@dataclass
class PartySums:
    party: str
    claims: int = 0
    claimed: Decimal = Decimal(0)
    paid: Decimal = Decimal(0)
    outstanding: Decimal = Decimal(0)  # claimed and not paid, of the claims that are neither refused nor closed


def sending_deadline(failed_on: date, office: Office) -> date:
    return clock.day_of(failed_on) + timedelta(days=office.claim_days)


def near_deadline(days: int = NEAR_DAYS) -> QuerySet[Claim]:
    """Return the open claims whose deadline has passed or comes within so many days, the earliest first."""
    due = Claim.objects.filter(status__in=OPEN, deadline_on__lte=clock.today() + timedelta(days=days))
    return due.select_related("card__wagon").order_by("deadline_on", "id")


def actions_near_due_date(days: int = NEAR_DAYS) -> QuerySet[CorrectiveAction]:
    unfinished = CorrectiveAction.objects.filter(status__in=(ActionStatus.PLANNED, ActionStatus.IN_PROGRESS))
    return unfinished.filter(due_on__lte=clock.today() + timedelta(days=days)).order_by("due_on", "id")


def sums_by_party(claims: QuerySet[Any]) -> list[PartySums]:
    """The greatest sum claimed comes first. Spellings that differ in case or spacing are one party."""
    is_open = Q(status__in=OPEN)
    rows = claims.order_by().values("party")
    rows = rows.annotate(
        count=Count("id"),
        asked=Sum(effective_claimed(), default=0),
        received=Sum("paid", default=0),
        open_asked=Sum(effective_claimed(), filter=is_open, default=0),
        open_received=Sum("paid", filter=is_open, default=0),
    )
    parties: dict[str, PartySums] = {}
    for row in sorted(rows, key=lambda each: (-each["count"], each["party"])):
        sums = parties.setdefault(folded(row["party"]), PartySums(row["party"]))
        sums.claims += row["count"]
        sums.claimed += row["asked"]
        sums.paid += row["received"]
        sums.outstanding += max(row["open_asked"] - row["open_received"], 0)
    return sorted(parties.values(), key=lambda each: -each.claimed)
