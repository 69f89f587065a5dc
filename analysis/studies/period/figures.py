"""One period's figures for each row, and whether they differ from another period's by more than chance."""

from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from django.utils.translation import gettext_lazy as _

from analysis.observation.observed import Observation
from analysis.stats.estimate import Estimate, Floats, Indexes
from analysis.stats.flows.poisson import failure_flow
from analysis.stats.verdicts.flow_ratio import exact_p_value
from analysis.stats.verdicts.holm import holm
from analysis.studies.labels import Label, Unit
from analysis.studies.period.calendar import DAY
from analysis.studies.period.rows import CardRows, Pairs, WagonRows
from fleet import clock

WAGON_DECIMALS = 6  # summing days leaves dust
Verdict = Literal["rise", "fall", "not_proven"]
VERDICT_WORDS = {"rise": _("a rise"), "fall": _("a fall"), "not_proven": _("within chance")}


@dataclass(frozen=True)
class Figures:
    failures: Annotated[int, Label(_("Cards"))]
    wagons: Annotated[float, Label(_("Wagons in service, on average"), decimals=0)]
    per_100_wagons: Annotated[float | None, Label(_("Cards per 100 wagons"))]
    # Rises and falls are of this one, since months differ in length.
    per_1000_wagon_days: Annotated[float | None, Label(_("Cards a day per 1,000 wagons"))]
    run_km: Annotated[float, Label(_("Run"), Unit.KM, decimals=0)]
    flow_per_km: Annotated[Estimate | None, Label(_("Failure flow"), Unit.RUN_FLOW, symbol="ω")]
    # Each sum is of the known values. It is None if there are records and none gives one.
    downtime_hours: Annotated[float | None, Label(_("Downtime"), Unit.HOURS, decimals=0)]
    waiting_hours: Annotated[float | None, Label(_("Waiting for repair"), Unit.HOURS, decimals=0)]
    cost: Annotated[float | None, Label(_("Cost of failures"), Unit.MONEY, decimals=0)]
    # The planned repairs that finished. A row of cards, such as a component's, has none.
    depot_repairs: Annotated[int | None, Label(_("Depot repairs"))]
    overhauls: Annotated[int | None, Label(_("Overhauls"))]
    planned_repairs: Annotated[int | None, Label(_("Planned repairs, with maintenance"))]
    planned_cost: Annotated[float | None, Label(_("Cost of planned repairs"), Unit.MONEY, decimals=0)]


@dataclass(frozen=True)
class Change:
    ratio: Annotated[float | None, Label(_("Ratio of cards per wagon-day"))]
    p_value: Annotated[float, Label(_("p-value"), Unit.P_VALUE)]  # with Holm's correction
    verdict: Annotated[Verdict, Label(_("Verdict"), words=VERDICT_WORDS)]


@dataclass(frozen=True)
class Tally:
    """A period's figures by row, with what a test of change needs."""

    figures: list[Figures]
    wagon_days: Floats
    card_row: Indexes
    card_wagon: Indexes

    @classmethod
    def of(cls, observation: Observation, rows: CardRows | WagonRows) -> "Tally":
        selection, cards, size = observation.selection, observation.cards, len(rows.names)
        pairs, (days, km) = rows.of_cards(observation), rows.service(observation)
        counts = np.bincount(pairs[1], minlength=size).tolist()
        on_run = np.bincount(pairs[1][observation.counted_on_run[pairs[0]]], minlength=size).tolist()
        waited = np.where(np.isnan(cards.month), cards.repair_started - cards.detected, np.nan) / clock.HOUR
        waited = np.clip(waited, 0, np.nan_to_num(cards.restoration_hours, nan=np.inf))
        hours, waits, costs = (_sums(each, pairs, size) for each in (cards.restoration_hours, waited, cards.cost))
        length = clock.hours_between(clock.start_of(selection.from_), clock.start_of(selection.to + DAY)) / 24
        wagons = (days / length).round(WAGON_DECIMALS).tolist()
        planned = _planned(observation, rows.of_repairs(observation), size)
        figures = [
            Figures(
                counts[row],
                wagons[row],
                100 * counts[row] / wagons[row] if wagons[row] else None,
                1000 * counts[row] / float(days[row]) if days[row] else None,
                float(km[row]),
                failure_flow(on_run[row], float(km[row]), selection.confidence, observation.service.run_error),
                hours[row],
                waits[row],
                costs[row],
                *planned[row],
            )
            for row in range(size)
        ]
        return cls(figures, days, pairs[1], cards.wagon[pairs[0]])


def changes(now: Tally, earlier: list[Tally | None], confidence: float) -> list[list[Change | None]]:
    """Test every row against each earlier period. Holm's correction bounds the chance of any false rise or fall."""
    size = len(now.figures)
    tests = {
        (place, row): test for place, each in enumerate(earlier) if each for row, test in _tests(now, each).items()
    }
    corrected = holm(np.array([p_value for _ratio, p_value in tests.values()])).tolist() if tests else []
    found: list[list[Change | None]] = [[None] * len(earlier) for _row in range(size)]
    for ((place, row), (ratio, _plain)), p_value in zip(tests.items(), corrected, strict=True):
        direction: Verdict = "rise" if ratio is None or ratio > 1 else "fall"
        found[row][place] = Change(ratio, p_value, direction if p_value < 1 - confidence else "not_proven")
    return found


def _tests(now: Tally, then: Tally) -> dict[int, tuple[float | None, float]]:
    """Return the ratio of cards per wagon-day and its p-value, for each row that has cards and service to compare.

    The exact test takes cards to be independent, but a bad wagon brings several. So the counts are first divided by
    the factor by which summing them wagon by wagon widens the variance of the difference.
    """
    size, days = len(now.figures), now.wagon_days + then.wagon_days
    share = np.divide(now.wagon_days, days, out=np.zeros(size), where=days > 0)
    row = np.append(now.card_row, then.card_row)
    score = np.append(1 - share[now.card_row], -share[then.card_row])
    keys, cluster = np.unique(np.append(now.card_wagon, then.card_wagon) * size + row, return_inverse=True)
    clustered = np.bincount(keys % size, np.bincount(cluster, score) ** 2, size)
    plain, found = np.bincount(row, score**2, size), {}
    for each in np.flatnonzero((plain > 0) & (share > 0) & (share < 1)).tolist():
        first, second = now.figures[each].failures, then.figures[each].failures
        exposures, factor = float(share[each] / (1 - share[each])), max(float(clustered[each] / plain[each]), 1)
        p_value = exact_p_value(first / factor, second / factor, exposures)
        found[each] = (first / second / exposures if second else None, p_value)
    return found


def _sums(values: Floats, pairs: Pairs, size: int) -> list[float | None]:
    records, row = pairs
    known = ~np.isnan(values[records])
    sums = np.bincount(row[known], values[records[known]], size).astype(float).tolist()
    unknown = (np.bincount(row[known], minlength=size) == 0) & (np.bincount(row, minlength=size) > 0)
    return [None if blank else total for total, blank in zip(sums, unknown, strict=True)]


def _planned(
    observation: Observation, pairs: Pairs | None, size: int
) -> list[tuple[int | None, int | None, int | None, float | None]]:
    if pairs is None:
        return [(None, None, None, None)] * size
    repairs, (records, row) = observation.service.columns.repairs, pairs
    depot, overhauls, every = (
        np.bincount(each, minlength=size).tolist()
        for each in (row[repairs.depot[records]], row[repairs.overhaul[records]], row)
    )
    return list(zip(depot, overhauls, every, _sums(repairs.cost, pairs, size), strict=True))
