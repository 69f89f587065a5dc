"""Mission reliability of a repairable unit."""

import numpy as np

from analysis.stats.estimate import Estimate
from analysis.stats.flows.mean_cumulative import mean_cumulative
from analysis.stats.flows.poisson import chance_of_none, failure_flow
from analysis.stats.samples import Segments, unwatched

__all__ = ["no_failure_between"]

MOST_UNWATCHED = 0.01


def no_failure_between(segments: Segments, start: float, end: float, confidence: float) -> Estimate | None:
    """Estimate the mission reliability: the probability of no failure over the ages (`start`, `end`].

    It is exp(−∫ω), from the mean cumulative function of `segments`, and assumes that failures form a Poisson process.
    On each side the interval is the wider of Nelson's, which allows for units that differ, and Poisson's, which holds
    with few failures or none. Returns None if over 1 % of those ages were not observed.

    Source: Rigdon and Basu, Statistical Methods for the Reliability of Repairable Systems (2000).
    """
    seen, length = segments.between(start, end), end - start
    missing = unwatched(seen.entry - start, seen.exit - start) + end - max(seen.largest_exit, start)
    flow = failure_flow(seen.failure_age.size, float((seen.exit - seen.entry).sum()), confidence)
    if missing > MOST_UNWATCHED * length or not flow:
        return None
    [nelson] = mean_cumulative(seen).at(np.array([seen.largest_exit]), confidence)
    if not (nelson and nelson.value and flow.value and flow.lower and flow.upper):
        return chance_of_none(flow, length)
    lower, upper = (nelson.value * bound / flow.value for bound in (flow.lower, flow.upper))
    return chance_of_none(Estimate(nelson.value, min(lower, nelson.lower or lower), max(upper, nelson.upper or 0)), 1)
