"""A claim's dates, sums and status agree with each other and with its card."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from fleet import clock
from fleet.batch import Batch, Fault
from fleet.models import Claim, ClaimStatus, FailureCard
from fleet.models.amounts import LIMIT
from fleet.models.claims import CLAIM_PARTS, total_of
from fleet.names import folded
from fleet.notation.numbers import number_text
from fleet.rules import dates

EVENTS = ("act_on", "sent_on", "paid_on")


def party_is_claimed_once(batch: Batch) -> Iterator[Fault]:
    """Merging two cards may leave two claims on one party. Each can still be edited."""
    stored = Claim.objects.filter(card__in=set(batch["card"])).values_list("id", "card", "party")
    keys = {pk: (card, folded(party)) for pk, card, party in stored}
    taken = set(keys.values())
    for index, (pk, card, party) in enumerate(batch.rows("id", "card", "party")):
        if (key := (card, folded(party))) in taken and keys.get(pk) != key:
            yield Fault(index, "party", _("This card already has a claim on %(party)s.") % {"party": party})


def dates_follow_the_failure(batch: Batch) -> Iterator[Fault]:
    cards = FailureCard.objects.filter(id__in=set(batch["card"])).values_list("id", "detected_month", "detected_at")
    first_days = {pk: month or clock.day_of(moment) for pk, month, moment in cards}
    for field in (*EVENTS, "deadline_on"):
        for index, (card, day) in enumerate(batch.rows("card", field)):
            if day and day < first_days[card]:
                message = _("This cannot be before the failure, which was on %(day)s.")
                yield Fault(index, field, message % {"day": clock.day_text(first_days[card])})
    for field in EVENTS:
        yield from dates.in_future(batch, field)
    for index, (sent_on, paid_on) in enumerate(batch.rows("sent_on", "paid_on")):
        if sent_on and paid_on and paid_on < sent_on:
            yield Fault(index, "paid_on", _("A claim cannot be paid before it is sent."))


def sums_agree(batch: Batch) -> Iterator[Fault]:
    for index, (status, claimed, paid, *parts) in enumerate(batch.rows("status", "claimed", "paid", *CLAIM_PARTS)):
        total = total_of(*parts)
        if total is not None and total >= LIMIT:
            yield Fault(index, "claimed", _("Enter a number below 10,000,000,000."))
        if total is not None and claimed is not None and claimed != total:
            message = _("The three sums add up to %(total)s. Correct them, or leave this blank.")
            yield Fault(index, "claimed", message % {"total": number_text(total, 2)})
        asked = total if claimed is None else claimed
        if paid and asked is not None and paid > asked:
            message = _("This is more than the sum claimed, %(claimed)s.")
            yield Fault(index, "paid", message % {"claimed": number_text(asked, 2)})
        if status == ClaimStatus.PAID and not paid:
            yield Fault(index, "paid", _("Enter the sum that was paid."))
        if paid and status in (ClaimStatus.DRAFT, ClaimStatus.REFUSED):
            yield Fault(index, "status", _("A sum has been paid, so the claim is neither a draft nor refused."))
