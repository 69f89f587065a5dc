"""Faulty tables given back as a workbook in which to mend them, and which then loads in place of the files."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from fleet.exporting.sheets import OutputSheet
from fleet.importing.report import ColumnReading, Report
from fleet.importing.tables.survey import OWN_COLUMN
from fleet.importing.tables.table import Table

MOST_ROWS_WHOLE = 50_000  # of a longer table only faulty rows are given, and no more than this


def sheets_to_mend(reports: list[Report]) -> list[OutputSheet]:
    """Faulty rows come first. Sound ones follow, since they settle the columns' formats and tell twins apart."""
    return [_sheet(report, report.table) for report in reports if report.table]


def _sheet(report: Report, table: Table) -> OutputSheet:
    headings = [OWN_COLUMN + _("what to mend"), OWN_COLUMN + _("row")]
    headings += map(_heading, report.columns)
    return OutputSheet(report.sheet or (report.kind.title if report.kind else ""), headings, _rows(report, table))


def _heading(column: ColumnReading) -> str:
    """A column that the user remapped is named by its meaning, so that this file needs no remapping."""
    if not column.chosen:
        return column.heading
    return column.label or OWN_COLUMN + column.heading


def _rows(report: Report, table: Table) -> Iterator[list[Any]]:
    headings = {column.column: column.heading for column in report.columns if column.column}
    faults: dict[int | None, list[str]] = defaultdict(list)
    for error in report.errors:
        about = headings.get(error.column or "", error.column)
        faults[error.row].append(f"{about}: {error.message}" if about else error.message)
    places = [place for place, row in enumerate(table.rows) if row in faults][:MOST_ROWS_WHOLE]
    if len(table.rows) <= MOST_ROWS_WHOLE:
        places += [place for place, row in enumerate(table.rows) if row not in faults]
    for place in places:
        row = table.rows[place]
        yield [" ".join(faults.get(row, ())), row, *table.row(place), *table.overflow.get(row, ())]
