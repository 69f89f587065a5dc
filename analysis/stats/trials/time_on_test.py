"""The MTBF from a life test, under the exponential law."""

from dataclasses import dataclass

from scipy import special

from analysis.stats.estimate import Estimate

__all__ = ["LifeTest"]


@dataclass(frozen=True)
class LifeTest:
    """A life test of `units` with Type I (time) or Type II (failure) censoring, with or without replacement.

    It assumes exponential lives.

    Source: Epstein and Sobel (1953), Journal of the American Statistical Association 48.
    """

    units: int
    failures: list[float]  # their times from the start
    end: float
    replaced: bool
    ended_on_failure: bool

    @property
    def total_time(self) -> float:
        """The total time on test."""
        if self.replaced:
            return self.units * self.end
        return sum(self.failures) + (self.units - len(self.failures)) * self.end

    @property
    def degrees(self) -> int:
        """The degrees of freedom of the lower bound. A test that ended on time may have just missed a failure."""
        return 2 * len(self.failures) + (0 if self.ended_on_failure else 2)

    def mtbf(self, confidence: float) -> Estimate:
        """Return the MTBF with its χ² interval. With no failures it has only a lower bound."""
        tail, count, total = (1 - confidence) / 2, len(self.failures), self.total_time
        lower = 2 * total / float(special.chdtri(self.degrees, tail))
        if not count:
            return Estimate(None, lower)
        return Estimate(total / count, lower, total / float(special.gammaincinv(count, tail)))
