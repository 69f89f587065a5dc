"""The ages through which units will pass, when a planned repair may reset them to 0 on the way."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from analysis.stats.estimate import Floats
from analysis.stats.samples import Lives, at_risk

__all__ = ["Outlook"]

PARTS = 3
# For each path, the share of the way that is run before the repair: the middle of each part, or all of it.
SHARES = np.append((np.arange(PARTS) + 0.5) / PARTS, 1)


@dataclass(frozen=True)
class Outlook:
    """The possible paths of each unit's age over a horizon, with their probabilities."""

    age: Floats  # NaN if not known
    distance: Floats  # how much older each unit will get; NaN if not known
    chances: Floats  # a row for each path, a column for each unit

    @classmethod
    def of(cls, age: Floats, distance: Floats, cycles: Lives) -> "Outlook":
        """Estimate when a repair resets each unit, by the Nelson–Aalen hazard of `cycles`, which repairs end.

        Repairs at one age count as if they followed one another. Otherwise a norm that is kept exactly would end only
        63 % of the cycles.
        """
        ages, repairs = np.unique(cycles.age[cycles.failed], return_counts=True)
        watched = at_risk(cycles.entry, cycles.age, ages)
        hazard = np.append(0, np.cumsum(special.digamma(watched + 1) - special.digamma(watched + 1 - repairs)))
        edges = np.nan_to_num(age + np.linspace(0, 1, PARTS + 1)[:, None] * distance)
        passed = hazard[np.searchsorted(ages, edges, "right")]
        unrepaired = np.exp(passed[0] - passed)
        return cls(age, distance, -np.diff(unrepaired, axis=0, append=0))

    @property
    def before(self) -> Floats:
        """The distance run in the present cycle, on each path."""
        return SHARES[:, None] * self.distance

    @property
    def after(self) -> Floats:
        return self.distance - self.before

    def mean(self, by_path: Floats) -> Floats:
        return (self.chances * by_path).sum(axis=0)
