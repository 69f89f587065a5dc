"""Profile-likelihood bounds. A repair's effect often lies at 0 or 1, where Wald's bounds mislead."""

import math

import numpy as np

from analysis.stats.repairs.likelihood import HIGHEST, LOWEST, ConditionalLikelihood, Point

MOST_STEPS, TOLERANCE = 8, 0.05
NEARLY_QUADRATIC = 0.03  # within this of the estimate, Wald's bound is taken as it is


def profile_bound(likelihood: ConditionalLikelihood, best: Point, index: int, target: float) -> float:
    """Find where the signed root of the likelihood ratio reaches the target, starting from Wald's bound."""
    others = np.arange(best.parameters.size) != index
    column = best.covariance(np.ones_like(others))[index]
    value, limit = best.parameters[index], (LOWEST if target < 0 else HIGHEST)[index]
    reach, room = abs(target) * math.sqrt(column[index]), abs(limit - value)
    inside, outside, direction = 0.0, math.inf, math.copysign(1, target) * column / column[index]
    for _ in range(MOST_STEPS if reach > NEARLY_QUADRATIC and room > TOLERANCE**2 else 0):
        reach = min(reach, room)
        found = likelihood.maximum(best.parameters + reach * direction, others, TOLERANCE)
        root = math.sqrt(max(2 * (best.log_likelihood - found.log_likelihood), 1e-2))
        ratio, direction = abs(target) / root, (found.parameters - best.parameters) / reach
        inside, outside = (reach, outside) if ratio > 1 else (inside, reach)
        reach = reach * ratio if inside <= reach * ratio <= outside else (inside + outside) / 2
        if abs(ratio - 1) < TOLERANCE or inside == room:
            break
    return float(limit if reach >= room else value + math.copysign(reach, target))
