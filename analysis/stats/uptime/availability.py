"""The observed availability of a fleet."""

import math

from scipy import special

from analysis.stats.estimate import Estimate, Floats
from analysis.stats.ratio_of_sums import log_margin

__all__ = ["availability"]


def availability(work: Floats, downtime: Floats, confidence: float) -> Estimate | None:
    """Estimate availability as total `work` over total work and `downtime`, given each unit's hours of both.

    The interval treats the independent units as the sample, on the log of downtime over work, so it assumes no law of
    failure or repair. It needs two units and some downtime.

    Source: the ratio estimator; Cochran, Sampling Techniques (1977), chapter 6.
    """
    total_work, total_down = float(work.sum()), float(downtime.sum())
    if not total_work + total_down:
        return None
    value, units = total_work / (total_work + total_down), work.size
    if units < 2 or not total_down or not total_work:
        return Estimate(value)
    log_odds, margin = math.log(total_work / total_down), log_margin(downtime, work, units, confidence)
    return Estimate(value, float(special.expit(log_odds - margin)), float(special.expit(log_odds + margin)))
