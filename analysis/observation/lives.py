"""Samples of lives, from segments."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from analysis.observation.segments import Ages
from analysis.stats.estimate import Floats, Indexes
from analysis.stats.samples import Lives

Life = Literal["first", "between"]
GAP_PLACES = 8  # subtraction leaves dust, which would part lives that are equal


@dataclass(frozen=True)
class LifeSample:
    lives: Lives  # the failures come first
    cards: Indexes  # for each failure, the place of its card


def life_sample(ages: Ages, life: Life, after: Floats | None = None) -> LifeSample:
    """Lives to each segment's first failure; or, for a part that is replaced, between its failures.

    `after` gives each failure that was found at an inspection the age of the one before, and the others NaN.
    """
    segments = ages.segments
    order = np.lexsort((segments.failure_age, segments.failure_segment))
    segment, age = segments.failure_segment[order], segments.failure_age[order]
    first = np.diff(segment, prepend=-1) != 0
    if life == "first":
        sound = segments.by_segment() == 0
        failures, suspensions, used = age[first], segments.exit[sound], order[first]
        entry = np.concatenate([segments.entry[segment[first]], segments.entry[sound]])
    else:
        # A part that was already running when its segment was entered has no known age: NaN, which no test passes.
        fitted = np.where(segments.entry == 0, 0, np.nan)
        gaps = (age - np.where(first, fitted[segment], np.roll(age, 1))).round(GAP_PLACES)
        np.fmax.at(fitted, segment, age)
        tails = (segments.exit - fitted).round(GAP_PLACES)
        failures, suspensions, used = gaps[gaps > 0], tails[tails > 0], order[gaps > 0]
        entry = np.zeros(failures.size + suspensions.size)
    failed = np.arange(entry.size) < failures.size
    if after is not None:
        hidden_for = segments.failure_age[used] - after[used]
        after = np.append(np.maximum(failures - hidden_for, 0).round(GAP_PLACES), np.full(suspensions.size, np.nan))
    return LifeSample(Lives(np.concatenate([failures, suspensions]), failed, entry, after), ages.cards[used])
