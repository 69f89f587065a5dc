import csv
import io
from datetime import UTC, date, datetime
from decimal import Decimal

import openpyxl
from django.utils import timezone, translation
from hypothesis import given
from hypothesis import strategies as st

from fleet.exporting import sheets
from fleet.exporting.guard import guarded, unguarded
from fleet.exporting.sheets import OutputSheet, download

FORMULAS = ["=1+1", "+1", "-2 mm", "@SUM(A1)", "\t=1", "{=1+1}", "http://example.org", "007"]


def workbook(*tables):
    return openpyxl.load_workbook(io.BytesIO(download("book", "xlsx", tables).getvalue()))


def csv_text(*rows):
    return download("table", "csv", [OutputSheet("", ["a", "b"], rows)]).getvalue().decode("utf-8-sig")


@given(st.text("'=+-@ \ta1"))
def test_guarded_text_never_begins_like_a_formula_and_comes_back(text):
    assert not guarded(text).lstrip(" ").startswith(tuple("=+-@\t"))
    assert unguarded(guarded(text)) == text


def test_csv_guards_text_and_leaves_negative_numbers_alone():
    assert list(csv.reader(io.StringIO(csv_text(["=1+1", -2.5]))))[1] == ["'=1+1", "-2.5"]


def test_ukrainian_csv_has_decimal_commas_that_cannot_be_read_as_thousands():
    with translation.override("uk"):
        assert csv_text([1.234, False], [0, None]) == "a;b\r\n1,2340;ні\r\n0;\r\n"


def test_the_repeated_autumn_hour_is_told_apart_by_its_offset():
    with timezone.override("Europe/Kyiv"):
        text = csv_text([datetime(2023, 10, 29, hour, 30, tzinfo=UTC) for hour in (0, 1)])
    assert text.splitlines()[1] == "2023-10-29 03:30:00,2023-10-29 03:30:00+02:00"


def test_a_workbook_has_real_numbers_and_dates_to_the_last_digit():
    row = [0.1 + 0.2, 1e-7, Decimal("12.30"), date(2023, 2, 1), datetime(2023, 2, 1, 8, 30, tzinfo=UTC), float("nan")]
    [_headings, read] = workbook(OutputSheet("s", list("abcdef"), [row])).active.values
    assert read == (0.1 + 0.2, 1e-7, 12.3, datetime(2023, 2, 1), datetime(2023, 2, 1, 8, 30), None)


def test_text_stays_text_in_a_workbook():
    page = workbook(OutputSheet("s", FORMULAS, [FORMULAS])).active
    assert [(cell.value, cell.data_type) for row in page for cell in row] == [(text, "s") for text in FORMULAS] * 2


def test_any_name_makes_a_sheet_name_of_its_own():
    names = ["a/b:[c]", "A B C", "'", "History", "🚃" * 40, "🚃" * 40]
    book = workbook(*(OutputSheet(name, ["a"], []) for name in names))
    assert book.sheetnames == ["a b c", "A B C (2)", "1", "History (2)", "🚃" * 15, "🚃" * 13 + " (2)"]


def test_rows_past_a_sheets_limit_go_on_in_the_next(monkeypatch):
    monkeypatch.setattr(sheets, "MOST_SHEET_ROWS", 2)
    book = workbook(OutputSheet("s", ["a"], ([number] for number in range(5))))
    assert [[row[0] for row in page.values] for page in book] == [["a", 0, 1], ["a", 2, 3], ["a", 4]]


def test_a_download_name_holds_no_path_or_markup():
    answer = download('../<b>"x"\r\n\\y', "csv", [OutputSheet("", ["a"], [])])
    assert answer["Content-Disposition"] == 'attachment; filename="b x y.csv"'
    answer.file_to_stream.close()
