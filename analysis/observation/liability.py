"""Which party answers for each card, by the warranties of `fleet.warranty`."""

from dataclasses import dataclass

import numpy as np
from django.db.models import F, Value
from django.db.models.functions import Coalesce, NullIf

from analysis.observation.labels import BLANK, Labels, labels
from analysis.observation.observed import Observation
from analysis.stats.estimate import Flags, Floats, Indexes
from fleet.arrays import Money, fetch
from fleet.models import FailureCard, PlannedRepair, RepairKind, Wagon
from fleet.names import folded
from fleet.warranty import NONE, Warranties, is_chargeable


@dataclass(frozen=True)
class Liability:
    warranties: Warranties
    wagon: Indexes  # of each warranty
    parties: Labels  # of each warranty
    # The rest are by card.
    chargeable: Flags  # its fault is one of manufacture or repair
    warranty: Indexes  # that a chargeable card falls under, or NONE
    terms_unknown: Flags  # it came before the first planned repair, and the maker's warranty cannot be worked out
    cost: Floats  # as it was recorded, since that is what can be claimed

    @property
    def party(self) -> Indexes:
        """Each card's party; BLANK if it is under no warranty, or under one whose party is not named."""
        return np.append(self.parties.place, BLANK)[self.warranty]


def liability_of(observation: Observation) -> Liability:
    service, cards, ids = observation.service, observation.cards, observation.service.columns.wagons.id
    wagons = Wagon.objects.filter(model__in=observation.models)
    every = Warranties.of(wagons)
    own = np.isin(every.wagon, ids)
    warranties = Warranties(*(column[own] for column in vars(every).values()))

    stored = FailureCard.objects.filter(is_chargeable(), wagon__model__in=observation.models)
    found = fetch(stored, id="id", cost=Money("cost"))
    chargeable, cost = np.isin(cards.id, found["id"]), np.full(cards.id.size, np.nan)
    index = np.flatnonzero(chargeable)
    order = np.argsort(found["id"])
    cost[index] = found["cost"][order[np.searchsorted(found["id"][order], cards.id[index])]]

    wagon, moment = cards.wagon[index], cards.detected[index]
    run = np.where(np.isnan(service.card_run[index]), service.runs.nearest(wagon, moment), service.card_run[index])
    km = np.where(service.lifetime_known[wagon], run, cards.counter[index])
    warranty, terms_unknown = np.full(cards.id.size, NONE), np.zeros(cards.id.size, bool)
    warranty[index] = warranties.covering(ids[wagon], moment, km)
    terms_unknown[index] = np.isnan(warranties.term_end[warranties.latest(ids[wagon], moment)])
    parties = _parties(observation, every)
    parties = Labels(parties.names, parties.place[own])
    return Liability(
        warranties, np.searchsorted(ids, warranties.wagon), parties, chargeable, warranty, terms_unknown, cost
    )


def _parties(observation: Observation, warranties: Warranties) -> Labels:
    """A works that both builds and repairs is one party."""
    wagons, is_maker = Wagon.objects.filter(model__in=observation.models), np.isnan(warranties.repair)
    repairs = PlannedRepair.objects.filter(wagon__in=wagons).exclude(kind=RepairKind.MAINTENANCE)
    makers = labels(wagons, Coalesce(NullIf("maker", Value("")), "model__maker"), warranties.wagon[is_maker])
    works = labels(repairs, F("enterprise"), warranties.repair[~is_maker])
    names = {folded(name): name for name in (*works.names, *makers.names)}
    places = {key: index for index, key in enumerate(names)}
    place = np.empty(is_maker.size, np.intp)
    for chosen, found in ((is_maker, makers), (~is_maker, works)):
        place[chosen] = np.array([*(places[folded(name)] for name in found.names), BLANK])[found.place]
    return Labels(list(names.values()), place)
