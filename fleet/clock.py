"""Days and instants in the office's time zone, one at a time or in arrays.

In arrays a day is a count of days since 1970-01-01, and an instant a count of seconds since that day began in UTC.
"""

from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import lru_cache

import numpy as np
from django.utils import timezone
from numpy.typing import NDArray

EPOCH = date(1970, 1, 1)
EARLIEST = date(1900, 1, 1)
NOON = 12
HOUR, DAY = 3600, 86400
YEAR_DAYS, LONGEST_MONTH_DAYS = 365.25, 31


def today() -> date:
    return timezone.localdate()


def day_of(moment: date) -> date:
    return moment.astimezone(timezone.get_default_timezone()).date() if isinstance(moment, datetime) else moment


def instant_of(day: date, clock: time = time(NOON)) -> datetime:
    """The instant, in UTC, at which the office's clock shows this. A date with no time means noon."""
    return datetime.combine(day, clock, timezone.get_default_timezone()).astimezone(UTC)


def start_of(day: date) -> datetime:
    return instant_of(day, time.min)


def last_moment_of(day: date) -> datetime:
    return start_of(day + timedelta(days=1)) - timedelta.resolution


def day_text(moment: date) -> str:
    return f"{day_of(moment):%d.%m.%Y}"


def month_text(month: date) -> str:
    return f"{month:%m.%Y}"


def hours_between(start: datetime, end: datetime) -> float:
    return (end - start).total_seconds() / HOUR


def instant_text(moment: datetime) -> str:
    return f"{timezone.localtime(moment):%d.%m.%Y %H:%M}"


def day_number(day: date) -> int:
    return (day - EPOCH).days


def numbered_day(number: float) -> date:
    return EPOCH + timedelta(days=number)


def instants(days: NDArray[np.float64], hour: int = 0) -> NDArray[np.float64]:
    """The instant at `hour` o'clock of each day. NaN stays NaN."""
    known = ~np.isnan(days)
    result = np.full(days.shape, np.nan)
    if known.any():
        numbers = days[known].astype(np.int64)
        first, table = _table(int(numbers.min()), int(numbers.max()), hour)
        result[known] = table[numbers - first]
    return result


def days(moments: NDArray[np.float64]) -> NDArray[np.float64]:
    """The day on which each instant falls."""
    if not moments.size:
        return moments.copy()
    first, midnights = _table(int(moments.min() // DAY) - 1, int(moments.max() // DAY) + 2, 0)
    index = np.floor(moments / DAY).astype(np.intp) - first  # of the day in UTC, from which no zone is a whole day away
    return (first + index + (moments >= midnights[index + 1]) - (moments < midnights[index])).astype(np.float64)


def _table(first: int, last: int, hour: int) -> tuple[int, NDArray[np.float64]]:
    years = range(numbered_day(first).year, numbered_day(last).year + 1)
    zone = timezone.get_default_timezone()
    return day_number(date(years[0], 1, 1)), np.concatenate([_year(year, hour, zone) for year in years])


@lru_cache(maxsize=1024)
def _year(year: int, hour: int, zone: tzinfo) -> NDArray[np.float64]:
    start = datetime(year, 1, 1, hour, tzinfo=zone)
    length = (date(year + 1, 1, 1) - date(year, 1, 1)).days
    return np.array([(start + timedelta(days=offset)).timestamp() for offset in range(length)])
