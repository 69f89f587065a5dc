"""What other programs save and people type: web pages, XML, DBF, old workbooks, ditto marks and stand-in dates."""

import io
import zipfile
from datetime import date, datetime, time, timedelta

import pytest

from fleet import clock
from fleet.models import Component, FailureCard, Reading, Wagon
from tests.fleet.importing.books import xls, xlsx
from tests.fleet.importing.exports import dbf, excel_95, html, mhtml, xlsb, xml_2003
from tests.records import attempt, attempt_all, faults, load, notes

W = "50000009"
ROWS = [
    ["Вагон", "Виявлено", "Вузол", "Вартість"],
    [W, "14.03.2023", "візок", "18400,5"],
    [W, "20.05.2023", "", "9100"],
]
EXPECTED = [(date(2023, 3, 14), "bogie", 18400.5), (date(2023, 5, 20), None, 9100)]
TYPED = [ROWS[0], [int(W), date(2023, 3, 14), "візок", 18400.5], [int(W), date(2023, 5, 20), "", 9100]]


def with_texts_elsewhere(book):
    with zipfile.ZipFile(io.BytesIO(book)) as old, zipfile.ZipFile(file := io.BytesIO(), "w") as new:
        for name in old.namelist():
            part = old.read(name).replace(b'Target="sharedStrings.xml"', b'Target="/texts.xml"')
            new.writestr(name.replace("xl/sharedStrings", "texts"), part)
    return file.getvalue()


FILES = {
    "HTML": html(ROWS),
    "HTML that names no encoding": html(ROWS, declared=False),
    "HTML that names a wrong one": html(ROWS).replace(b"windows-1251", b"utf-8"),
    "HTML in UTF-16": html(ROWS, "utf-16"),
    "XHTML": b'<?xml version="1.0"?>\n' + html(ROWS, "utf-8"),
    "a table inside another": html(ROWS).replace(b"<table>", b"<table><tr><td><h1>2023</h1><table>") + b"</table>",
    "MHTML": mhtml(ROWS),
    "XML 2003": xml_2003({"A": TYPED}),
    "DBF": dbf(ROWS, driver=0xC9),
    "DBF that names no encoding": dbf(ROWS),
    "DBF in Ukrainian DOS": dbf(ROWS, "cp1125", 0x65),
    "typed DBF": dbf(
        [ROWS[0], [W, "20230314", "візок", "18400.500"], ROWS[1], [W, "20230520", "", "9100.000"]],
        types="NDCN",
        deleted=[1],
    ),
    "Excel 95": excel_95(ROWS, "cp1251"),
    "XLSB": xlsb(ROWS),
    "texts in an unusual part": with_texts_elsewhere(xlsx({"A": TYPED})),
}


def stored(*fields):
    return list(FailureCard.objects.order_by("id").values_list(*fields))


@pytest.mark.parametrize("content", FILES.values(), ids=FILES)
def test_every_format_gives_the_same_cards(wagon, content):
    load(content)
    assert [(clock.day_of(at), *rest) for at, *rest in stored("detected_at", "component__name", "cost")] == EXPECTED


def test_a_page_keeps_its_merged_cells_its_title_and_its_exact_numbers(wagon):
    load(
        f"""<html><body><p>Відмови, тис. км</p><table><tr><th rowspan=2>Вагон<th colspan=2>Відмова<th rowspan=2>Вартість
        <tr><th>дата<th>пробіг<tr><td rowspan="2">{W}<td x:num="45000">15.03.2023<td>107<td x:num="1234.4">1,234
        <tr><td>16.03.2023<td><b>1</b>08<td><script>5</script></table>""".encode()
    )
    assert [(at.day, run, cost and float(cost)) for at, run, cost in stored("detected_at", "run_km", "cost")] == [
        (15, 107000, 1234.4),
        (16, 108000, None),
    ]


