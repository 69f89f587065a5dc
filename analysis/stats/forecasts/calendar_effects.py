"""What a law of age cannot see: the season ahead, and a flow that has lately changed."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from analysis.stats.estimate import Floats

YEAR = 365.25
FEWEST_YEARS = 2
FEWEST_FULL_YEARS = 1.5  # weighed by their failures: one year that has nearly all of them shows no season
CLEAR_SEASON = 2.5  # standard errors; a smaller departure is taken as none
CHANGE_TAIL, NOTABLE_CHANGE = 0.0015, 0.1


@dataclass(frozen=True)
class Effect:
    """A factor on the failures ahead."""

    factor: float = 1.0
    variance: float = 0.0

    def __mul__(self, other: "Effect") -> "Effect":
        variance = self.variance * other.factor**2 + other.variance * self.factor**2
        return Effect(self.factor * other.factor, variance)


def recent_change(seen: float, due: float) -> Effect:
    """Given the failures of late, and those that the law expected. A clear change is taken to last.

    It may as well fade or grow, so half of it is added to its standard error.
    """
    tail = special.gammainc(seen, due) if seen > due else special.gammaincc(seen + 1, due)  # Poisson's
    if not due or abs(seen - due) <= NOTABLE_CHANGE * due or tail > CHANGE_TAIL:
        return Effect()
    factor = (seen + 1) / (due + 1)
    return Effect(factor, factor / (due + 1) + ((factor - 1) / 2) ** 2)


def season_ahead(days_ago: Floats, recorded_days: float, days: float) -> Effect:
    """From the failures so many days ago: those of the same season of each year, over those of the year around it.

    Centring the year on the season keeps a trend from passing for one. Whole years ahead have no season.
    The departure is shrunk by its own uncertainty.
    """
    part = days % YEAR
    starts = -YEAR * np.arange(1, (recorded_days + (part - YEAR) / 2) // YEAR + 1)
    if starts.size < FEWEST_YEARS or not 1 < part < YEAR - 1:
        return Effect()
    moments = np.sort(-days_ago)

    def between(start: Floats, length: float) -> Floats:
        return (np.searchsorted(moments, start + length) - np.searchsorted(moments, start)).astype(float)

    seen, due = between(starts, part), between(starts + (part - YEAR) / 2, YEAR) * part / YEAR
    if (total := float(due.sum())) ** 2 <= FEWEST_FULL_YEARS * (due @ due):
        return Effect()
    excess = float(seen.sum()) / total - 1
    # One bad winter is no season: the years' scatter counts, where it is more than Poisson's.
    scatter = float(np.square(seen - (1 + excess) * due).sum()) * starts.size / (starts.size - 1)
    variance = max(total * (1 - part / YEAR), scatter) / total**2
    if excess**2 <= CLEAR_SEASON**2 * variance:
        return Effect()
    return Effect(1 + (excess - variance / excess) * part / days, variance * (part / days) ** 2)
