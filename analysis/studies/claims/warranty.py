"""Which failures can be claimed under a warranty, from whom, and what has been claimed and paid?"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import Annotated, Any

import numpy as np
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from analysis.observation.labels import BLANK
from analysis.observation.liability import Liability, liability_of
from analysis.observation.observed import Observation
from analysis.observation.selection import period
from analysis.stats.estimate import Estimate, Flags, Indexes, known_sum
from analysis.stats.trials.proportion import proportion
from analysis.studies import notes
from analysis.studies.inputs import Inputs
from analysis.studies.labels import Label, Unit
from analysis.studies.notes import Message, Note
from analysis.studies.result import Result, common
from fleet import clock, kinds
from fleet.arrays import fetch
from fleet.claims import PartySums, sums_by_party
from fleet.models import Claim, FailureCard, Office
from fleet.names import folded
from fleet.warranty import NONE, last_day

MOST_CARDS = 2000

notes.declare(
    warnings={
        "no_chargeable_cards": Message(
            _(
                "No counted card has the technological class or the maker's cause group, so nothing can be claimed. "
                "Enter the class on the cards, or on their fault codes."
            ),
            asks_for=[kinds.FAULT_CODES],
        ),
        "unknown_party": Message(
            _(
                "Cards under a warranty whose party is not named: %(count)s. Enter the enterprises of the planned "
                "repairs, and the wagons' makers."
            ),
            asks_for=[kinds.REPAIRS],
        ),
        "unknown_warranty": Message(
            _(
                "Cards left out because no planned repair before them is on record and the maker's warranty is "
                "unknown: %(count)s. Enter the repairs, or the models' warranty and the wagons' build dates."
            ),
            asks_for=[kinds.REPAIRS, kinds.MODELS],
        ),
        "claimable_without_cost": _("Claimable cards with no cost: %(count)s. The sums are too low by their costs."),
    },
    remarks={"unclaimed_cut": _("The list holds only the %(shown)s cards whose deadlines are nearest to today.")},
)


class WarrantyInputs(Inputs):
    usual_purpose = "all"
    party = serializers.CharField(label=_("Party"), default=None, help_text=_("List only this party's cards."))

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        return super().validate(attrs) | {"today": clock.today()}


@dataclass(frozen=True)
class Party:
    name: Annotated[str, Label(_("Party"))]
    failures: Annotated[int, Label(_("Claimable cards"))]
    cost: Annotated[float | None, Label(_("Their cost"), Unit.MONEY, decimals=0)]
    claims: Annotated[int, Label(_("Claims made"))]
    claimed: Annotated[float, Label(_("Claimed"), Unit.MONEY, decimals=0)]
    paid: Annotated[float, Label(_("Paid"), Unit.MONEY, decimals=0)]
    open_cards: Annotated[int, Label(_("Cards still to claim"))]  # unclaimed, and not past their deadline
    open_cost: Annotated[float | None, Label(_("Still to claim"), Unit.MONEY, decimals=0)]
    next_deadline_on: Annotated[date | None, Label(_("Next deadline"))]
    ended_warranties: Annotated[int, Label(_("Warranties ended"))]
    passed_share: Annotated[Estimate | None, Label(_("Passed with no such card"), Unit.SHARE)]


@dataclass(frozen=True)
class UnclaimedCard:
    card: Annotated[int, Label(_("Card's id"))]
    number: Annotated[str, Label(_("Wagon number"))]
    detected_on: Annotated[date, Label(_("Detected"))]
    fault_code: Annotated[str, Label(_("Fault code"))]
    party: Annotated[str, Label(_("Party"))]
    warranty_until: Annotated[date | None, Label(_("Warranty until"))]  # None: no date ends it yet
    cost: Annotated[float | None, Label(_("Cost"), Unit.MONEY, decimals=0)]
    deadline_on: Annotated[date, Label(_("Claim by"))]
    overdue: Annotated[bool, Label(_("Overdue"))]


@dataclass(frozen=True)
class Warranty(Result):
    party: Annotated[str | None, Label(_("Party"))]
    claim_days: Annotated[int, Label(_("Time to send a claim"), Unit.DAYS)]
    total: Annotated[Party, Label(_("Total"))]
    parties: Annotated[list[Party], Label(_("Parties"))]
    other_parties: Annotated[list[Party], Label(_("Parties with no claimable card"))]
    unclaimed: Annotated[list[UnclaimedCard], Label(_("Cards not claimed"))]

    @property
    def every_party(self) -> list[Party]:
        return self.parties + self.other_parties


def warranty(observation: Observation, today: date, party: str | None = None) -> Warranty:
    cards, liability, claim_days = observation.cards, liability_of(observation), Office.current().claim_days
    names, card_party = liability.parties.names, liability.party
    claimable = np.flatnonzero(observation.counted & (card_party != BLANK))
    claimed_cards, sums = _claims(observation)
    deadline = clock.days(cards.detected[claimable]) + claim_days
    unclaimed = ~np.isin(cards.id[claimable], claimed_cards)
    is_open = unclaimed & (deadline >= clock.day_number(today))
    ended, passed = _outcomes(observation, liability)

    def row(name: str, own: Flags, own_warranties: Flags, claims: list[PartySums]) -> Party:
        costs, due, count = liability.cost[claimable], deadline[own & is_open], int((ended & own_warranties).sum())
        return Party(
            name,
            failures=int(own.sum()),
            cost=known_sum(costs[own]),
            claims=sum(each.claims for each in claims),
            claimed=float(sum(each.claimed for each in claims)),
            paid=float(sum(each.paid for each in claims)),
            open_cards=due.size,
            open_cost=known_sum(costs[own & is_open]),
            next_deadline_on=clock.numbered_day(due.min()) if due.size else None,
            ended_warranties=count,
            passed_share=proportion(int((passed & own_warranties).sum()), count, observation.selection.confidence),
        )

    place, of_cards = liability.parties.place, card_party[claimable]
    total = row("", np.ones(claimable.size, bool), place != BLANK, list(sums.values()))
    rows = []
    for index, name in enumerate(names):
        own_claims = sums.pop(folded(name), None)
        rows.append(row(name, of_cards == index, place == index, [own_claims] if own_claims else []))
    nobody = np.zeros(claimable.size, bool), np.zeros(place.size, bool)
    rows += [row(each.party, *nobody, [each]) for each in sums.values()]
    rows.sort(key=lambda each: (-(each.cost or 0), -each.failures, -each.claimed, each.name))

    wanted = [index for index, name in enumerate(names) if not party or folded(name) == folded(party)]
    listed = np.flatnonzero(unclaimed & np.isin(of_cards, wanted))
    listed = listed[np.lexsort((np.abs(deadline[listed] - clock.day_number(today)), ~is_open[listed]))]
    found = list(_notes(observation, liability, claimable))
    if listed.size > MOST_CARDS:
        found.append(Note("unclaimed_cut", {"shown": MOST_CARDS}))
    return Warranty(
        **common(observation, found),
        party=party,
        claim_days=claim_days,
        total=total,
        parties=[each for each in rows if each.failures or each.claims],
        other_parties=[each for each in rows if each.ended_warranties and not (each.failures or each.claims)],
        unclaimed=_unclaimed(observation, liability, claimable[listed[:MOST_CARDS]], claim_days, today),
    )


def _claims(observation: Observation) -> tuple[Any, dict[str, PartySums]]:
    """Return the ids of the counted cards that have a claim, and those claims' sums by the party that they name."""
    found = fetch(Claim.objects.filter(card__wagon__model__in=observation.models), id="id", card="card_id")
    own = np.isin(found["card"], observation.cards.id[observation.counted])
    sums = sums_by_party(Claim.objects.filter(id__in=found["id"][own].astype(int).tolist()))
    return found["card"][own], {folded(each.party): each for each in sums}


