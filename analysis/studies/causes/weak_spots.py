"""Which components and fault codes bring the most cards, downtime and cost?"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from django.db.models import F
from django.utils.translation import gettext_lazy as _

from analysis.observation.labels import BLANK, Labels, labels
from analysis.observation.observed import Observation
from analysis.stats.estimate import Estimate, Floats, known_sum
from analysis.stats.flows.poisson import failure_flow
from analysis.studies import cautions, notes
from analysis.studies.inputs import Inputs, choice
from analysis.studies.labels import Label, Unit
from analysis.studies.notes import Message, Note
from analysis.studies.result import Result, common
from fleet import kinds
from fleet.models import Component, FailureCard, FaultCode
from fleet.models.catalogues import in_language
from fleet.names import folded

Rank = Literal["failures", "downtime", "cost"]
MOST_SPOTS = 1000
NOTABLY_BLANK = 0.1

notes.declare(
    warnings={
        "no_cards": Message(
            _("No card is counted. Enter failure cards, or widen the selection."), asks_for=[kinds.CARDS]
        ),
        "no_components": Message(
            _("No counted card names a component or a fault code. Enter them on the cards."), asks_for=[kinds.CARDS]
        ),
        "blank_values": Message(
            _(
                "Of %(cards)s cards, those with no cost: %(costs)s; with no restoration time: %(hours)s. The sums "
                "hold only what is known, so they may rank wrongly. Enter the missing values."
            ),
            in_data_quality=True,
        ),
    },
    remarks={"spots_cut": _("Only the first %(shown)s of each list are given.")},
)


class WeakSpotsInputs(Inputs):
    usual_purpose = "all"
    rank = choice(_("Rank by"), "failures", failures=_("cards"), downtime=_("downtime"), cost=_("cost"))


@dataclass(frozen=True)
class Spot:
    # Of a component; for a fault code, the code; None for the cards that have neither.
    name: Annotated[str | None, Label(_("Name"))]
    title: Annotated[str | None, Label(_("Meaning"))]  # what a fault code means
    title_uk: str | None
    failures: Annotated[int, Label(_("Failures"))]
    share: Annotated[float, Label(_("Share of the cards"), Unit.SHARE)]  # of the cards
    # The sum of the known restoration times.
    downtime_hours: Annotated[float | None, Label(_("Restoration time"), Unit.HOURS, decimals=0)]
    downtime_share: Annotated[float | None, Label(_("Share of the restoration time"), Unit.SHARE)]
    cost: Annotated[float | None, Label(_("Cost"), Unit.MONEY, decimals=0)]  # the sum of the known costs
    cost_share: Annotated[float | None, Label(_("Share of the cost"), Unit.SHARE)]
    flow: Annotated[Estimate | None, Label(_("Failure flow"), Unit.RUN_FLOW, symbol="ω")]  # per km

    @property
    def label(self) -> str:
        title = in_language(self.title or "", self.title_uk or "")
        return title if self.title == self.name else f"{self.name} {title}".strip()

    def share_by(self, rank: Rank) -> float:
        return {"failures": self.share, "downtime": self.downtime_share, "cost": self.cost_share}[rank] or 0


RANK_WORDS = {"failures": _("cards"), "downtime": _("restoration times"), "cost": _("cost")}


@dataclass(frozen=True)
class WeakSpots(Result):
    rank: Annotated[Rank, Label(_("Ranked by"), words=RANK_WORDS)]
    failures: Annotated[int, Label(_("Failures"))]
    downtime_hours: Annotated[float | None, Label(_("Restoration time"), Unit.HOURS)]
    cost: Annotated[float | None, Label(_("Cost"), Unit.MONEY)]
    run_km: Annotated[float, Label(_("Run"), Unit.KM)]
    components: Annotated[list[Spot], Label(_("Components"))]
    no_component: Annotated[Spot | None, Label(_("Cards with no component"))]
    fault_codes: Annotated[list[Spot], Label(_("Fault codes"))]
    no_fault_code: Annotated[Spot | None, Label(_("Cards with no fault code"))]

    def leader(self, rank: Rank) -> Spot | None:
        """The first component; or the first fault code, where there is one component or none."""
        spots = self.fault_codes if len(self.components) < 2 and self.fault_codes else self.components
        first = max(spots, key=lambda spot: spot.share_by(rank), default=None)
        return first if first and first.share_by(rank) else None

    @property
    def leaders(self) -> dict[str, Spot | None]:
        return {"failures": self.leader("failures"), "downtime": self.leader("downtime"), "cost": self.leader("cost")}


def fault_codes(observation: Observation) -> Labels:
    """Of all the observation's cards."""
    cards = FailureCard.objects.filter(wagon__model_id__in=[model.id for model in observation.models])
    return labels(cards, F("fault_code"), observation.cards.id)


