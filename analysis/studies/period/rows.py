"""Sharing a period's cards, service and planned repairs among the rows of a report."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from django.db.models import F

from analysis.observation.groups import By as WagonsBy
from analysis.observation.groups import index_ranges, own_groups, stays_by
from analysis.observation.labels import BLANK, Labels, labels
from analysis.observation.members import group_spells
from analysis.observation.observed import Observation
from analysis.stats.estimate import Flags, Floats, Indexes
from analysis.studies.causes.weak_spots import card_classes, fault_codes
from fleet import clock
from fleet.models import FailureCard
from fleet.models.cards import effective_cause_group

By = Literal[
    "component",
    "fault_code",
    "fault_class",
    "cause_group",
    "station",
    "repaired_by",
    "model",
    "group",
    "owner",
    "home_depot",
    "maker",
    "enterprise",
]
OF_WAGONS: tuple[WagonsBy, ...] = ("model", "owner", "home_depot", "maker", "enterprise")
Pairs = tuple[Indexes, Indexes]  # records, and the row of each; a record may stand in several rows


@dataclass(frozen=True)
class CardRows:
    """Rows that class the cards. All have the service of the whole selection."""

    names: list[str | None]  # the first row is that of the cards with no name
    places: list[Indexes]  # each card's first name, its second and so on

    def of_cards(self, observation: Observation) -> Pairs:
        counted = np.flatnonzero(observation.counted)
        chosen = [counted, *(counted[each[counted] != BLANK] for each in self.places[1:])]
        rows = [each[own] + 1 for each, own in zip(self.places, chosen, strict=True)]
        return np.concatenate(chosen), np.concatenate(rows)

    def of_repairs(self, observation: Observation) -> Pairs | None:
        return None

    def service(self, observation: Observation) -> tuple[Floats, Floats]:
        """Return each row's wagon-days and km."""
        days, km = observation.service.windows.days.sum(), observation.service.run_km.sum()
        return np.full(len(self.names), days), np.full(len(self.names), km)


@dataclass(frozen=True)
class WagonRows:
    """Rows that each hold stretches of wagons' time. The stretches are in order of wagon, and may overlap."""

    names: list[str | None]
    row: Indexes
    wagon: Indexes
    start: Floats
    end: Floats

    @classmethod
    def whole(cls, observation: Observation) -> "WagonRows":
        size = observation.service.run_km.size
        return cls([None], np.zeros(size, np.intp), np.arange(size), np.full(size, -np.inf), np.full(size, np.inf))

    def of_cards(self, observation: Observation) -> Pairs:
        return self._holding(observation.counted, observation.cards.wagon, observation.cards.detected)

    def of_repairs(self, observation: Observation) -> Pairs | None:
        """A planned repair is done on the day that it finishes."""
        repairs = observation.service.columns.repairs
        done = observation.service.windows.hold(repairs.wagon, repairs.finish)
        return self._holding(done, repairs.wagon, repairs.finish)

    def service(self, observation: Observation) -> tuple[Floats, Floats]:
        """Return each row's wagon-days and km."""
        days, km = np.zeros((2, len(self.names)))
        for spell in observation.service.windows.spells:
            start, end = np.maximum(self.start, spell.start[self.wagon]), np.minimum(self.end, spell.end[self.wagon])
            kept = end > start
            row, wagon, start, end = self.row[kept], self.wagon[kept], start[kept], end[kept]
            days += np.bincount(row, (end - start) / clock.DAY, days.size)
            km += np.bincount(row, observation.service.run_between(wagon, start, end), km.size)
        return days, km

    def _holding(self, chosen: Flags, wagon: Indexes, moment: Floats) -> Pairs:
        records = np.flatnonzero(chosen)
        first, after = np.searchsorted(self.wagon, wagon[records]), np.searchsorted(self.wagon, wagon[records], "right")
        owner, stretch = index_ranges(first, after)
        records = records[owner]
        inside = (self.start[stretch] <= moment[records]) & (moment[records] < self.end[stretch])
        return records[inside], self.row[stretch[inside]]


def rows_by(observation: Observation, by: By) -> CardRows | WagonRows:
    if by == "group":
        return _group_rows(observation)
    for of_wagons in OF_WAGONS:
        if by == of_wagons:
            stays = stays_by(observation, of_wagons)
            end = np.where(np.diff(stays.wagon, append=-1) == 0, np.roll(stays.begin, -1), np.inf)
            return WagonRows([None, *stays.names], stays.group + 1, stays.wagon, stays.begin, end)
    found = _card_labels(observation, by)
    return CardRows([None, *found[0].names], [each.place for each in found])


def _card_labels(observation: Observation, by: By) -> list[Labels]:
    cards = observation.cards
    if by == "component":
        ids = sorted(observation.components)
        places = np.where(np.isnan(cards.component), BLANK, np.searchsorted(ids, cards.component))
        return [Labels([observation.components[each].name for each in ids], places)]
    if by == "fault_code":
        return fault_codes(observation)
    if by == "fault_class":
        return [card_classes(observation, by)]
    stored = FailureCard.objects.filter(wagon__model__in=observation.models)
    return [labels(stored, effective_cause_group() if by == "cause_group" else F(by), cards.id)]


def _group_rows(observation: Observation) -> WagonRows:
    """A wagon counts in full in each of its groups. The first row has the days that it spent in none."""
    names, wagons = own_groups(observation), observation.service.columns.wagons
    stays = stays_by(observation, "group")
    end = np.where(np.diff(stays.wagon, append=-1) == 0, np.roll(stays.begin, -1), np.inf)
    in_none = stays.group == len(names)
    parts = [(stays.wagon[in_none], stays.begin[in_none], end[in_none])]
    parts += [(each.wagon, each.start, each.finish) for each in (group_spells(wagons, name) for name in names)]
    row = np.repeat(np.arange(len(parts)), [each[0].size for each in parts])
    wagon, start, end = (np.concatenate(each) for each in zip(*parts, strict=True))
    order = np.argsort(wagon, kind="stable")
    return WagonRows([None, *names], row[order], wagon[order], start[order], end[order])
