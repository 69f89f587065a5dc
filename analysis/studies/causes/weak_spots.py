"""Which components and fault codes bring the most cards, downtime and cost?"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from django.db.models import F, QuerySet
from django.utils.translation import gettext_lazy as _

from analysis.observation.labels import BLANK, Labels, labels, several_labels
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
from fleet.models.cards import CODE_FIELDS, effective_fault_class
from fleet.models.catalogues import in_language
from fleet.names import folded

Rank = Literal["failures", "downtime", "cost"]
Classing = Literal["none", "fault_class", "onset", "origin", "persistence", "extent"]
CLASSING_WORDS: dict[str, Any] = {
    "none": _("none"),
    "fault_class": _("fault class"),
    "onset": _("sudden or gradual"),
    "origin": _("origin"),
    "persistence": _("lasting or self-clearing"),
    "extent": _("complete or partial"),
}
MOST_SPOTS = 1000
NOTABLY_BLANK, MOSTLY_BLANK = 0.1, 0.5

notes.declare(
    warnings={
        "no_cards": Message(
            _("No card is counted. Enter failure cards, or widen the selection."), asks_for=[kinds.CARDS]
        ),
        "no_components": Message(
            _("No counted card names a component or a fault code. Enter them on the cards."), asks_for=[kinds.CARDS]
        ),
        "few_classed": _(
            "Only %(classed)s of %(cards)s cards state this class, and they may not be typical of the rest. Enter it "
            "on the cards."
        ),
        "blank_values": Message(
            _(
                "Of %(cards)s cards, those with no cost: %(costs)s; with no restoration time: %(hours)s. The sums "
                "hold only what is known, so they may rank wrongly. Enter the missing values."
            ),
            in_data_quality=True,
        ),
    },
    remarks={
        "spots_cut": _("Only the first %(shown)s of each list are given."),
        "several_codes": _(
            "Cards with more than one fault code: %(count)s. Each counts in full under every one of its codes, so the "
            "codes' shares add up to more than the whole."
        ),
    },
)


class WeakSpotsInputs(Inputs):
    usual_purpose = "all"
    rank = choice(_("Rank by"), "failures", failures=_("cards"), downtime=_("downtime"), cost=_("cost"))
    by_class = choice(_("Break down by class"), "none", **CLASSING_WORDS)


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

    @property
    def subject(self) -> str:
        """Its name in a sentence, where a bare code would read as a count."""
        return _("fault code %(code)s") % {"code": self.label} if self.label.isdecimal() else self.label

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
    by_class: Annotated[Classing, Label(_("Break down by class"), words=CLASSING_WORDS)]
    classes: Annotated[list[Spot], Label(_("Classes"))]
    no_class: Annotated[Spot | None, Label(_("Cards with no class"))]

    @property
    def class_rows(self) -> list[tuple[Any, Spot]]:
        """Each class with its words in the reader's language, and last the cards that state none."""
        words = class_words(self.by_class) if self.classes else {}
        rows = [(words.get(spot.name or "", spot.name), spot) for spot in self.classes]
        return rows + ([(_("not stated"), self.no_class)] if self.no_class else [])

    def leader(self, rank: Rank) -> Spot | None:
        """The first component; or the first fault code, where there is one component or none."""
        spots = self.fault_codes if len(self.components) < 2 and self.fault_codes else self.components
        first = max(spots, key=lambda spot: spot.share_by(rank), default=None)
        return first if first and first.share_by(rank) else None

    @property
    def leaders(self) -> dict[str, Spot | None]:
        return {"failures": self.leader("failures"), "downtime": self.leader("downtime"), "cost": self.leader("cost")}


def fault_codes(observation: Observation) -> list[Labels]:
    """Return the first, second and third distinct fault code of each of the observation's cards."""
    return several_labels(_stored(observation), list(map(F, CODE_FIELDS)), observation.cards.id)


def card_classes(observation: Observation, by_class: str) -> Labels:
    text = effective_fault_class() if by_class == "fault_class" else F(by_class)
    return labels(_stored(observation), text, observation.cards.id)


