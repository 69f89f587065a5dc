"""Which cards belong in a list: a weak spot's, those to send to a liable party, or those to send to the railway."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from analysis.observation.labels import BLANK, Labels
from analysis.observation.liability import liability_of
from analysis.observation.observed import Observation
from analysis.stats.estimate import Flags, Floats, Indexes, known_sum
from analysis.studies.causes.weak_spots import card_classes, fault_codes
from analysis.studies.period.rows import By, rows_by
from fleet.kinds import CARDS
from fleet.models import FailureCard
from fleet.names import folded

MOST_LISTED_CARDS = 10_000  # in one answer; printed, they take some 400 sheets
READ_AT_ONCE = 2000


@dataclass(frozen=True)
class Totals:
    maker: str | None
    cards: int
    wagons: int
    restoration_hours: float | None
    cost: float | None
    without_cost: int


@dataclass(frozen=True)
class CardList:
    ids: Indexes  # in the order shown
    totals: Totals
    makers: list[Totals]
    excluded: int  # cards that would be in it, had an engineer not excluded them
    parties: list[str] | None = None  # who answers for each card; blank if no warranty on record covers it


def spot_cards(
    observation: Observation,
    fault_code: str | None,
    without: str | None,
    by_class: str | None = None,
    value: str | None = None,
) -> CardList:
    """The counted cards, the latest first: all, those with one fault code or class, or those that lack one."""
    cards, chosen = observation.cards, observation.counted
    if fault_code or without == "fault_code":
        codes = fault_codes(observation)
        chosen = chosen & np.any([_bearing(each, fault_code) for each in (codes if fault_code else codes[:1])], axis=0)
    if by_class:
        chosen = chosen & _bearing(card_classes(observation, by_class), value)
    if without == "component":
        chosen = chosen & np.isnan(cards.component)
    return _listed(observation, chosen, -cards.detected)


def row_cards(observation: Observation, by: By, name: str | None) -> CardList:
    """List the cards of one row of the period report, the latest first. No name is the row of those that have none."""
    rows = rows_by(observation, by)
    places, row = rows.of_cards(observation)
    wanted = [at for at, each in enumerate(rows.names) if folded(each or "") == folded(name or "")]
    chosen = np.isin(np.arange(observation.cards.id.size), places[np.isin(row, wanted)])
    return _listed(observation, chosen, -observation.cards.detected)


def misuse_cards(observation: Observation) -> CardList:
    cards = observation.cards
    return _listed(observation, cards.misuse & observation.service.card_in_period, cards.detected)


def maker_cards(observation: Observation, maker: str | None, without: str | None) -> CardList:
    """List the faults of manufacture or repair by the party whose warranty covers them, with the uncovered last."""
    cards, liability = observation.cards, liability_of(observation)
    makers = Labels(liability.parties.names, liability.party)
    chosen = liability.chargeable & observation.service.card_in_period
    if maker or without == "maker":
        chosen &= _bearing(makers, maker)
    names = sorted(enumerate(makers.names), key=lambda each: folded(each[1]))
    rank = np.full(len(names) + 1, len(names))  # BLANK reads the last
    rank[[place for place, _name in names]] = np.arange(len(names))
    found, kept = (
        _listed(observation, chosen, cards.detected, rank[makers.place]),
        np.flatnonzero(chosen & ~cards.excluded),
    )
    own = ((name, kept[makers.place[kept] == place]) for place, name in [*names, (BLANK, None)])
    totals = [_totals(observation, places, name) for name, places in own if places.size]
    parties = np.array([*makers.names, ""], object)[makers.place[np.searchsorted(cards.id, found.ids)]]
    return replace(found, makers=totals, parties=parties.tolist())


def cards_of(ids: Indexes) -> Iterator[FailureCard]:
    for first in range(0, ids.size, READ_AT_ONCE):
        some = ids[first : first + READ_AT_ONCE].tolist()
        yield from map(CARDS.records().in_bulk(some).__getitem__, some)


def _bearing(found: Labels, name: str | None) -> Flags:
    wanted = [place for place, each in enumerate(found.names) if folded(each) == folded(name)] if name else [BLANK]
    return np.isin(found.place, wanted)


def _listed(observation: Observation, chosen: Flags, *keys: Floats | Indexes) -> CardList:
    """List the chosen cards, sorted by the last key and then by the one before."""
    cards = observation.cards
    places = np.flatnonzero(chosen & ~cards.excluded)
    ids = cards.id[places[np.lexsort([key[places] for key in keys])]].astype(np.intp)
    return CardList(ids, _totals(observation, places), [], int((chosen & cards.excluded).sum()))


def _totals(observation: Observation, places: Indexes, maker: str | None = None) -> Totals:
    cards = observation.cards
    hours, costs = cards.restoration_hours[places], cards.cost[places]
    wagons = np.unique(cards.wagon[places]).size
    return Totals(maker, places.size, wagons, known_sum(hours), known_sum(costs), int(np.isnan(costs).sum()))
