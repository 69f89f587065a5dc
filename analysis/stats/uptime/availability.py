import math

from scipy import special

from analysis.stats.estimate import Estimate, Floats
from analysis.stats.ratio_of_sums import log_margin


def availability(work: Floats, downtime: Floats, confidence: float) -> Estimate | None:
    """Summed work over summed work and downtime, given each unit's hours of both.

    The interval treats the units as the sample, on the log of downtime over work, so it assumes nothing of the laws
    of failure and repair. It needs two units and some downtime.
    """
    total_work, total_down = float(work.sum()), float(downtime.sum())
    if not total_work + total_down:
        return None
    value, units = total_work / (total_work + total_down), work.size
    if units < 2 or not total_down or not total_work:
        return Estimate(value)
    log_odds, margin = math.log(total_work / total_down), log_margin(downtime, work, units, confidence)
    return Estimate(value, float(special.expit(log_odds - margin)), float(special.expit(log_odds + margin)))
