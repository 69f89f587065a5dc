"""Point availability from Kolmogorov's equations."""

from dataclasses import dataclass

import numpy as np

from analysis.stats.estimate import Floats

__all__ = ["TwoStates"]


@dataclass(frozen=True)
class TwoStates:
    """The two-state Markov model of a unit that is working or failed.

    It assumes exponential times to failure and to restoration, with the means `mtbf` and `mttr`.

    Source: Barlow and Proschan, Mathematical Theory of Reliability (1965).
    """

    mtbf: float
    mttr: float

    @property
    def availability(self) -> float:
        """The steady-state availability."""
        return self.mtbf / (self.mtbf + self.mttr)

    @property
    def settling_rate(self) -> float:
        """λ + μ."""
        return 1 / self.mtbf + 1 / self.mttr

    def from_working(self, times: Floats) -> Floats:
        """Return the point availability at each time, for a unit that starts working."""
        return np.minimum(self.from_failed(times) + np.exp(-self.settling_rate * times), 1)

    def from_failed(self, times: Floats) -> Floats:
        """Return the point availability at each time, for a unit that starts failed."""
        return self.availability * -np.expm1(-self.settling_rate * times)

    def restored(self, times: Floats) -> Floats:
        """Return the maintainability: the probability that a repair is finished by each time."""
        return -np.expm1(-times / self.mttr)
