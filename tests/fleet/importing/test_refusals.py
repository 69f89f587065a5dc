"""Files that are no tables, are past a limit or are damaged: a clear refusal, soon, and nothing stored."""

import io
import os
import random
import tracemalloc
import zipfile
from contextlib import suppress
from pathlib import Path

import pytest
from django.core.exceptions import ValidationError
from django.db import transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from fleet import kinds
from fleet.importing import limits
from fleet.importing.load import import_files
from fleet.importing.report import Options
from fleet.importing.tables.headings import usual_meaning
from fleet.importing.tables.meanings import meanings_of
from fleet.importing.tables.words import IDEAS
from fleet.importing.values import units
from fleet.importing.values.date_columns import DateReader, DateSurvey
from fleet.importing.values.number_columns import NumberReader
from fleet.models import FailureCard
from tests.fleet.importing.books import ods, xls, xlsx
from tests.fleet.importing.exports import dbf, html, mhtml, xml_2003
from tests.fleet.importing.test_sheets import TYPED
from tests.records import attempt, attempt_all

BOOK = xlsx({"A": TYPED})


def repacked(book, change):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(book)) as old, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(name, old.read(name)))
    return file.getvalue()


def replaced(book, old, new):
    return repacked(book, lambda name, part: part.replace(old, new))


def archive(name):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as made:
        made.writestr(name, "number,model")
    return file.getvalue()


ENCRYPTED = b'<manifest:file-entry manifest:full-path="content.xml"><manifest:encryption-data/></manifest:file-entry>'
VAST_ODS = b'<table:table-row table:number-rows-repeated="1000000"><table:table-cell office:value-type="float" '
VAST_ODS += b'office:value="1" table:number-columns-repeated="90"/></table:table-row></table:table>'
FAR_CELL = b'<row r="1048576"><c r="%s1048576"><v>1</v></c></row></sheetData>'
REFUSED = {
    "blank lines": (b"\r\n \r\n", "empty"),
    "a mark alone": (b"\xef\xbb\xbf", "empty"),
    "a blank workbook": (xlsx({"A": []}), "empty"),
    "a cover alone": (xlsx({"A": [["Звіт"]], "B": [["затверджую"]]}), "No row of known headings"),
    "one known heading": (xlsx({"A": [["Звіт"]], "B": [["за рік"]]}), "Too few of these headings"),
    "a cut XLSX": (BOOK[:-200], "cut off"),
    "a cut XLS": (xls({"A": TYPED})[:2000], "damaged"),
    "a sheet that ends early": (repacked(BOOK, lambda name, part: part[:900] if "sheet1" in name else part), "damaged"),
    "an encrypted ODS": (
        replaced(ods({"A": TYPED}), b"</manifest:manifest>", ENCRYPTED + b"</manifest:manifest>"),
        "password",
    ),
    # A list of one wagon, encrypted by msoffcrypto-tool in the way that Excel does. The password is "secret".
    "a locked XLSX": (Path(__file__).with_name("locked.xlsx").read_bytes(), "password"),
    "a locked XLS": (xls({"A": TYPED}).replace(b"\xe1\x00\x02\x00", b"\x2f\x00\x02\x00", 1), "password"),
    "a document": (archive("word/document.xml"), "not a workbook"),
    "an archive": (archive("cards.csv"), "not a workbook"),
    "a PDF": (b"%PDF-1.7\n1 0 obj", "PDF"),
    "a page saved as XLS": (b"<html><table><tr><td>number", "cut off"),
    "the last cell of a sheet": (replaced(BOOK, b"</sheetData>", FAR_CELL % b"XFD"), "spans far more"),
    "a range that would just fit in memory": (replaced(BOOK, b"</sheetData>", FAR_CELL % b"AZ"), "spans far more"),
    "repeated rows": (replaced(ods({"A": TYPED}), b"</table:table>", VAST_ODS), "spans far more"),
    "too many columns": (xlsx({"A": [TYPED[0] + ["x"] * 300]}), "more than 200 columns"),
    "too many sheets": (xlsx({f"S{at}": [] for at in range(201)}), "more than 200 sheets"),
    "short rows under many headings": (b"number,date,run_km" + b",x" * 197 + b"\n1" * 300_000, "far fewer cells"),
    "a page with no table": (b"<html><frameset><frame src='a.files/sheet001.htm'></frameset></html>", "no table"),
    "other XML": (b"<?xml version='1.0'?><cards><card/></cards>", "not a spreadsheet"),
    "XML with entities": (b"<?xml version='1.0'?><!DOCTYPE a [<!ENTITY b 'c'>]><Workbook>&b;</Workbook>", "DOCTYPE"),
    "a cut DBF": (dbf(TYPED)[:-20], "cut off"),
    "a cut XML workbook": (xml_2003({"A": TYPED})[:-20], "cut off"),
    "one long line": (b"x" * 2**21, "megabyte"),
}


