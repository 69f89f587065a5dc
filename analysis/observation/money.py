"""Recorded costs in the prices of one year, and the cost of the days that a wagon is out of service."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from analysis.observation.columns import Columns
from analysis.observation.selection import Selection
from analysis.stats.estimate import Flags, Floats, Indexes
from analysis.stats.prices import LikeCosts, log_index, price_trend
from fleet import clock
from fleet.models import Office, PriceIndex

Source = Literal["index", "trend", "steady", "recorded"]


@dataclass(frozen=True)
class PriceSettings:
    indices: tuple[tuple[int, float], ...] = ()  # by year
    day_cost: float = 0.0  # of a wagon out of service

    @classmethod
    def load(cls) -> "PriceSettings":
        indices = tuple(PriceIndex.objects.order_by("year").values_list("year", "index"))
        return cls(indices, float(Office.current().downtime_day_cost))


@dataclass(frozen=True)
class Costs:
    """The cost of each card, or of each planned repair; NaN where it is not known."""

    paid: Floats
    days: Floats  # out of service; NaN where that is not known
    day_cost: float

    def with_downtime(self, chosen: Flags | Indexes) -> Floats:
        """Return the chosen records' costs with their days out of service. A blank length takes their mean."""
        paid, days = self.paid[chosen], self.days[chosen]
        if not self.day_cost or np.isnan(days).all() or not np.nansum(paid):  # zeros are typed for "unknown"
            return paid
        return paid + self.day_cost * np.where(np.isnan(days), np.nanmean(days), days)

    def mean(self, chosen: Flags, downtime: bool = True) -> float | None:
        costs = self.with_downtime(chosen) if downtime else self.paid[chosen]
        return None if np.isnan(costs).all() else float(np.nanmean(costs))


@dataclass(frozen=True)
class Money:
    source: Source
    yearly_rise: float | None  # the clear trend of the costs; with an index, what is left of it
    years_past_index: bool  # the index had to be carried on past its first or last year
    cards: Costs
    repairs: Costs

    @classmethod
    def of(cls, columns: Columns, selection: Selection, settings: PriceSettings) -> "Money":
        cards, repairs = columns.cards, columns.repairs
        paid = np.append(np.where(cards.excluded, np.nan, cards.cost), repairs.cost)
        days = clock.days(np.append(cards.detected, repairs.start))
        source: Source = "recorded" if selection.prices == "recorded" else "steady"
        rate, past_index = None, False
        if source == "steady" and len(settings.indices) > 1:
            years = days.astype("datetime64[D]").astype("datetime64[Y]").astype(float) + clock.EPOCH.year
            years, (known, indices) = np.append(years, selection.to.year), np.array(settings.indices, float).T
            logs, needed = log_index(years, known, indices), years[np.append(paid > 0, (paid > 0).any())]
            source, paid = "index", paid * np.exp(np.clip(logs[-1] - logs[:-1], -30, 30))
            past_index = bool(((needed < known[0]) | (needed > known[-1])).any())
        if source != "recorded":
            years = (days - clock.day_number(selection.to)) / clock.YEAR_DAYS
            rate = price_trend(_like_costs(columns, paid, years))
            if rate and source == "steady":
                source, paid = "trend", paid * np.exp(-rate * years)
        length = (repairs.finish - repairs.start) / clock.DAY
        return cls(
            source,
            math.expm1(rate) if rate else None,
            past_index,
            Costs(paid[: cards.id.size], cards.restoration_hours * clock.HOUR / clock.DAY, settings.day_cost),
            # A repair known only by its day is stored with no length.
            Costs(paid[cards.id.size :], np.where(length > 0, length, np.nan), settings.day_cost),
        )


def _like_costs(columns: Columns, paid: Floats, years: Floats) -> list[LikeCosts]:
    """Group cards by model and component, and repairs by model and kind.

    A wagon's later overhauls may cost more at any prices, so they are also grouped by their number.
    """
    cards, repairs, size = columns.cards, columns.repairs, columns.cards.id.size
    model = columns.wagons.model.astype(np.intp) << 32
    overhauls = np.flatnonzero(repairs.overhaul)
    overhauls = overhauls[np.lexsort((repairs.start[overhauls], repairs.wagon[overhauls]))]
    kind, wagon = repairs.depot.astype(np.intp), repairs.wagon[overhauls]
    kind[overhauls] = 2 + np.arange(wagon.size) - np.searchsorted(wagon, wagon)
    return [
        LikeCosts(paid[:size], years[:size], model[cards.wagon] + np.nan_to_num(cards.component).astype(np.intp)),
        LikeCosts(np.where(kind > 0, paid[size:], np.nan), years[size:], model[repairs.wagon] + kind),
    ]
