"""A table with a column of runs for each month or day, turned into one with a row for each wagon and period."""

import re
from collections import defaultdict
from dataclasses import replace
from itertools import islice, pairwise

from django.utils.text import capfirst

from fleet import clock
from fleet.importing import limits
from fleet.importing.files.sheet import Cell, text_of
from fleet.importing.tables.headings import usual_meaning
from fleet.importing.tables.meanings import Meaning
from fleet.importing.tables.periods import Period, period_in
from fleet.importing.tables.remarks import TOTAL
from fleet.importing.tables.table import Table
from fleet.importing.tables.words import ideas_in
from fleet.importing.values.number_columns import rough_number
from fleet.kinds import READINGS
from fleet.notation.blanks import NO_VALUE
from fleet.notation.months import written_month

YEAR = re.compile(r"(?<![\d.])(?:19|20)\d\d(?!\d)")
ROWS_TRIED = 200
# These stand beside the runs of every period. A total for the year, or its date, must not be read as a run of each.
KEPT_COLUMNS = ("number", "norm_km")


def unfolded(table: Table) -> Table | None:
    """Return the table's runs with one row for each filled cell, or None if its columns are not periods."""
    headings, first = table.headings, 0
    periods = _periods(table, headings)
    if table.rows and len(lower := _periods(table, joined := _with_first_row(table))) > max(1, len(periods)):
        headings, first, periods = joined, 1, lower
    if not periods or (len(periods) == 1 and not any(period.rest for period in periods.values())):
        return None
    kept = [at for at, heading in enumerate(headings) if at not in periods and _is_kept(heading)]
    measures = list(dict.fromkeys(period.rest for period in periods.values()))
    by_period: dict[str, dict[str, int]] = defaultdict(dict)
    for index, period in periods.items():
        if by_period[period.text].setdefault(period.rest, index) != index:
            return None
    monthly = all(period.is_month for period in periods.values()) or _months_as_days(table, periods)
    added = [_label("month" if monthly else "date"), *(rest or _run_in_title(table) for rest in measures)]
    # Formulas fill the months to come with zeros.
    ahead = {text for text in by_period if (month := written_month(text)) and month > clock.today()}
    long = replace(
        table,
        sheet=replace(table.sheet, merged=[]),
        headings=[headings[at] for at in kept] + added,
        cells=[[] for _column in range(len(kept) + len(added))],
        rows=[],
        origins=[],
    )
    for index in range(first, len(table.rows)):
        row = table.row(index)
        shared = [row[at] for at in kept]
        if not _is_record(table, row, shared):
            _append(long, [*shared, *[""] * len(added)], table.rows[index], "")
            continue
        for text, columns in by_period.items():
            runs = [row[columns[rest]] if rest in columns else "" for rest in measures]
            if not all(run in NO_VALUE or (text in ahead and run == "0") for run in runs):
                _append(long, [*shared, text, *runs], table.rows[index], text)
        limits.check_rows(len(long.rows))
    return long


def _append(table: Table, row: list[Cell], number: int, origin: str) -> None:
    table.rows.append(number)
    table.origins.append(origin)
    for column, cell in zip(table.cells, row, strict=True):
        column.append(cell)


def _periods(table: Table, headings: list[str]) -> dict[int, Period]:
    """Return the periods of the columns that hold runs, by column."""
    years = set(YEAR.findall(f"{table.title} {table.sheet.name}"))
    year = years.pop() if len(years) == 1 else ""
    found = {index: period for index, heading in enumerate(headings) if (period := period_in(heading, year))}
    return {index: period for index, period in found.items() if not period.rest or _names_a_run(period.rest)}


def _with_first_row(table: Table) -> list[str]:
    """Return the headings joined with the row under them, where the periods may stand under one merged heading."""
    joined, above = [], ""
    for heading, cell in zip(table.headings, table.row(0), strict=True):
        above = heading or above
        joined.append(f"{above} {text_of(cell)}".strip() if cell else heading)
    # The first row is a record, not more of the headings, if it has a value under the wagons' numbers.
    numbers = [at for at, heading in enumerate(table.headings) if _column_of(heading) == "number"]
    return joined if numbers and not any(table.cells[at][0] for at in numbers) else []


def _column_of(heading: str) -> str | None:
    meaning = usual_meaning(READINGS, heading) if heading else None
    return meaning.column if meaning else None


def _names_a_run(text: str) -> bool:
    return (_column_of(text) or "").endswith("_km")


def _is_kept(heading: str) -> bool:
    return _column_of(heading) in (None, *KEPT_COLUMNS)


def _label(column: str) -> str:
    return str(capfirst(Meaning(column).label(READINGS)))


def _run_in_title(table: Table) -> str:
    """Return a heading for runs that have none, from what the title or the sheet's name says of them."""
    ideas = ideas_in(f"{table.title} {table.sheet.name}")
    signs = {
        "remaining_km": {"remaining"},
        "run_since_overhaul_km": {"run", "since", "overhaul"},
        "run_since_repair_km": {"run", "since", "repair"},
        "month_km": {"months"},
    }
    column = next((column for column, needed in signs.items() if needed <= ideas), "run_km")
    return _label(column).split(", ")[0]  # without its unit, which the title may give


def _months_as_days(table: Table, periods: dict[int, Period]) -> bool:
    """A workbook holds the heading "Jan 2024" as 1 January. Such columns are months if their runs rise and fall."""
    if not all(
        not period.rest and re.fullmatch(r"\d{4}-\d\d-01( 00:00:00)?", period.text) for period in periods.values()
    ):
        return False
    if "months" in ideas_in(table.title):
        return True
    rows = islice(zip(*(table.cells[index] for index in periods), strict=True), ROWS_TRIED)
    steps = [later < earlier for row in rows for earlier, later in pairwise(filter(None, map(rough_number, row)))]
    return 4 * sum(steps) > len(steps)


def _is_record(table: Table, row: list[Cell], shared: list[Cell]) -> bool:
    """Other rows are left whole, to be passed over as totals and headings are in any table."""
    texts = [text_of(cell) for cell in row]
    counted = [str(at + 1) for at in range(len(row))]
    total = any(TOTAL.match(text_of(cell)) for cell in shared)
    if total or texts == counted or texts in table.heading_rows:
        shared[:] = [cell if total else "" for cell in shared]
        return False
    return True