@pytest.mark.parametrize(("content", "words"), REFUSED.values(), ids=REFUSED)
def test_the_refusal_names_its_cause(wagon, content, words):
    [error] = [error for report in attempt_all(content) for error in report.errors]
    assert words in error.message
    assert not FailureCard.objects.exists()


def test_a_declared_range_alone_does_no_harm(wagon):
    assert attempt(replaced(BOOK, b'ref="A1:G3"', b'ref="A1:XFD1048576"')).created == 2


def test_the_limits_are_above_a_national_fleets_cards():
    assert min(limits.MOST_ROWS, limits.MOST_CELLS // len(kinds.CARDS.fields), limits.MOST_BYTES // 250) > 2_000_000


@pytest.mark.parametrize("words", ["larger than 500 MB. Split", "Unpacked", "3,000,000 lines"])
def test_a_file_past_a_limit_is_refused_in_little_memory(db, tmp_path, words):
    with (tmp_path / "file").open("w+b") as file:
        if "Split" in words:
            file.truncate(limits.MOST_BYTES + 1)
        elif "lines" in words:
            file.write(b"number,date,run_km\n" + b"1,2,3\n" * (limits.MOST_ROWS + 100))
        else:
            with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as bomb:
                with bomb.open("xl/workbook.xml", "w") as part:
                    part.writelines([bytes(2**20)] * 501)
                assert bomb.infolist()[0].compress_size < 3 * 2**20
        tracemalloc.start()
        [report] = import_files([("file", file)], Options())
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert (words in report.errors[0].message, peak < 20 * 2**20) == (True, True)


def damaged(pick, content):
    content = bytearray(content)
    for _change in range(pick.randint(1, 4)):
        at = pick.randrange(len(content))
        content[at : at + pick.choice([0, 1, 1, 8])] = pick.choice([b"", b"9", b"99999", b"-", b'"', pick.randbytes(1)])
    return bytes(content)


def check_damaged_workbook(seed):
    pick = random.Random(seed)
    write = pick.choice([xlsx, xls, ods])
    book = write({"A": TYPED})
    if write is xls:
        at = pick.randrange(2500)
        book = book[:at] + pick.randbytes(2) + book[at + 2 :]
    else:
        book = repacked(book, lambda name, part: damaged(pick, part) if "sheet1" in name or "content" in name else part)
    with transaction.atomic():
        reports = attempt_all(book)
        assert all(report.refused == bool(report.errors) for report in reports)
        assert FailureCard.objects.count() == sum(each.created for each in reports if each.kind is kinds.CARDS)
        transaction.set_rollback(True)


@pytest.mark.slow
def test_a_damaged_workbook_is_stored_or_refused_but_never_crashes(wagon):
    for seed in range(15):
        check_damaged_workbook(seed)


@pytest.mark.slow
@pytest.mark.parametrize("write", [html, mhtml, dbf, lambda rows: xml_2003({"A": rows})])
def test_a_damaged_export_is_stored_or_refused_but_never_crashes(wagon, write):
    for seed in range(int(os.environ.get("FUZZ_EXAMPLES", "15"))):
        with transaction.atomic():
            reports = attempt_all(damaged(random.Random(seed), write(TYPED)))
            assert all(report.refused == bool(report.errors) for report in reports)
            assert FailureCard.objects.count() == sum(each.created for each in reports if each.kind is kinds.CARDS)
            transaction.set_rollback(True)


PIECES = [
    *"0123456789 .,:/-+'eTPH%$−²٣",
    "00",
    "12",
    "31",
    "2024",
    "45000",
    "24:00",
    "pm",
    "Z",
    "трав",
    "год",
    "хв",
    "тис",
    "d",
]
CELLS = st.lists(st.sampled_from(PIECES), min_size=1, max_size=9).map("".join) | st.text(min_size=1) | st.floats()


@settings(max_examples=400)
@given(CELLS, CELLS, st.sampled_from([None, ".", ","]), st.sampled_from([None, "dmy", "mdy", "ymd"]))
def test_any_cell_is_a_value_or_a_refusal(cell, other, mark, order):
    dates = DateReader(kinds.CARDS.fields["detected_at"], survey := DateSurvey([cell, other]), order, "1904", True)
    assert (survey.order, survey.epoch, survey.vague, survey.half_converted)[1] in (None, "1900")
    fields = [kinds.CARDS.fields[name] for name in ("run_km", "restoration_hours", "cost", "parts_count")]
    readers = [NumberReader(field, unit, mark) for field in fields for unit in units.units_of(field)]
    for read in [*readers, dates, lambda cell: dates.with_time((cell, other))]:
        with suppress(ValidationError):
            assert read(cell) is not None


@given(st.lists(st.sampled_from(" ".join(IDEAS.values()).split()) | st.text(max_size=4), max_size=4).map(" ".join))
def test_any_heading_has_a_meaning_of_its_kind_or_none(heading):
    for kind in kinds.KINDS:
        meaning = usual_meaning(kind, heading)
        assert meaning is None or meaning.name in meanings_of(kind)
