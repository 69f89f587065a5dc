"""Kolmogorov's equations for a unit that is working or failed, with constant rates of failure and restoration."""

from dataclasses import dataclass

import numpy as np

from analysis.stats.estimate import Floats


@dataclass(frozen=True)
class TwoStates:
    mtbf: float
    mttr: float

    @property
    def availability(self) -> float:
        return self.mtbf / (self.mtbf + self.mttr)

    @property
    def settling_rate(self) -> float:
        """λ + μ."""
        return 1 / self.mtbf + 1 / self.mttr

    def from_working(self, times: Floats) -> Floats:
        return np.minimum(self.from_failed(times) + np.exp(-self.settling_rate * times), 1)

    def from_failed(self, times: Floats) -> Floats:
        return self.availability * -np.expm1(-self.settling_rate * times)

    def restored(self, times: Floats) -> Floats:
        return -np.expm1(-times / self.mttr)
