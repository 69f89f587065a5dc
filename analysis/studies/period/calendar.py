"""The periods that a report sets side by side."""

from calendar import monthrange
from datetime import date, timedelta
from typing import Literal

from analysis.observation.selection import period
from fleet import clock

Which = Literal["current", "previous", "year_before", "year_to_date"]
Days = tuple[date, date]  # the first and the last
DAY = timedelta(days=1)
MONTH, QUARTER, YEAR = 1, 3, 12  # in months


def compared_periods(first: date, last: date) -> dict[Which, Days]:
    """The previous period has as many whole months if this one is whole months, and otherwise as many days."""
    if first.day == 1 and last == month_end(last):
        months = 12 * (last.year - first.year) + last.month - first.month + 1
        previous, year_before_end = _moved(first, -months), month_end(_moved(last, -YEAR))
    else:
        previous, year_before_end = first - (last - first) - DAY, _moved(last, -YEAR)
    found: dict[Which, Days] = {
        "current": (first, last),
        "previous": (previous, first - DAY),
        "year_before": (_moved(first, -YEAR), year_before_end),
        "year_to_date": (date(last.year, 1, 1), last),
    }
    return {which: (max(start, clock.EARLIEST), max(end, clock.EARLIEST)) for which, (start, end) in found.items()}


def last_whole(months: int, simulated: bool) -> Days:
    """Return the last calendar month, quarter or year that is over, and whose last month the records reach."""
    end = min(clock.today().replace(day=1) - DAY, month_end(period(None, None, simulated)[1]))
    end = month_end(_moved(end, -(end.month % months)))
    return _moved(end.replace(day=1), 1 - months), end


def month_end(day: date) -> date:
    return day.replace(day=monthrange(day.year, day.month)[1])


def _moved(day: date, months: int) -> date:
    year, month = divmod(12 * day.year + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))
