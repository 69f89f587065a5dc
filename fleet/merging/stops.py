"""One stop that stands on several cards, as when a file has a row for each fault: finding them and merging them."""

from collections.abc import Sequence
from typing import Any

from django.contrib.postgres.aggregates import ArrayAgg
from django.core.exceptions import ValidationError
from django.db.models import Case, Count, QuerySet, When
from django.db.models.functions import TruncDate
from django.utils.translation import gettext as _

from fleet import clock
from fleet.batch import Batch
from fleet.history.checks import in_parts
from fleet.journal.models import Source
from fleet.kinds import CARDS
from fleet.merging.replacing import replace_records
from fleet.models import CauseGroup, FailureCard, FaultCode
from fleet.models.cards import CODE_FIELDS, effective_cause_group
from fleet.models.runs import counter_km
from fleet.storing import bulk
from fleet.storing.lock import writing

Card = dict[str, Any]  # values by field name

ADDED_UP = ("cost", "labour_hours", "parts_count")
JOINED = ("symptoms", "conditions", "cause", "consequences", "parts_replaced")
FILLED = ("document_no", "return_document_no", "repair_type", "station", "repaired_by", "filled_by", "filled_on")
TIMES = ("detected_at", "restoration_hours", "in_repair", "repair_started_at")
CHANGED = ("id", *CODE_FIELDS, "merged_codes", *ADDED_UP, *JOINED, *FILLED, *TIMES)
NO_CODES = "—"


def split_stops(cards: QuerySet[Any] | None = None) -> list[list[int]]:
    """Return the ids of each group of cards that have the same wagon, the same day or month, and the same run.

    This is `fleet.models.cards.stop_key` in SQL. Excluded cards are left out, and so are those that have neither a day
    nor a run. `cards` narrows the search.
    """
    every = FailureCard.objects.all() if cards is None else cards
    keys = every.filter(excluded_reason="").annotate(
        day=Case(When(detected_month=None, then=TruncDate("detected_at"))), counter=counter_km()
    )
    keys = keys.exclude(day=None, run_km=None, counter=None, run_since_overhaul_km=None).order_by()
    groups = keys.values("wagon", "detected_month", "day", "run_km", "counter", "run_since_overhaul_km")
    repeated = groups.annotate(size=Count("id"), ids=ArrayAgg("id")).filter(size__gt=1)
    return sorted(sorted(group["ids"]) for group in repeated)


def merge_stops(stops: Sequence[Sequence[int]], author: str) -> int:
    """Make one card of each of these groups from `split_stops`, and return the number of cards that were deleted."""
    with writing(author, way=Source.MERGE):
        wagons = FailureCard.objects.filter(id__in=[stop[0] for stop in stops]).values("wagon")
        present = set(map(tuple, split_stops(FailureCard.objects.filter(wagon__in=wagons))))
        if not present.issuperset(map(tuple, stops)):
            raise ValidationError(_("These cards have changed since the page was shown. Look through them again."))
        for some in in_parts(stops):
            merged = merged_cards(some)
            bulk.update(Batch.of_rows(CARDS, CHANGED, [[card[name] for name in CHANGED] for card in merged]))
            pairs = zip(some, merged, strict=True)
            replace_records(CARDS, {pk: card["id"] for stop, card in pairs for pk in stop if pk != card["id"]})
    return sum(len(stop) - 1 for stop in stops)


def merged_cards(stops: Sequence[Sequence[int]]) -> list[Card]:
    """Return the card that each group would become. It keeps the id of the card that leads the group."""
    stored = FailureCard.objects.filter(id__in=[pk for stop in stops for pk in stop])
    rows = stored.values(*CHANGED, "damage", "dependent", group=effective_cause_group())
    cards: dict[int, Card] = {card["id"]: card for card in rows}
    no_failures = set(FaultCode.objects.filter(no_failure=True).values_list("code", flat=True))

    def precedence(card: Card) -> tuple[Any, ...]:
        """A card that counts as a failure leads, or merging would lose the failure."""
        doubts = (card["fault_code"] in no_failures, card["damage"], card["group"] == CauseGroup.MISUSE)
        return *doubts, card["dependent"], not card["fault_code"], card["detected_at"], card["id"]

    return [_merged(sorted((cards[pk] for pk in stop), key=precedence)) for stop in stops]


def _merged(cards: list[Card]) -> Card:
    merged = cards[0] | _times(cards)
    written = [card[name] for name in CODE_FIELDS for card in cards]
    written += [code for card in cards for code in card["merged_codes"].split(", ")]
    codes = [code for code in dict.fromkeys(written) if code not in ("", NO_CODES)]
    # The first code decides whether the card is a failure, so a leading card that has none keeps that place blank.
    shown = codes if merged["fault_code"] else ["", *codes]
    merged |= dict(zip(CODE_FIELDS, [*shown, "", ""], strict=False)) | {"merged_codes": ", ".join(codes) or NO_CODES}
    for name in ADDED_UP:
        # A figure that every row repeats is the whole stop's. Figures that differ are its parts.
        amounts = [card[name] for card in cards if card[name] is not None]
        merged[name] = sum(amounts) if len(set(amounts)) > 1 else next(iter(amounts), None)
    for name in JOINED:
        merged[name] = "; ".join(dict.fromkeys(card[name] for card in cards if card[name]))[
            : CARDS.fields[name].max_length
        ]
    for name in FILLED:
        merged[name] = next((card[name] for card in cards if card[name]), merged[name])
    return merged


def _times(cards: list[Card]) -> Card:
    """The stop lasts from the first detection to the last restoration."""
    first = min(card["detected_at"] for card in cards)
    ends = [
        clock.hours_between(first, card["detected_at"]) + card["restoration_hours"]
        for card in cards
        if card["restoration_hours"] is not None
    ]
    return {
        "detected_at": first,
        "restoration_hours": max(ends, default=None),
        "in_repair": not ends and any(card["in_repair"] for card in cards),
        "repair_started_at": min(filter(None, (card["repair_started_at"] for card in cards)), default=None),
    }
