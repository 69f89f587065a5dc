"""The tables of an import, given back as a workbook in which to correct them. It then loads in place of the files."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from fleet.exporting.sheets import OutputSheet
from fleet.importing.report import MOST_ROWS_WHOLE, OWN_COLUMN, PARTIAL, ColumnReading, Report
from fleet.importing.tables.layout import Layout
from fleet.importing.tables.table import Table
from fleet.importing.values.choices import CURRENT


def table_to_correct(layout: Layout) -> Table:
    """Return the whole table, with the meanings that the user gave to its values."""
    indexes = range(len(layout.whole.cells))
    return replace(layout.whole, cells=[layout.cells_at(index, whole=True, unless=CURRENT) for index in indexes])


def sheets_to_correct(reports: list[Report]) -> list[OutputSheet]:
    """Faulty tables come first. Sound ones follow, since one fault kept them all from being stored."""
    if not any(report.is_correctable for report in reports):
        return []
    tables = sorted((report for report in reports if report.table), key=lambda report: not report.is_correctable)
    is_partial = any(report.is_too_long for report in reports)
    return [_sheet(report, report.table, is_partial) for report in tables]


def keep_rows_to_correct(reports: list[Report]) -> None:
    """Drop what the workbook to correct does not need, so that the reports are small enough to be pickled."""
    is_needed = any(report.is_correctable for report in reports)
    for report in reports:
        if not (is_needed and report.table):
            report.table = None
            continue
        table = report.table.part(_faulty(report.table, _faults(report))) if report.is_too_long else report.table
        report.table = replace(table, sheet=replace(table.sheet, rows=iter(())))


def _sheet(report: Report, table: Table, is_partial: bool) -> OutputSheet:
    headings = [OWN_COLUMN + _("what to correct"), OWN_COLUMN + _("row") + PARTIAL * is_partial]
    headings += map(_heading, report.columns) if report.columns else table.headings
    return OutputSheet(report.sheet or (report.kind.title if report.kind else ""), headings, _rows(report, table))


def _heading(column: ColumnReading) -> str:
    """A column is named by its meaning where its own heading would not give that meaning again."""
    if not (column.chosen or column.is_inferred):
        return column.heading
    return column.label or OWN_COLUMN + column.heading


def _rows(report: Report, table: Table) -> Iterator[list[Any]]:
    """Faulty rows come first. Sound ones follow, since they settle the columns' formats and tell twins apart."""
    faults = _faults(report)
    indexes = _faulty(table, faults)
    if not report.is_too_long:
        indexes += [index for index, row in enumerate(table.rows) if row not in faults]
    for index in indexes:
        row = table.rows[index]
        yield [" ".join(faults.get(row, ())), row, *table.row(index), *table.overflow.get(row, ())]


def _faults(report: Report) -> dict[int | None, list[str]]:
    faults: dict[int | None, list[str]] = defaultdict(list)
    for each in (report, *report.parts):
        headings = {column.column: column.heading for column in each.columns if column.column}
        for error in each.errors:
            about = headings.get(error.column or "", error.column)
            faults[error.row].append(f"{about}: {error.message}" if about else error.message)
    return faults


def _faulty(table: Table, faults: dict[int | None, list[str]]) -> list[int]:
    return [index for index, row in enumerate(table.rows) if row in faults][:MOST_ROWS_WHOLE]
