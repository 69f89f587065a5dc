"""Which records are probably wrong or incomplete, and which figures does that affect?"""

from dataclasses import dataclass
from datetime import date
from typing import Annotated, Any, Literal, cast

import numpy as np
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from analysis.observation.flaws import Flawed, Search
from analysis.observation.observed import Observation
from analysis.stats.estimate import Indexes, finite
from analysis.studies.cautions import LONGEST_HOURS
from analysis.studies.dates import dates_of
from analysis.studies.inputs import Inputs, Number
from analysis.studies.labels import Label, Unit
from analysis.studies.result import Result, common
from fleet import kinds
from fleet.doubts.runs import MOST_DAILY_KM

USUAL_READING_DAYS = 120.0  # quarterly readings, with time to enter them
USUAL_REPAIR_DAYS = 60.0
USUAL_LIMIT, MOST_LISTED = 20, 1000

Flaw = Literal[
    "no_recent_reading",
    "implausible_run",
    "counter_fell",
    "split_stop",
    "likely_duplicate",
    "long_in_repair",
    "stop_left_open",
    "long_restoration",
    "no_restoration_time",
    "no_card_cost",
    "no_repair_cost",
    "no_card_run",
    "no_component",
    "no_build_date",
]
Route = Literal["wagons", "readings", "planned-repairs", "idle-periods", "failure-cards", "wheel-measurements"]
Figure = Literal["flow_per_km", "flow_in_time", "mttr", "coefficients", "life", "overhaul", "weak_spots", "spares"]

FIGURES: dict[Figure, Any] = {
    "flow_per_km": _("flow and MTBF per km"),
    "flow_in_time": _("flow and MTBF in time"),
    "mttr": _("mean restoration time"),
    "coefficients": _("K_G and K_TV"),
    "life": _("life laws"),
    "overhaul": _("overhaul run"),
    "weak_spots": _("weak spots"),
    "spares": _("spares and norms"),
}


@dataclass(frozen=True)
class About:
    title: Any
    advice: Any
    affects: list[Figure]
    page: tuple[str, Any] | None = None  # the name and the title of a page that puts all of them right


ON_RUN: list[Figure] = ["flow_per_km", "life", "overhaul", "spares"]
FLAWS: dict[Flaw, About] = {
    "no_recent_reading": About(
        _("Wagons with no recent reading"),
        _(
            "Their later run is estimated or, if only measured run is counted, missing, which overstates the flow. "
            "Enter a run reading."
        ),
        ON_RUN,
    ),
    "implausible_run": About(
        _("Implausible daily runs"),
        _("One of the two records probably has a mistyped run or date. Correct it."),
        ON_RUN,
    ),
    "counter_fell": About(
        _("Counters that disagree with the repairs on record"),
        _(
            "Each fell with no repair, or was not reset by one. The age follows the counter, unless it stands out "
            "from both its neighbours. Enter or correct the planned repair, or correct the run."
        ),
        ["life", "overhaul", "spares"],
    ),
    "split_stop": About(
        _("One stop on several cards"),
        _("These cards repeat the wagon, date and run of another, so the stop counts more than once. Merge them."),
        ["flow_per_km", "flow_in_time", "coefficients", "life", "overhaul", "weak_spots", "spares"],
        ("merge-stops", _("Stops on several cards")),
    ),
    "likely_duplicate": About(
        _("Likely duplicate cards"),
        _("A failure entered twice counts twice. Delete or exclude one card, unless two like parts did fail."),
        ["flow_per_km", "flow_in_time", "coefficients", "life", "overhaul", "weak_spots", "spares"],
    ),
    "long_in_repair": About(
        _("Cards long in repair"),
        _("The wagon counts as out of work to the end of the period. If it is back, enter the restoration time."),
        ["coefficients", "flow_in_time"],
    ),
    "stop_left_open": About(
        _("Planned repairs and idle periods with no end"),
        _("They count as downtime to the end of the period, and such a repair begins no new cycle. Enter the end."),
        ["coefficients", "flow_in_time", "life", "overhaul"],
    ),
    "long_restoration": About(
        _("Restoration times of over a year"),
        _("One such time can outweigh all the others. Check that it is in hours."),
        ["mttr", "coefficients", "flow_in_time", "weak_spots"],
    ),
    "no_restoration_time": About(
        _("Cards with no restoration time"),
        _("Each is taken to last the mean time of the others. Enter its own."),
        ["mttr", "coefficients", "weak_spots"],
    ),
    "no_card_cost": About(
        _("Cards with no cost"),
        _("The mean cost of a failure rests on the other cards, and sums of costs fall short. Enter the cost."),
        ["overhaul", "weak_spots", "spares"],
    ),
    "no_repair_cost": About(
        _("Depot repairs and overhauls with no cost"),
        _("The mean cost of such a repair rests on the others. Enter the cost."),
        ["overhaul"],
    ),
    "no_card_run": About(
        _("Cards with no usable run"),
        _("Figures per km leave them out. Enter the run, and readings before and after the card."),
        ON_RUN,
    ),
    "no_component": About(
        _("Cards with no component"),
        _("They count for the wagon, but for none of its components. Enter a component or a known fault code."),
        ["weak_spots", "spares"],
        ("propose-components", _("Codes that the list lacks")),
    ),
    "no_build_date": About(
        _("Wagons with no build date"),
        _("Their age in days is unknown, and so is their run before the first reading. Enter the date."),
        ["flow_per_km", "life", "overhaul"],
    ),
}