def test_an_xml_workbook_has_sheets_times_and_lengths(db):
    head = ["Вагон", "Дата відмови", "Час", "Простій"]
    sheets = {
        "A": [["Вагон", "Модель"], [W, "M"]],
        "B": [head, [W, date(2023, 3, 14), time(8, 30), timedelta(hours=30)]],
    }
    assert [each.created for each in attempt_all(xml_2003(sheets))] == [1, 1]
    assert stored("detected_at", "restoration_hours") == [(clock.instant_of(date(2023, 3, 14), time(8, 30)), 30)]


def test_an_error_in_a_binary_workbook_is_a_fault_of_its_cell(wagon):
    assert faults(attempt(xlsb([*ROWS[:2], [W, "20.05.2023", "", None]]))) == [(3, "cost")]


def test_the_memo_fields_of_a_dbf_table_are_said_to_be_missing(wagon):
    report = attempt(dbf([["number", "detected", "symptoms"], [W, "20230314", "17"]], types="CDM"))
    assert ("symptoms" in notes(report)["memos_not_read"], stored("symptoms")) == (True, [("",)])


@pytest.mark.parametrize("shown", ["hh:mm", "[h]:mm"])
@pytest.mark.parametrize("write", [xlsx, xls])
def test_a_negative_length_of_time_is_refused(wagon, write, shown, monkeypatch):
    monkeypatch.setattr("tests.fleet.importing.books.FORMATS", {timedelta: shown})
    rows = [["Вагон", "Дата відмови", "Простій"], [W, "14.03.2023", timedelta(hours=-6)]]
    assert faults(attempt(write({"A": rows}))) == [(2, "restoration_hours")]


@pytest.mark.parametrize("mark", ["-//-", "— « —", '-"-', "〃", "Те саме", "то же"])
def test_a_ditto_mark_repeats_the_cell_above(wagon, mark):
    load(f"Вагон;Дата відмови;Вузол\n{W};14.03.2023;візок\n{mark};15.03.2023;{mark}\n{W};{mark};{mark}")
    assert [(at.day, name) for at, name in stored("detected_at", "component__name")] == [
        (day, "bogie") for day in (14, 15, 15)
    ]
    assert faults(attempt(f"Вагон;Дата відмови;Вузол\n{W};14.04.2023;{mark}")) == [(2, "component")]
    assert not Component.objects.filter(name=mark).exists()


NO_DATES = [
    "01.01.1900",
    "1899-12-30 00:00:00",
    "12/31/9999",
    "01.01.0001 0:00:00",
    "00.00.0000",
    ".  .",
    "00.01.1900",
    "0",
]


@pytest.mark.parametrize("cell", [*NO_DATES, datetime(1900, 1, 1), date(9999, 12, 31), (0, "dd.mm.yyyy")], ids=str)
def test_a_stand_in_for_no_date_is_blank(wagon, cell):
    load(xlsx({"A": [["Вагон", "Модель", "Дата побудови"], ["A1", "M", cell], ["A2", "M", "02.01.2001"]]}))
    assert [each.built_on for each in Wagon.objects.filter(number__startswith="A").order_by("id")] == [
        None,
        date(2001, 1, 2),
    ]
    assert faults(attempt(xlsx({"A": [["Вагон", "Дата відмови"], [W, cell]]}))) == [(2, "detected_at")]


@pytest.mark.parametrize(
    ("title", "heading", "run"),
    [
        ("Відомість пробігів (тис. км)", "Пробіг", 110_000),
        ("Mileage in 2023, thousand km", "Run", 110_000),
        ("Відомість пробігів (тис. км)", "Пробіг, км", 110),
        ("Вагони з пробігом понад 100 тис. км", "Пробіг", 110),
        ("Пробіги й витрати, тис. грн", "Пробіг", 110),
    ],
)
def test_the_title_gives_the_unit_of_a_heading_that_has_none(db, title, heading, run):
    load(f"number,model\n{W},M")
    report = attempt(f"{title}\nВагон;Дата;{heading}\n{W};15.03.2023;110")
    assert (Reading.objects.get().run_km, "unit_from_title" in notes(report)) == (run, run > 110)
