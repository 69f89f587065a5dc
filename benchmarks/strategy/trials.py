"""Advising on a simulated fleet, and holding the advice against the truth."""

from dataclasses import dataclass

import numpy as np

from analysis.stats.estimate import Estimate
from analysis.stats.policies.repair_strategy import Choice, Costing, Price, Verdict
from analysis.stats.policies.schedules import Schedules, allowed_counts
from analysis.stats.repairs.effects import Effects
from benchmarks.strategy.fleets import LIFE_KM, LIMITS, Fleet, Records, simulate

CONFIDENCE = 0.9


@dataclass(frozen=True)
class Trial:
    effects: Effects
    verdict: Verdict
    saving: Estimate
    true_saving: float
    regret: float  # the true cost of the advice over the least, less 1
    norm_regret: float

    @classmethod
    def of(cls, fleet: Fleet, seed: int) -> "Trial":
        return cls.on(fleet, simulate(fleet, seed))

    @classmethod
    def on(cls, fleet: Fleet, records: Records) -> "Trial":
        histories, owns = records.histories, [records.component == each for each in np.unique(records.component)]
        effects = Effects.fit(histories, [records.failures.where(own) for own in owns])
        priced = [
            (laws.by_cost(records.cost[own]), Price.of(records.cost[own]) or Price(0))
            for laws, own in zip(effects.components, owns, strict=True)
        ]
        schedules = Schedules.even(LIFE_KM, LIMITS, [fleet.norm, *allowed_counts(LIFE_KM, LIMITS, True)])
        costing = Costing(LIFE_KM, priced, Price(fleet.depot_cost), Price(fleet.overhaul_cost))
        choice = Choice.among(schedules, costing, CONFIDENCE)
        truth, least = fleet.true_costs(choice.schedules), fleet.true_costs(schedules).min()
        return cls(
            effects,
            choice.verdict,
            choice.savings[choice.best],
            true_saving=truth[0] - truth[choice.best],
            regret=truth[choice.best if choice.verdict == "change" else 0] / least - 1,
            norm_regret=truth[0] / least - 1,
        )


def holds(found: Estimate, truth: float) -> bool:
    return found.lower is not None and found.upper is not None and found.lower - 1e-9 <= truth <= found.upper + 1e-9
