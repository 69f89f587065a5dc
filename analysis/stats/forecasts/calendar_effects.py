"""Effects of calendar time that a law of age misses: the season ahead, and a recent change of the flow."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from analysis.stats.estimate import Floats

__all__ = ["Effect", "recent_change", "season_ahead"]

YEAR = 365.25
FEWEST_YEARS = 2
FEWEST_FULL_YEARS = 1.5  # weighed by their failures: one year that has nearly all of them shows no season
CLEAR_SEASON = 2.5  # standard errors; a smaller departure is taken as none
CHANGE_TAIL, NOTABLE_CHANGE = 0.0015, 0.1


@dataclass(frozen=True)
class Effect:
    """A factor by which the forecast is multiplied, with its variance."""

    factor: float = 1.0
    variance: float = 0.0

    def __mul__(self, other: "Effect") -> "Effect":
        variance = self.variance * other.factor**2 + other.variance * self.factor**2
        return Effect(self.factor * other.factor, variance)


def recent_change(seen: float, due: float) -> Effect:
    """Estimate a recent change of the flow from the failures `seen` lately and those `due` under the fitted law.

    A change counts if it is over 10 % and its Poisson tail is under 0.15 %, and is then assumed to last. It may also
    fade or grow, so half of it is added to its standard error.

    Source: an exact Poisson test; the thresholds are Relsite's own.
    """
    tail = special.gammainc(seen, due) if seen > due else special.gammaincc(seen + 1, due)  # the Poisson tail
    if not due or abs(seen - due) <= NOTABLE_CHANGE * due or tail > CHANGE_TAIL:
        return Effect()
    factor = (seen + 1) / (due + 1)
    return Effect(factor, factor / (due + 1) + ((factor - 1) / 2) ** 2)


def season_ahead(days_ago: Floats, recorded_days: float, days: float) -> Effect:
    """Estimate the seasonal index of the next `days`, from failures that happened `days_ago`.

    `recorded_days` is the length of the records. The index is the failures of the same season of each year, over those
    of the year centred on it, so a trend is not mistaken for a season. It is shrunk by its own uncertainty. The season
    is assumed to repeat, and whole years ahead have none.

    Source: the classical ratio-to-moving-average method; the thresholds are Relsite's own.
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
