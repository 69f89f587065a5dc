"""Arrays of days or instants as a result's dates, with None for NaN."""

import math
from datetime import date

import numpy as np

from analysis.stats.estimate import Floats
from fleet import clock


def dates(days: Floats) -> list[date | None]:
    return [None if math.isnan(day) else clock.numbered_day(day) for day in days.tolist()]


def dates_of(moments: Floats) -> list[date | None]:
    known, days = ~np.isnan(moments), moments.copy()
    days[known] = clock.days(moments[known])
    return dates(days)
