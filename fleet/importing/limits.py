"""How much one file may hold."""

from django.utils.translation import gettext as _

from fleet.importing.report import UnreadableFileError
from fleet.notation.numbers import number_text

MEGABYTE = 2**20
MOST_BYTES = 500 * MEGABYTE
MOST_UNPACKED_BYTES = 500 * MEGABYTE
MOST_ROWS = 3_000_000
MOST_COLUMNS = 200
MOST_CELLS = 100_000_000
MOST_LACKING_CELLS = 2_000_000  # beyond this, rows must have a quarter of the cells that the headings call for
MOST_SHEETS = 200
MOST_TITLE_ROWS = 50


def check_size(size: int) -> None:
    _check(size / MEGABYTE, MOST_BYTES // MEGABYTE, _("The file is larger than %(limit)s MB. Split it into several."))


def check_unpacked_size(size: int) -> None:
    message = _("Unpacked, the workbook is larger than %(limit)s MB. Save its sheets as CSV and load those.")
    _check(size / MEGABYTE, MOST_UNPACKED_BYTES // MEGABYTE, message)


def check_rows(count: int) -> None:
    _check(count - MOST_TITLE_ROWS, MOST_ROWS, _("The file has more than %(limit)s lines. Split it into several."))


def check_columns(count: int) -> None:
    _check(count, MOST_COLUMNS, _("The file has more than %(limit)s columns."))


def check_cells(count: int) -> None:
    _check(count, MOST_CELLS, _("The file has more than %(limit)s cells. Split it into several."))


def check_lacking_cells(lacking: int, count: int) -> None:
    """A small file of short rows under many headings would make a vast table of blanks."""
    if lacking > MOST_LACKING_CELLS and 4 * lacking > 3 * count:
        message = _("The rows have far fewer cells than there are headings. Remove the headings of unused columns.")
        raise UnreadableFileError(message)


def check_sheets(count: int) -> None:
    _check(count, MOST_SHEETS, _("The workbook has more than %(limit)s sheets. Split it into several."))


def _check(amount: float, limit: int, message: str) -> None:
    if amount > limit:
        raise UnreadableFileError(message % {"limit": number_text(limit)})
