"""The cost of repair schedules under the components' fitted laws, and the saving of one against another."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from analysis.stats.estimate import Estimate, Floats, Indexes, student_quantile
from analysis.stats.policies.schedules import Schedules
from analysis.stats.repairs.wear import Law, Wear

__all__ = ["Choice", "Costing", "Price"]

Verdict = Literal["change", "keep", "cannot_tell"]
NEAR_ENOUGH = 0.02  # of the least cost
MOST_DOUBT = 0.05  # the norm is not called good while another schedule may be cheaper by this share
NUDGE = 1e-6


@dataclass(frozen=True)
class Price:
    """A mean cost. One that was typed has no variance."""

    mean: float
    variance: float = 0.0  # of the mean

    @classmethod
    def of(cls, costs: Floats) -> "Price | None":
        """Return the mean of the known costs. A single one is taken as uncertain by half of itself."""
        known = costs[~np.isnan(costs)]
        if not known.any():  # zeros alone are typed for "unknown"
            return None
        mean = float(known.mean())
        return cls(mean, float(known.var(ddof=1)) / known.size if known.size > 1 else (mean / 2) ** 2)


@dataclass(frozen=True)
class Costing:
    """The cost per km of a new wagon's life: its planned repairs, and each component's failures at their mean cost."""

    life_km: float
    components: list[tuple[Wear, Price]]
    depot: Price
    overhaul: Price

    def repair_costs(self, schedules: Schedules) -> Floats:
        """Return the planned repairs' cost per km of each schedule."""
        return (schedules.depot_repairs * self.depot.mean + schedules.overhauls * self.overhaul.mean) / self.life_km

    def failures(self, schedules: Schedules) -> Floats:
        return schedules.failures([wear.law.parameters for wear, _price in self.components])

    def unit_costs(self, schedules: Schedules) -> Floats:
        prices = np.array([price.mean for _wear, price in self.components])
        return self.repair_costs(schedules) + prices @ self.failures(schedules) / self.life_km

    def savings(self, schedules: Schedules, confidence: float) -> list[Estimate]:
        """Return each schedule's saving per km against the first, by the delta method over wagons.

        The interval allows for the laws, the level of the flow, the mean costs, and wear too slight to be adopted.
        """
        variance = np.square(_less_than_first(schedules.depot_repairs)) * self.depot.variance
        variance += np.square(_less_than_first(schedules.overhauls)) * self.overhaul.variance
        shift, pulls = np.zeros(variance.size), np.zeros((variance.size, self.components[0][0].likelihood.counts.size))
        for wear, price in self.components:
            tried = [(law, *_failures_avoided(schedules, law)) for law in wear.doubts or [wear.law]]
            # Of the guesses at wear that went unseen, each schedule takes the one that matters most to it.
            spreads = [_quadratic(slopes, law.covariance) for law, _, slopes in tried]
            for index, (law, avoided, slopes) in enumerate(tried):
                own = np.argmax(spreads, axis=0) == index
                gradient = price.mean * slopes[own]
                shift[own] += gradient @ law.pending
                pulls[own] += gradient @ law.influence
                variance[own] += _quadratic(gradient, law.unseen) + np.square(avoided[own]) * price.variance
        wagons = max(2, *(wear.failing_wagons for wear, _price in self.components))
        variance += np.square(pulls).sum(axis=1) * wagons / (wagons - 1)
        margin = student_quantile(confidence, wagons - 1) * np.sqrt(variance)
        value = _less_than_first(self.unit_costs(schedules))
        lower, upper = np.minimum(shift - margin, 0), np.maximum(shift + margin, 0)
        bounds = (value + each / self.life_km for each in (lower, upper))
        return list(map(Estimate, value.tolist(), *(each.tolist() for each in bounds)))


@dataclass(frozen=True)
class Choice:
    """The norm, the cheapest schedule, and its nearest rivals. Indexes are rows of `schedules`."""

    schedules: Schedules  # the norm's is the first
    unit_costs: Floats
    savings: list[Estimate]
    best: int
    by_overhauls: Indexes  # for each number of overhauls, the cheapest schedule
    by_interval: Indexes  # for each number of stretches, likewise

    @classmethod
    def among(cls, schedules: Schedules, costing: Costing, confidence: float) -> "Choice":
        """The first of the schedules is the norm's."""
        order = np.argsort(costing.unit_costs(schedules), kind="stable")
        curves = [
            order[np.unique(key[order], return_index=True)[1]] for key in (schedules.overhauls, schedules.stretches)
        ]
        rows = np.unique(np.concatenate([[0], *curves]))
        shown = schedules.where(rows)
        best, by_overhauls, by_interval = (np.searchsorted(rows, each) for each in (order[0], *curves))
        savings = costing.savings(shown, confidence)
        return cls(shown, costing.unit_costs(shown), savings, int(best), by_overhauls, by_interval)

    @property
    def verdict(self) -> Verdict:
        saving, least = self.savings[self.best], self.unit_costs[self.best]
        if (saving.lower or 0) > 0:
            return "change"
        possible = max(each.upper or 0 for each in self.savings)
        return (
            "keep" if (saving.value or 0) <= NEAR_ENOUGH * least and possible <= MOST_DOUBT * least else "cannot_tell"
        )

    @property
    def records_needed(self) -> float:
        """Return how many times as many failures would settle the verdict, were the estimates to stay as they are."""
        saving, least = self.savings[self.best], self.unit_costs[self.best]
        if (saving.value or 0) > NEAR_ENOUGH * least:
            return (1 - (saving.lower or 0) / (saving.value or 1)) ** 2
        gaps = [
            ((each.upper or 0) - (each.value or 0), MOST_DOUBT * least - (each.value or 0)) for each in self.savings
        ]
        return float(max(margin / room for margin, room in gaps)) ** 2


def _less_than_first(values: Floats | Indexes) -> Floats:
    return np.asarray(values[..., :1] - values, float)


def _quadratic(rows: Floats, matrix: Floats) -> Floats:
    return ((rows @ matrix) * rows).sum(axis=1)


def _failures_avoided(schedules: Schedules, law: Law) -> tuple[Floats, Floats]:
    """Return the failures that each schedule avoids against the first, and their derivatives by the parameters."""
    size = law.parameters.size
    nudged = law.parameters - NUDGE * np.eye(size + 1, size, -1)  # downwards, since an effect cannot pass 1
    avoided = _less_than_first(schedules.failures(list(nudged)))
    return avoided[0], (avoided[0] - avoided[1:]).T / NUDGE
