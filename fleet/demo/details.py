"""Simulated details that enter no other figure: the cards' classes and repair starts, groups, and one cost."""

from datetime import date, timedelta

import numpy as np
from django.db.models import QuerySet

from fleet.batch import Batch
from fleet.models import Component, GroupMember, Wagon, WagonModel

# Each class's values with their chances, which are the same for every card. A blank is a card that does not state it.
CLASS_CHANCES = {
    "onset": {"gradual": 0.58, "sudden": 0.34, "": 0.08},
    "origin": {"operation": 0.7, "manufacture": 0.15, "design": 0.05, "": 0.1},
    "persistence": {"lasting": 0.86, "self_clearing": 0.04, "": 0.1},
    "extent": {"partial": 0.55, "complete": 0.35, "": 0.1},
}
PHASED_SHARE = 0.8  # of the cards, which say when the repair started
WAITING_SHARE = 0.7  # of a restoration time, on average
REPLACED_COMPONENT, REPLACEMENT_COST = "wheelset", 6125
LEASES = {"SIM lessee A": (0, 1500, None), "SIM lessee B": (1, 1100, 200)}  # every fifth wagon from this one; days ago


def describe_cards(cards: Batch, random: np.random.Generator) -> None:
    """Add the classes and the start of the repair. `random` must not be the stream that draws the wagons' lives."""
    for name, chances in CLASS_CHANCES.items():
        cards.columns[name] = random.choice(list(chances), cards.size, p=list(chances.values())).tolist()
    shares = random.beta(10 * WAITING_SHARE, 10 * (1 - WAITING_SHARE), cards.size)
    minutes = (60 * shares * cards["restoration_hours"]).astype(int).tolist()
    phased = (random.random(cards.size) < PHASED_SHARE).tolist()
    cards.columns["repair_started_at"] = [
        detected + timedelta(minutes=waited) if is_phased else None
        for detected, waited, is_phased in zip(cards["detected_at"], minutes, phased, strict=True)
    ]


def add_groups(last_day: date) -> None:
    """Lease some wagons of every model. They fail as the others do, so a comparison should find no difference."""
    wagons = list(Wagon.objects.filter(model__simulated=True, retired_on=None).order_by("id"))
    for name, (first, *days_ago) in LEASES.items():
        joined_on, left_on = (None if days is None else last_day - timedelta(days=days) for days in days_ago)
        spell = {"group": name, "joined_on": joined_on, "left_on": left_on}
        GroupMember.objects.bulk_create(GroupMember(wagon=each, **spell) for each in wagons[first::5])


def with_simulated_cost() -> QuerySet[Component]:
    """The component that still bears the demo's replacement cost. Real wagons share it, and must not use that cost."""
    found = Component.objects.filter(name=REPLACED_COMPONENT, replacement_cost=REPLACEMENT_COST)
    return found if WagonModel.objects.filter(simulated=True).exists() else found.none()
