"""Values that a file gives indirectly, such as a stop's end by its length, moved into their own columns."""

from datetime import timedelta

from django.utils.translation import gettext as _

from fleet import clock
from fleet.batch import Batch
from fleet.importing.report import Report
from fleet.importing.values.date_columns import Month
from fleet.models import PlannedRepair
from fleet.notation.months import last_day_of

LONGEST_STOP_HOURS = 100 * 366 * 24
LONGEST_REPAIR = timedelta(days=90)


def derive(given: Batch) -> None:
    """Put the values into their own columns. A value that the file also gives directly stands."""
    if "duration_hours" in given.columns:
        _end_stops(given, given.columns.pop("duration_hours"))
    if "month" in given.columns and "month_km" not in given.columns:
        _date_by_month_ends(given)
    if given.kind.month_hides_day:
        _separate_months(given)


def settle_missing_ends(given: Batch, records: Batch, unchanged: set[int], report: Report) -> None:
    """Decide which new stops are still going on, if the file has no column for their ends.

    A railway lists its planned repairs by one date. Left open, each would keep its wagon out of service for ever.
    """
    if "finished_at" not in given.kind.fields or "finished_at" in given.columns:
        return
    new = [index for index, stored in enumerate(records["id"]) if stored is None and index not in unchanged]
    long_ago, starts = clock.start_of(clock.today() - LONGEST_REPAIR), records["started_at"]
    ended = [index for index in new if starts[index] < long_ago] if given.kind.model is PlannedRepair else []
    for index in ended:
        records["finished_at"][index] = starts[index]
    if ended:
        message = _(
            "The file gives no end or duration, so repairs that began over %(days)s days ago are taken as finished, "
            "with no downtime."
        )
        report.note("repairs_without_end", message % {"days": LONGEST_REPAIR.days})
    if len(ended) < len(new):
        message = _(
            "The file gives no end or duration, so idle periods and recent repairs count as still going on. "
            "Add that column."
        )
        report.note("stops_unfinished", message)


def _end_stops(stops: Batch, durations: list[float | None]) -> None:
    stops.columns["finished_at"] = [
        end
        or (None if hours is None else start + timedelta(seconds=round(min(hours, LONGEST_STOP_HOURS) * clock.HOUR)))
        for start, end, hours in zip(stops["started_at"], stops["finished_at"], durations, strict=True)
    ]


def _date_by_month_ends(readings: Batch) -> None:
    """A counter that is dated by a month alone was read at that month's end."""
    today, running = clock.today(), clock.today().replace(day=1)
    readings.columns["date"] = [
        day or (month and (today if month == running else last_day_of(month)))
        for day, month in zip(readings.cells("date"), readings.columns.pop("month"), strict=True)
    ]


def _separate_months(given: Batch) -> None:
    """Move the months that stand in a column of dates into the column of months."""
    dated_by, month_field = given.kind.dated_by, given.kind.month_field
    assert dated_by
    assert month_field
    if Month in set(map(type, moments := given.cells(dated_by))):
        pairs = list(zip(moments, given.cells(month_field), strict=True))
        given.columns[month_field] = [moment.first_day if type(moment) is Month else month for moment, month in pairs]
        given.columns[dated_by] = [None if type(moment) is Month else moment for moment in moments]
