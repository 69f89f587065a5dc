import math

import numpy as np
from scipy import special

from analysis.stats.estimate import Estimate, Floats, student_quantile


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
    sd = math.sqrt(units / (units - 1) * np.square(downtime / total_down - work / total_work).sum())
    log_odds, margin = math.log(total_work / total_down), student_quantile(confidence, units - 1) * sd
    return Estimate(value, float(special.expit(log_odds - margin)), float(special.expit(log_odds + margin)))
