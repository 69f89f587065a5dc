"""The cards' unstored columns, for import."""

from fleet.batch import Batch
from fleet.storing import bulk


def derive_restoration(cards: Batch) -> None:
    cards.kind.complete(cards)


def record_last_repairs(cards: Batch) -> int:
    implied = cards.kind.implied(cards)
    for each in implied:
        bulk.store(each.batch)
    return sum(each.batch.size for each in implied)
