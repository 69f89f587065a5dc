"""The data from which an effect is estimated."""

from dataclasses import dataclass

import numpy as np

from analysis.stats.estimate import Flags, Floats, Indexes

__all__ = ["Spells"]


@dataclass(frozen=True)
class Spells:
    """Short stretches of units' service. Each lies in one calendar period, and wholly before or after a treatment.

    They are in order of unit and time. `ages` has a row for each measure of age, taken at the middle of the
    spell, with NaN where it is unknown.
    """

    unit: Indexes
    period: Indexes
    ages: Floats
    exposure: Floats
    failures: Floats
    treated: Flags
    stratum: Indexes | None = None  # such as the model; each has its own level of the flow

    @property
    def units(self) -> int:
        return int(self.unit.max(initial=-1)) + 1

    @property
    def periods(self) -> int:
        return int(self.period.max(initial=-1)) + 1

    @property
    def of_treated_unit(self) -> Flags:
        """The spells, before the treatment too, of the units that got it."""
        return np.isin(self.unit, self.unit[self.treated])

    def by_unit(self, values: Floats) -> Floats:
        return np.asarray(np.bincount(self.unit, values, self.units), float)

    def by_period(self, values: Floats) -> Floats:
        return np.asarray(np.bincount(self.period, values, self.periods), float)