def _outcomes(observation: Observation, liability: Liability) -> tuple[Flags, Flags]:
    """Return the warranties that ended in the period and were observed throughout, and those of them that passed."""
    service, warranties, wagon = observation.service, liability.warranties, liability.wagon
    simulated = any(model.simulated for model in observation.models)
    records_start = min(period(None, None, simulated)[0], observation.selection.from_)
    observed_from = clock.instants(np.fmax(service.columns.wagons.observed_from, clock.day_number(records_start)))
    start, end = service.windows.start[wagon], service.windows.end[wagon]
    known = service.lifetime_known[wagon]
    run_out_before, run_out = (known & (run[wagon] > warranties.km) for run in (service.run_from, service.run_to))
    in_force = (warranties.end > np.maximum(start, warranties.start)) & ~run_out_before & (warranties.start < end)
    ended = in_force & ((warranties.end <= end) | run_out) & (warranties.start + 1 >= observed_from[wagon])
    failed = np.isin(np.arange(wagon.size), liability.warranty[observation.selected])
    return ended, ended & ~failed


def _unclaimed(
    observation: Observation, liability: Liability, shown: Indexes, claim_days: int, today: date
) -> list[UnclaimedCard]:
    cards, ids = observation.cards, observation.cards.id[shown].astype(int).tolist()
    stored = FailureCard.objects.filter(id__in=ids).values_list("id", "wagon__number", "fault_code")
    texts = {pk: rest for pk, *rest in stored}
    columns = (clock.days(cards.detected[shown]), liability.party[shown], liability.cost[shown])
    ends = liability.warranties.end[liability.warranty[shown]]
    return [
        UnclaimedCard(
            pk,
            texts[pk][0],
            clock.numbered_day(day),
            texts[pk][1],
            liability.parties.names[party],
            last_day(end),
            None if np.isnan(cost) else float(cost),
            clock.numbered_day(day + claim_days),
            bool(day + claim_days < clock.day_number(today)),
        )
        for pk, end, day, party, cost in zip(ids, ends, *columns, strict=True)
    ]


def _notes(observation: Observation, liability: Liability, claimable: Indexes) -> Iterator[Note]:
    counted = observation.counted
    if not (counted & liability.chargeable).any():
        yield Note("no_chargeable_cards")
    doubts = {
        "unknown_party": counted & (liability.warranty != NONE) & (liability.party == BLANK),
        "unknown_warranty": counted & liability.terms_unknown,
        "claimable_without_cost": np.isnan(liability.cost[claimable]),
    }
    for code, cards in doubts.items():
        if cards.any():
            yield Note(code, {"count": int(cards.sum())})
