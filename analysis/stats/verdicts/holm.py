"""The correction for multiple comparisons."""

import numpy as np

from analysis.stats.estimate import Floats

__all__ = ["holm"]


def holm(p_values: Floats) -> Floats:
    """Adjust `p_values` by the Holm–Bonferroni method, which bounds the family-wise error rate under any dependence.

    Source: Holm (1979), Scandinavian Journal of Statistics 6.
    """
    order = np.argsort(p_values)
    adjusted = np.empty(p_values.size)
    adjusted[order] = np.minimum(np.maximum.accumulate(p_values[order] * np.arange(p_values.size, 0, -1)), 1)
    return adjusted
