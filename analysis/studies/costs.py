"""What the studies that use costs share: the choice of prices, the typed costs, and saying which prices were used."""

from dataclasses import dataclass
from typing import Annotated, Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from analysis.observation.money import Source
from analysis.observation.observed import Observation
from analysis.studies import notes
from analysis.studies.inputs import PRICE_WORDS, Number, choice
from analysis.studies.labels import Label, Unit
from analysis.studies.notes import Message, Note
from analysis.studies.reliability.overhaul_decision import LEAST_COST
from fleet import kinds

MOST_LEFT_PERCENT = 5  # a year, of the costs' own trend once the index is applied
COST_NAMES = {
    "depot_cost": _("Cost of a depot repair"),
    "overhaul_cost": _("Cost of an overhaul"),
    "failure_cost": _("Cost of a failure"),
}
SOURCE_WORDS = {
    "index": _("by the price index"),
    "trend": _("by the trend of the costs"),
    "steady": _("as recorded, with no clear trend"),
    "recorded": _("as recorded"),
}

notes.declare(
    warnings={
        "prices_past_index": Message(
            _("The price index does not reach every year that has costs, so its nearest yearly change is carried on."),
            asks_for=[kinds.PRICES],
        ),
        "prices_disagree": Message(
            _(
                "Even by the price index, the costs of like repairs change by about %(percent)s percent a year. Check "
                "that the index is a level against one base year, and not each year's change."
            ),
            asks_for=[kinds.PRICES],
        ),
        "no_depot_cost": Message(
            _("The cost of a depot repair is not known. Enter planned repairs with their costs, or type one."),
            asks_for=[kinds.REPAIRS],
        ),
    },
    remarks={
        "prices_by_index": _("Costs are brought to the prices of %(year)s by the office's price index."),
        "prices_by_trend": _(
            "The costs of like repairs change by about %(percent)s percent a year, and that trend brings them to the "
            "prices of %(year)s. Enter a price index to use it instead."
        ),
        "downtime_costed": _("Costs from the records include %(cost)s for each day that a wagon is out of service."),
    },
)


def prices_field() -> serializers.ChoiceField:
    return choice(_("Prices"), "today", **PRICE_WORDS)


def cost_field(name: str) -> Number:
    return Number(LEAST_COST, label=COST_NAMES[name], unit=Unit.MONEY)


def cost_label(name: str) -> Label:
    return Label(COST_NAMES[name], Unit.MONEY)


@dataclass(frozen=True)
class Prices:
    year: Annotated[int | None, Label(_("Year"))]  # None if each cost stays in the prices of its own day
    source: Annotated[Source, Label(_("Adjusted"), words=SOURCE_WORDS)]
    yearly_rise: Annotated[float | None, Label(_("Yearly change"), Unit.SHARE)]


@dataclass(frozen=True)
class Priced:
    price_level: Annotated[Prices, Label(_("Prices"))]


def priced(observation: Observation) -> dict[str, Any]:
    """Return the field of `Priced`."""
    money = observation.money
    year = None if money.source == "recorded" else observation.selection.to.year
    return {"price_level": Prices(year, money.source, money.yearly_rise if money.source == "trend" else None)}


def price_notes(observation: Observation, downtime: bool = False) -> list[Note]:
    """Pass `downtime` if the study adds the cost of the days out of service."""
    money, year, found = observation.money, str(observation.selection.to.year), []
    percent = round(100 * (money.yearly_rise or 0))
    if money.source == "index":
        found.append(Note("prices_by_index", {"year": year}))
        if abs(percent) > MOST_LEFT_PERCENT:
            found.append(Note("prices_disagree", {"percent": percent}))
    if money.source == "trend":
        found.append(Note("prices_by_trend", {"year": year, "percent": percent}))
    if money.years_past_index:
        found.append(Note("prices_past_index"))
    if downtime and money.cards.day_cost:
        found.append(Note("downtime_costed", {"cost": money.cards.day_cost}))
    return found