def weak_spots(observation: Observation, rank: Rank = "failures") -> WeakSpots:
    cards, counted, ids = observation.cards, observation.counted, sorted(observation.components)
    known = [observation.components[each] for each in ids]
    places = np.where(np.isnan(cards.component), BLANK, np.searchsorted(ids, cards.component))
    named = Labels([each.name for each in known], places)
    components, no_component = _ranked(observation, named, {each.name: each for each in known}, rank)
    coded, catalogue = fault_codes(observation), {folded(each.code): each for each in FaultCode.objects.all()}
    meanings = {name: catalogue[folded(name)] for name in coded.names if folded(name) in catalogue}
    codes, no_code = _ranked(observation, coded, meanings, rank)
    return WeakSpots(
        **common(observation, cautions.run_notes(observation) + list(_notes(observation, components, codes))),
        rank=rank,
        failures=int(counted.sum()),
        downtime_hours=known_sum(cards.restoration_hours[counted]),
        cost=known_sum(cards.cost[counted]),
        run_km=float(observation.service.run_km.sum()),
        components=components[:MOST_SPOTS],
        no_component=no_component,
        fault_codes=codes[:MOST_SPOTS],
        no_fault_code=no_code,
    )


def _ranked(
    observation: Observation, found: Labels, titles: Mapping[str, Component | FaultCode], rank: Rank
) -> tuple[list[Spot], Spot | None]:
    """The named spots in order, and that of the cards with no name."""
    cards, counted, names = observation.cards, observation.counted, [None, *found.names]
    place, run_km = found.place[counted] + 1, float(observation.service.run_km.sum())
    counts = np.bincount(place, minlength=len(names)).tolist()
    on_run = np.bincount(place[observation.counted_on_run[counted]], minlength=len(names)).tolist()

    def sums(values: Floats) -> list[tuple[float | None, float | None]]:
        known = ~np.isnan(values)
        totals, whole = np.bincount(place[known], values[known], len(names)).tolist(), float(values[known].sum())
        pairs = zip(totals, np.bincount(place[known], minlength=len(names)), strict=True)
        return [(total, total / whole if whole else None) if count else (None, None) for total, count in pairs]

    hours, costs = sums(cards.restoration_hours[counted]), sums(cards.cost[counted])
    spots = []
    for at in np.flatnonzero(counts).tolist():
        meaning = titles.get(names[at] or "")
        title = (meaning.name or None, meaning.name_uk or None) if meaning else (None, None)
        flow = failure_flow(on_run[at], run_km, observation.selection.confidence, observation.service.run_error)
        spots.append(Spot(names[at], *title, counts[at], counts[at] / place.size, *hours[at], *costs[at], flow))
    unnamed = spots.pop(0) if counts[0] else None
    return sorted(spots, key=lambda spot: (-spot.share_by(rank), -spot.failures, spot.name)), unnamed


def _notes(observation: Observation, components: list[Spot], codes: list[Spot]) -> Iterator[Note]:
    cards, count = observation.cards, int(observation.counted.sum())
    costs, hours = (count - observation.known(values).size for values in (cards.cost, cards.restoration_hours))
    if not components and not codes:
        yield Note("no_components" if count else "no_cards")
    if max(costs, hours) > NOTABLY_BLANK * count:
        yield Note("blank_values", {"cards": count, "costs": costs, "hours": hours})
    if max(len(components), len(codes)) > MOST_SPOTS:
        yield Note("spots_cut", {"shown": MOST_SPOTS})