def class_words(by_class: str) -> dict[str, Any]:
    """Return the words for each value of one of the card's classes."""
    return dict(kinds.CARDS.fields[by_class].flatchoices)


def _stored(observation: Observation) -> QuerySet[FailureCard]:
    return FailureCard.objects.filter(wagon__model_id__in=[model.id for model in observation.models])


def weak_spots(observation: Observation, rank: Rank = "failures", by_class: Classing = "none") -> WeakSpots:
    cards, counted, ids = observation.cards, observation.counted, sorted(observation.components)
    known = [observation.components[each] for each in ids]
    places = np.where(np.isnan(cards.component), BLANK, np.searchsorted(ids, cards.component))
    named = Labels([each.name for each in known], places)
    components, no_component = _ranked(observation, [named], {each.name: each for each in known}, rank)
    coded, catalogue = fault_codes(observation), {folded(each.code): each for each in FaultCode.objects.all()}
    meanings = {name: catalogue[folded(name)] for name in coded[0].names if folded(name) in catalogue}
    codes, no_code = _ranked(observation, coded, meanings, rank)
    found = cautions.run_notes(observation) + list(_notes(observation, components, codes))
    if several := int((counted & (coded[1].place != BLANK)).sum()):
        found.append(Note("several_codes", {"count": several}))
    classes, no_class = (
        ([], None) if by_class == "none" else _ranked(observation, [card_classes(observation, by_class)], {}, rank)
    )
    if no_class and no_class.share > MOSTLY_BLANK:
        found.append(
            Note("few_classed", {"classed": int(counted.sum()) - no_class.failures, "cards": int(counted.sum())})
        )
    return WeakSpots(
        **common(observation, found),
        rank=rank,
        failures=int(counted.sum()),
        downtime_hours=known_sum(cards.restoration_hours[counted]),
        cost=known_sum(cards.cost[counted]),
        run_km=float(observation.service.run_km.sum()),
        components=components[:MOST_SPOTS],
        no_component=no_component,
        fault_codes=codes[:MOST_SPOTS],
        no_fault_code=no_code,
        by_class=by_class,
        classes=classes,
        no_class=no_class,
    )


def _ranked(
    observation: Observation, found: Sequence[Labels], titles: Mapping[str, Component | FaultCode], rank: Rank
) -> tuple[list[Spot], Spot | None]:
    """The named spots in order, and that of the cards with no name. A card counts under each of its names."""
    cards, counted, names = observation.cards, observation.counted, [None, *found[0].names]
    rows = [np.flatnonzero(counted), *(np.flatnonzero(counted & (each.place != BLANK)) for each in found[1:])]
    place = np.concatenate([each.place[own] for each, own in zip(found, rows, strict=True)]) + 1
    listed, run_km = np.concatenate(rows), float(observation.service.run_km.sum())
    counts = np.bincount(place, minlength=len(names)).tolist()
    on_run = np.bincount(place[observation.counted_on_run[listed]], minlength=len(names)).tolist()

    def sums(values: Floats) -> list[tuple[float | None, float | None]]:
        known = ~np.isnan(values[listed])
        totals, whole = (
            np.bincount(place[known], values[listed[known]], len(names)).tolist(),
            known_sum(values[counted]),
        )
        pairs = zip(totals, np.bincount(place[known], minlength=len(names)), strict=True)
        return [(total, total / whole if whole else None) if count else (None, None) for total, count in pairs]

    hours, costs = sums(cards.restoration_hours), sums(cards.cost)
    spots = []
    for at in np.flatnonzero(counts).tolist():
        meaning = titles.get(names[at] or "")
        title = (meaning.name or None, meaning.name_uk or None) if meaning else (None, None)
        flow = failure_flow(on_run[at], run_km, observation.selection.confidence, observation.service.run_error)
        spots.append(Spot(names[at], *title, counts[at], counts[at] / rows[0].size, *hours[at], *costs[at], flow))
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
