"""The binomial and the Poisson law of a number of failures."""

import math
from abc import ABC, abstractmethod

from scipy import special

from analysis.stats.trials.sample_size import least_sufficient

__all__ = ["Binomial", "Poisson"]

LARGEST_MEAN = 1e6  # of a Poisson law: past it, scipy's incomplete gamma function is wrong in the far tail


class CountLaw(ABC):
    """The distribution of a count."""

    mean: float
    sd: float

    @abstractmethod
    def at_most(self, count: int) -> float: ...

    @abstractmethod
    def at_least(self, count: int) -> float: ...

    def exactly(self, count: int) -> float:
        """Return the probability of this count, from the nearer tail, which stays precise for very large counts."""
        if count > self.mean:
            return max(self.at_least(count) - self.at_least(count + 1), 0.0)
        return max(self.at_most(count) - (self.at_most(count - 1) if count else 0), 0.0)

    def quantile(self, chance: float) -> int:
        """Return the least count that is not exceeded with this probability."""
        return least_sufficient(lambda count: self.at_most(count) >= chance * (1 - 1e-12), start=0)


class Binomial(CountLaw):
    """The binomial distribution of the failures among `units` that each fail independently with this `chance`."""

    def __init__(self, units: int, chance: float) -> None:
        self.units, self.chance = units, chance
        self.mean, self.sd = units * chance, math.sqrt(units * chance * (1 - chance))

    def at_most(self, count: int) -> float:
        return float(special.betaincc(count + 1, self.units - count, self.chance)) if count < self.units else 1.0

    def at_least(self, count: int) -> float:
        if not 0 < count <= self.units:
            return float(count == 0)
        return float(special.betainc(count, self.units - count + 1, self.chance))


class Poisson(CountLaw):
    """The Poisson distribution with this `mean`."""

    def __init__(self, mean: float) -> None:
        self.mean, self.sd = mean, math.sqrt(mean)

    def at_most(self, count: int) -> float:
        return float(special.gammaincc(count + 1, self.mean))

    def at_least(self, count: int) -> float:
        return float(special.gammainc(count, self.mean)) if count else 1.0
