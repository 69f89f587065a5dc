"""Headings that name a day or a month, such as "Run on 01.01.2025" or "March 2024"."""

import re
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from fleet.notation.dates import day_and_time, written_day
from fleet.notation.months import month_named, written_month

LONGEST_HEADING = 100
MOST_WORDS = 4  # as in "1 січня 2025 р."
WORD = re.compile(r"[^\s,;()\[\]_]+")


class Period(NamedTuple):
    text: str  # as it is written
    rest: str  # the heading's other words
    is_month: bool


@lru_cache(maxsize=20_000)
def period_in(heading: str, year: str = "") -> Period | None:
    """Return the day or the month that `heading` names. A month's name alone counts if `year` is given."""
    if len(heading) > LONGEST_HEADING or not (year or any(map(str.isdigit, heading))):
        return None
    words = WORD.findall(heading)
    for length in range(min(MOST_WORDS, len(words)), 0, -1):
        for first in range(len(words) - length + 1):
            text, rest = " ".join(words[first : first + length]), " ".join(words[:first] + words[first + length :])
            if written_day(day_and_time(text)[0]):
                return Period(text, rest, is_month=False)
            if written_month(text):
                return Period(text, rest, is_month=True)
    named = [word for word in words if year and month_named(word)]
    if len(named) == 1:
        rest = " ".join(word for word in words if word not in named)
        return Period(f"{date(int(year), month_named(named[0]) or 1, 1):%m.%Y}", rest, is_month=True)
    return None