FLAW_WORDS = {flaw: about.title for flaw, about in FLAWS.items()}
ROUTE_WORDS = {kind.route: kind.model._meta.verbose_name for kind in kinds.KINDS}


class DataQualityInputs(Inputs):
    usual_purpose = "all"

    reading_days = Number(0, 36_500, label=_("A reading is old after, days"), default=USUAL_READING_DAYS)
    daily_km = Number(1, 100_000, label=_("Greatest daily run, km"), default=float(MOST_DAILY_KM))
    repair_days = Number(0, 36_500, label=_("A repair is long after, days"), default=USUAL_REPAIR_DAYS)
    limit = serializers.IntegerField(
        label=_("Records in each list"), min_value=1, max_value=MOST_LISTED, default=USUAL_LIMIT
    )


@dataclass(frozen=True)
class Check:
    flaw: Annotated[Flaw, Label(_("Check"), words=FLAW_WORDS)]
    count: Annotated[int, Label(_("Findings"))]
    affects: Annotated[list[Figure], Label(_("Affects"), words=FIGURES)]

    @property
    def about(self) -> About:
        return FLAWS[self.flaw]


@dataclass(frozen=True)
class Record:
    # With the id, its address among the records.
    route: Annotated[Route, Label(_("Kind of records"), words=ROUTE_WORDS)]
    id: Annotated[int, Label(_("Id"))]
    day: Annotated[date | None, Label(_("Day"))]
    month_only: Annotated[bool, Label(_("Dated only to the month"))]

    @property
    def noun(self) -> str:
        return next(kind.noun for kind in kinds.KINDS if kind.route == self.route)


@dataclass(frozen=True)
class Item:
    flaw: Annotated[Flaw, Label(_("Check"), words=FLAW_WORDS)]
    number: Annotated[str, Label(_("Wagon number"))]
    wagon: Annotated[int, Label(_("Wagon's id"))]
    record: Annotated[Record, Label(_("Record"))]
    other: Annotated[Record | None, Label(_("Compare with"))]  # that it is at odds with
    days: Annotated[float | None, Label(_("Duration"), Unit.DAYS, decimals=0)]  # since the last reading, or in repair
    daily_km: Annotated[float | None, Label(_("Daily run"), Unit.KM, decimals=0)]
    affects: Annotated[list[Figure], Label(_("Affects"), words=FIGURES)]


