"""The laws of all the components of one fleet."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from analysis.stats.estimate import Floats
from analysis.stats.repairs.before_after import BINS, around
from analysis.stats.repairs.histories import Failures, Histories
from analysis.stats.repairs.likelihood import DEPOT, OVERHAUL, ConditionalLikelihood, Exposure, scaled_age
from analysis.stats.repairs.pooling import Pooling
from analysis.stats.repairs.wear import Wear

__all__ = ["Effects"]

JUST_BEFORE_KM = 4000.0
CLEAR_COST_Z, FEWEST_COSTS = 3.0, 30


@dataclass(frozen=True)
class ComponentLaws:
    whole: Wear  # one mode for all its failures

    @cached_property
    def split(self) -> Wear:
        """Several modes, where that is clearly better; otherwise `whole` itself."""
        return self.whole.split()

    def by_cost(self, costs: Floats) -> Wear:
        """Return the law to cost by. It weights each failure by its cost if that clearly changes with the age.

        That happens where one name covers both cheap chance faults and dear wear.
        """
        likelihood, known = self.whole.likelihood, ~np.isnan(costs)
        if not self.whole.ages or known.sum() < FEWEST_COSTS or not np.ptp(costs[known]):
            return self.split
        failures = likelihood.failures
        ages = likelihood.histories.virtual_ages(*self.whole.point.parameters[[DEPOT, OVERHAUL]])[0]
        log_age = np.log(scaled_age(ages[failures.stretch] + failures.run_km))[known]
        weight = np.where(known, costs / costs[known].mean(), 1)
        products = (log_age - log_age.mean()) * (weight[known] - 1)
        if abs(products.sum()) <= CLEAR_COST_Z * math.sqrt(products @ products):
            return self.split
        return Wear.fit(replace(likelihood, failures=replace(failures, weight=weight))).split()


@dataclass(frozen=True)
class Effects:
    """Each component's power law of virtual age under imperfect repair, fitted within wagons.

    It assumes a Poisson flow, a lasting factor for each wagon, and a steady trend in calendar time. Ages are in km.

    Source: Doyen and Gaudoin (2004), Classes of imperfect repair models based on reduction of failure intensity or
    virtual age; Farrington (1995), Relative incidence estimation from case series for vaccine safety evaluation.
    """

    components: list[ComponentLaws]
    follows_failures: bool  # planned repairs come just after a failure clearly more often than wear explains

    @classmethod
    def fit(cls, histories: Histories, components: list[Failures], may_pool: bool = True) -> "Effects":
        """Fit each component's failures, of which there must be at least one.

        Pass `may_pool=False` if the ages of wagons that did not fail are guesses: they cannot then be compared.
        """
        exposure = Exposure.whole(histories)
        wears = [Wear.fit(ConditionalLikelihood(histories, exposure, each)) for each in components]
        follows = bool(around(histories, wears, histories.observed_repairs, JUST_BEFORE_KM).clear_gaps[BINS - 1] > 0)
        if follows and may_pool:
            wears = [_pooled(each) for each in wears]
        return cls([ComponentLaws(each) for each in wears], follows)


def _pooled(wear: Wear) -> Wear:
    likelihood = wear.likelihood
    pooling = Pooling.of(likelihood.histories, likelihood.counts, wear.point.expected)
    return Wear.fit(replace(likelihood, pooling=pooling))
