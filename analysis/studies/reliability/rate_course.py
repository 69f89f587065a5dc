"""How the shown law's failure rate runs over the observed ages, so that the page's sentence follows its chart."""

from dataclasses import dataclass

import numpy as np

from analysis.stats.laws.families import Law

FIRST_SHARE = 1 / 50  # of the largest age; the chart is not scaled to earlier rates, which may be unbounded
POINTS = 200
NOTABLE = 1.25  # a smaller turn of the rate is not worth a word
LEVEL = 2  # a rate that stays within this ratio may be called nearly constant


@dataclass(frozen=True)
class RateCourse:
    first: float  # the rates at the first and the last age, and the least and the most between them
    last: float
    least: float
    most: float
    least_age: float
    most_age: float
    last_age: float

    @property
    def is_level(self) -> bool:
        return self.most < LEVEL * self.least

    @property
    def fall(self) -> float | None:
        """The ratio by which the rate falls from its highest to the last age, if that is notable."""
        return self.most / self.last if self.most > NOTABLE * self.last > 0 else None

    def shows(self, pattern: str) -> bool:
        """Tell whether the rate runs as this pattern of failures says."""
        rises = self.first < self.last and self.first <= NOTABLE * self.least and self.most <= NOTABLE * self.last
        falls = self.first > self.last and self.most <= NOTABLE * self.first and self.last <= NOTABLE * self.least
        return {"wear": rises, "early": falls, "random": self.is_level}.get(pattern, False)


def rate_course(law: Law, largest_age: float) -> RateCourse | None:
    ages = np.linspace(FIRST_SHARE * largest_age, largest_age, POINTS)
    rates = law.rate(ages)
    ages, rates = ages[np.isfinite(rates)], rates[np.isfinite(rates)]
    if not rates.size:
        return None
    least, most = int(rates.argmin()), int(rates.argmax())
    return RateCourse(*rates[[0, -1, least, most]].tolist(), *ages[[least, most, -1]].tolist())