@dataclass(frozen=True)
class DataQuality(Result):
    reading_days: Annotated[float, Label(_("A reading is old after, days"))]
    daily_km: Annotated[float, Label(_("Greatest daily run, km"))]
    repair_days: Annotated[float, Label(_("A repair is long after, days"))]
    limit: Annotated[int, Label(_("Most rows listed"))]
    found: Annotated[int, Label(_("Findings"))]
    checks: Annotated[list[Check], Label(_("Checks"))]
    items: Annotated[list[Item], Label(_("Records"))]  # of each check, the worst or latest `limit`

    @property
    def findings(self) -> list[tuple[Check, list[Item]]]:
        return [
            (check, [each for each in self.items if each.flaw == check.flaw]) for check in self.checks if check.count
        ]


def data_quality(
    observation: Observation,
    reading_days: float = USUAL_READING_DAYS,
    daily_km: float = MOST_DAILY_KM,
    repair_days: float = USUAL_REPAIR_DAYS,
    limit: int = USUAL_LIMIT,
) -> DataQuality:
    search = Search(observation)
    found: dict[Flaw, Flawed] = {
        "no_recent_reading": search.unread_wagons(reading_days),
        "implausible_run": search.fast_runs(daily_km),
        "counter_fell": search.fallen_counters(),
        "split_stop": search.split_stops(),
        "likely_duplicate": search.twin_cards(),
        "long_in_repair": search.cards_in_repair(repair_days),
        "stop_left_open": search.open_stops(repair_days),
        "long_restoration": search.long_restorations(LONGEST_HOURS),
        **_blanks(search),
    }
    return DataQuality(
        **common(observation, []),
        reading_days=reading_days,
        daily_km=daily_km,
        repair_days=repair_days,
        limit=limit,
        found=sum(each.places.size for each in found.values()),
        checks=[Check(flaw, each.places.size, FLAWS[flaw].affects) for flaw, each in found.items()],
        items=[item for flaw, each in found.items() for item in _items(search, flaw, each, limit)],
    )


def _blanks(search: Search) -> dict[Flaw, Flawed]:
    """Damage stops no wagon, and a card still in repair has no time or cost yet."""
    cards, service, counted = search.cards, search.service, search.observation.counted
    repairs, ended = service.columns.repairs, counted & ~cards.in_repair
    major = (repairs.depot | repairs.overhaul) & ~np.isnan(repairs.finish)
    return {
        "no_restoration_time": search.latest_of(kinds.CARDS, ended & ~cards.damage & np.isnan(cards.restoration_hours)),
        "no_card_cost": search.latest_of(kinds.CARDS, ended & np.isnan(cards.cost)),
        "no_repair_cost": search.latest_of(kinds.REPAIRS, major & np.isnan(repairs.cost)),
        "no_card_run": search.latest_of(kinds.CARDS, counted & ~service.card_on_run),
        "no_component": search.latest_of(kinds.CARDS, counted & np.isnan(cards.component)),
        "no_build_date": search.latest_of(
            kinds.WAGONS, service.windows.present & np.isnan(service.columns.wagons.built)
        ),
    }


def _items(search: Search, flaw: Flaw, flawed: Flawed, limit: int) -> list[Item]:
    records, places = search.records, flawed.places[:limit]
    wagons = records.wagon[places]
    by_month = records.start_of(kinds.CARDS) + np.flatnonzero(~np.isnan(search.cards.month))

    def named(places: Indexes) -> list[Record]:
        found, days = records.identified(places), dates_of(records.moment[places])
        routes, ids = [cast(Route, kind.route) for kind, _pk in found], [pk for _kind, pk in found]
        return list(map(Record, routes, ids, days, np.isin(places, by_month).tolist()))

    others = [None] * places.size if flawed.others is None else named(flawed.others[:limit])
    about = zip(search.observation.numbers(wagons), records.ids(wagons), named(places), others, strict=True)
    items = []
    for at, (number, wagon, record, other) in enumerate(about):
        size = None if flawed.sizes is None else finite(flawed.sizes[at])
        days, daily_km = (None, size) if flaw == "implausible_run" else (size, None)
        items.append(Item(flaw, number, wagon, record, other, days, daily_km, FLAWS[flaw].affects))
    return items
