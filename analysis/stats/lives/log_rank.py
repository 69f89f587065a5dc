"""Compare the lives of two groups."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from analysis.stats.estimate import Flags
from analysis.stats.samples import Lives, at_risk

__all__ = ["LogRank", "log_rank"]


@dataclass(frozen=True)
class LogRank:
    """The result of a log-rank test."""

    observed: int  # failures of the first group
    expected: float  # of them, if the groups were alike
    statistic: float  # χ², one degree of freedom
    p_value: float


def log_rank(lives: Lives, first: Flags) -> LogRank | None:
    """Test whether the `lives` flagged in `first` differ from the rest, by the log-rank (Mantel–Cox) test.

    It assumes independent lives, and is most powerful when the hazards are proportional. Returns None if no failure
    happened while both groups were at risk.

    Source: Mantel (1966), Cancer Chemotherapy Reports 50.
    """
    ages, failures = np.unique(lives.age[lives.failed], return_counts=True)
    watched = at_risk(lives.entry, lives.age, ages)
    share = at_risk(lives.entry[first], lives.age[first], ages) / watched
    variance = float((failures * share * (1 - share) * (watched - failures) / np.maximum(watched - 1, 1)).sum())
    if not variance:
        return None
    observed, expected = int((lives.failed & first).sum()), float((failures * share).sum())
    statistic = (observed - expected) ** 2 / variance
    return LogRank(observed, expected, statistic, float(special.chdtrc(1, statistic)))
