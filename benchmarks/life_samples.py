"""Simulated lives for the benchmarks of the life laws."""

import numpy as np

from analysis.stats.estimate import Floats
from analysis.stats.samples import Lives


def suspended(life: Floats, end: Floats) -> Lives:
    """Return lives of exact age that were observed from new up to `end`."""
    return Lives(np.minimum(life, end), life <= end, np.zeros(life.size))


def inspected(life: Floats, end: Floats, step: Floats, entry: Floats | float = 0.0) -> Lives:
    """Return lives that were inspected every `step` from their entry, until the first inspection past `end`."""
    found, last = np.ceil((life - entry) / step), np.ceil((end - entry) / step)
    failed, after = found <= last, entry + (found - 1) * step
    return Lives(entry + np.minimum(found, last) * step, failed, entry + 0 * life, np.where(failed, after, np.nan))
