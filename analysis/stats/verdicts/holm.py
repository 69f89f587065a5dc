import numpy as np

from analysis.stats.estimate import Floats


def holm(p_values: Floats) -> Floats:
    """Holm's adjusted p-values: calling real those below α is wrong for any at all with a chance of at most α."""
    order = np.argsort(p_values)
    adjusted = np.empty(p_values.size)
    adjusted[order] = np.minimum(np.maximum.accumulate(p_values[order] * np.arange(p_values.size, 0, -1)), 1)
    return adjusted
