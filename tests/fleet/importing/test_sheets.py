"""Finding the table among titles, totals and signatures, and the tables among a workbook's sheets."""

import io
import shutil
import subprocess
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest

from fleet.models import FailureCard, PlannedRepair, Wagon, WagonModel
from tests.fleet.importing.books import ods, xls, xlsx
from tests.records import as_file, attempt, attempt_all, faults, load, notes

W = "50000009"
HEAD = "Вагон;Дата відмови;Пробіг, км;Вартість"
ONE, TWO = f"{W};14.05.2023;112000;10", f"{W};01.06.2023;115000;20,5"
EXPECTED = [(date(2023, 5, 14), 112000, 10), (date(2023, 6, 1), 115000, 20.5)]
LAYOUTS = {
    "a title with a date": f"Затверджую;;;\nВідмови вагонів;;Дата:;01.07.2023\n\n{HEAD}\n{ONE}\n{TWO}",
    "a long way down": ";;;\n" * 70 + f"{HEAD}\n{ONE}\n{TWO}",
    "numbered columns": f"{HEAD}\n1;2;3;4\n{ONE}\n{TWO}",
    "a row of units": f"Вагон;Дата відмови;Пробіг;Вартість\n;;тис. км;грн\n{W};14.05.2023;112;10\n"
    f"{W};01.06.2023;115;20,5",
    "a row with a currency alone": f"{HEAD}\n-;;;$\n{ONE}\n{TWO}",
    "grouped headings": f"Вагон;Відмова;;Ремонт\n;дата;пробіг, км;вартість\n{ONE}\n{TWO}",
    "an unknown group": f"Загальна частина форми;;;Вартість\nВагон;Дата відмови;Пробіг;\n{ONE}\n{TWO}",
    "a group that changes a meaning": f"Вагон;Дата відмови;Пробіг;Вартість;Запчастини;\n;;;;назва;вартість\n"
    f"{ONE};а;1\n{TWO};б;2",
    "pages": f"Відмови\n{HEAD}\n{ONE}\nСторінка 1 з 2\n\nВідмови\n{HEAD}\n{TWO}",
    "months and their totals": f"{HEAD}\nТравень 2023\n{ONE}\nРазом за травень;;;10\nЧервень;;;\n{TWO}\n;Всього:;;30,5",
    "a total of every column": f"№;{HEAD}\n-;-;;;\n1;{ONE}\n2;{TWO}\nTotal;100000018;;227000;30,5",
    "a total with no word": f"{HEAD}\n{ONE}\n{TWO}\n;;;30,5",
    "signatures": f"{HEAD}\n{ONE}\n{TWO}\n\nНачальник депо;______;І. Петренко\n;(підпис);(ПІБ)\n"
    "Склав;01.07.2023;;;тел. 2-15",
    "a margin and row numbers": f";№ з/п;{HEAD}\n;1;{ONE}\n;2;{TWO}\n;Итого;2;;;30,5",
    "a bare number sign": f"№;Дата відмови;Пробіг, км;Вартість\n{ONE}\n{TWO}",
    "a weaker twin heading": f"Номер;Дата;{HEAD}\n1;01.07.2023;{ONE}\n2;01.07.2023;{TWO}",
}


def stored():
    return [(each.detected_at.date(), each.run_km, each.cost) for each in FailureCard.objects.order_by("id")]


def rows(text):
    return [line.split(";") for line in text.splitlines()]


@pytest.mark.parametrize("content", LAYOUTS.values(), ids=LAYOUTS)
def test_the_table_is_found_in_its_surroundings(wagon, content):
    assert attempt(content).errors == []
    assert stored() == EXPECTED


@pytest.mark.parametrize(
    "row",
    [
        ";02.06.2023;116000;5",
        f"{W};;;5",
        f"{W};;;",
        "невідомо;02.06.2023;;",
        "невідомо;вчора;116000;5",
        ";;116000;5",
        ";;;близько ста",
        "Разом;02.06.2023;116000;5",
    ],
)
@pytest.mark.parametrize("after", ["", "Начальник депо;______\n"])
def test_a_faulty_record_is_never_taken_for_a_remark(wagon, row, after):
    report = attempt(f"{HEAD}\n{ONE}\n{row}\n{after}" if after else f"{HEAD}\n{ONE}\n{row}\n{TWO}")
    assert {each for each, _column in faults(report)} == {3}


def test_a_second_table_with_other_headings_is_refused(wagon):
    report = attempt(f"{HEAD}\n{ONE}\n\nВагон;Дата відмови;Вартість;Пробіг, км\n{TWO}", skip_bad_rows=True)
    assert (report.refused, faults(report)) == (True, [(4, None)])


def test_a_list_of_wagons_gains_none_from_its_total_and_loses_none_with_short_names(db):
    assert attempt("Модель;Вагон\nN;B\nN;C\nВсього:;2\nСклав;І. Петренко").errors == []
    assert attempt("Модель;Ціна\nM;5\nРазом;5").errors == []
    assert (Wagon.objects.count(), WagonModel.objects.count()) == (2, 2)
    assert notes(attempt(f"Вагон;Модель\n{W};M\n500017;M"))["odd_numbers"].endswith(": 500017.")


def test_an_unknown_unit_under_a_heading_is_not_passed_over(wagon):
    assert attempt(f"Вагон;Дата відмови;Вартість\n;;копійки\n{W};14.05.2023;10").refused


TYPED = [
    ["Вагон", "Дата відмови", "Час", "Пробіг", "Простій", "Вартість", "Дата заповнення"],
    [50000009, date(2023, 5, 14), time(8, 0), 112000.125, timedelta(hours=30, minutes=45), 1.234, None],
    ["5000 0009", "01.06.2023", "23:59", "115 000", timedelta(minutes=6), "20,5", date(2023, 6, 2)],
]


def check_typed():
    assert list(FailureCard.objects.order_by("id").values_list("run_km", "restoration_hours", "filled_on")) == [
        (112000.125, 30.75, None),
        (115000, 0.1, date(2023, 6, 2)),
    ]
    assert [(f"{each.detected_at:%F %T}", float(each.cost)) for each in FailureCard.objects.order_by("id")] == [
        ("2023-05-14 08:00:00", 1.23),
        ("2023-06-01 23:59:00", 20.5),
    ]


@pytest.mark.parametrize("from_1904", [False, True])
@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_typed_cells_day_counts_and_long_hours_are_read_in_both_epochs(wagon, write, from_1904):
    counted = [*TYPED[1][:1], 45060 - 1462 * from_1904, *TYPED[1][2:]]
    assert attempt(write({"A": [[], *([None, *row] for row in (TYPED[0], counted, TYPED[2]))]}, from_1904)).errors == []
    check_typed()


@pytest.mark.parametrize("from_1904", [False, True])
def test_hours_past_a_day_are_kept_though_the_cell_shows_a_time_of_day(wagon, from_1904):
    cells = [[W, "2023-05-01", (days, "h:mm")] for days in (1.25, 2, 70.5)]
    attempt(xlsx({"A": [["number", "detected_at", "restoration_hours"], *cells]}, from_1904))
    assert sorted(FailureCard.objects.values_list("restoration_hours", flat=True)) == [30, 48, 1692]


def test_a_whole_day_among_times_is_a_midnight(wagon):
    moments = [datetime(2023, 5, 1), datetime(2023, 5, 2, 8), datetime(2023, 5, 3, 9)]
    attempt(xlsx({"A": [["number", "detected_at"], *([W, each] for each in moments)]}))
    assert [each.detected_at.hour for each in FailureCard.objects.order_by("id")] == [0, 8, 9]


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not on PATH")
@pytest.mark.parametrize("ending", ["xlsx", "xls", "ods"])
def test_what_libreoffice_saves_is_read_with_its_errors_and_merged_cells(wagon, tmp_path, ending):
    # It writes the blank rows and cells before the table as repeats, and those under a merged one as covered.
    july = [TYPED[0], [W, date(2023, 7, 1), None, None, None, ("=1/0", "#DIV/0!")], [None] * 5 + [7]]
    july = [[], [], [], *([None, None, *row] for row in july)]
    (tmp_path / "in.xlsx").write_bytes(xlsx({"Відмови": TYPED, "Липень": july}, merged=[(4, 2, 5, 2), (4, 3, 5, 3)]))
    profile = f"-env:UserInstallation={(tmp_path.parent / 'libreoffice').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", ending, "--outdir", "out", "in.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=180)
    sound, faulty = attempt_all((tmp_path / "out" / f"in.{ending}").read_bytes(), skip_bad_rows=True)
    assert (sound.errors, faults(faulty), stored()[2:]) == ([], [(5, "cost")], [(date(2023, 7, 1), None, 7)])
    FailureCard.objects.filter(detected_at__month=7).delete()
    check_typed()


ERRORS = [[], [None, "Примітка", "Вартість", "Дата відмови", "Вагон"], [None, ("", "#REF!"), 5, "14.05.2023", W]]


def test_an_error_in_an_xls_file_is_a_fault_of_its_cell_unless_that_is_ignored(wagon):
    more = [[None, None, ("", "#N/A!"), "15.05.2023", W], [None, None, None, "16.05.2023", ("", "#VALUE!")]]
    report = attempt(xls({"A": ERRORS + more}))
    assert faults(report) == [(4, "cost"), (5, "number")]
    assert "gives the error #N/A" in report.listed_errors[0].message


def test_errors_that_cannot_be_located_are_said_to_be_there(wagon):
    odd = xls({"A": ERRORS}).replace(b"\x42\x00\x02\x00\xb0\x04", b"\x42\x00\x02\x00\xb1\x04")  # its code page
    report = attempt(odd)
    assert ("formula_errors" in notes(report), report.created) == (True, 1)


def test_a_formula_that_was_never_worked_out_is_a_fault(wagon):
    book = openpyxl.Workbook()
    for row in (["number", "detected_at", "cost"], [W, "2023-05-01", "=2*3"]):
        book.active.append(row)
    book.save(file := io.BytesIO())
    assert faults(attempt(file.getvalue())) == [(2, "cost")]


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_merged_cells_give_their_wagon_and_date_to_each_row_but_not_their_cost(wagon, write):
    table = rows(f"Вагон;Відмова;;Вартість\n;Дата;Код;\n{W};14.05.2023;102;10\n;;107;")
    areas = [(0, 0, 1, 0), (0, 1, 0, 2), (0, 3, 1, 3), (2, 0, 3, 0), (2, 1, 3, 1), (2, 3, 3, 3)]
    assert attempt(write({"A": table}, merged=areas)).errors == []
    assert list(FailureCard.objects.order_by("id").values_list("fault_code", "cost")) == [("102", 10), ("107", None)]


def test_a_length_merged_over_the_repairs_of_two_wagons_ends_both(db):
    load("number,model\nA,M\nB,M")
    table = rows("Вагон;Вид ремонту;Початок;Тривалість, діб\nA;ДР;01.02.2023;5\nB;;;")
    load(xlsx({"A": table}, merged=[(1, place, 2, place) for place in (1, 2, 3)]))
    assert [each.finished_at and each.finished_at.day for each in PlannedRepair.objects.all()] == [6, 6]


BOOK = {
    "Титул": rows("Журнал відмов\n\nНазва;Депо Північне\nДата;01.07.2023"),
    "Відмови": rows(f"{HEAD}\n{ONE}\n{TWO}"),
    "Зведення": rows("Модель;Відмов;Вартість\nM;2;30,5"),
    "Чернетка": rows(f"{HEAD}\n{W};02.06.2023;;"),
    "Ремонти": rows(f"Вагон;Вид;Початок;Кінець\n{W};ДР;01.02.2023;05.02.2023"),
    "Пробіги": rows(f"Вагон;Дата;Пробіг\n{W};01.01.2023;100000"),
    "Вагони": rows(f"Вагон;Модель\n{W};M"),
    "Коди": rows("Код;Назва\n900;лід"),
    "Моделі": rows("Модель;Ціна\nM;5"),
}


def test_a_workbook_with_a_sheet_for_each_kind_loads_whole(api):
    answer = api.post("/api/v1/imports/", {"file": as_file(xlsx(BOOK, hidden=["Чернетка"]))}).json()
    assert (answer["kind"], answer["created"], stored()) == ("workbook", 7, EXPECTED)
    assert [table["kind"] for table in answer["tables"]] == [
        *("models", "fault-codes", "wagons", "readings", "repairs", "cards")
    ]
    assert [note["message"].split("“")[1].split("”")[0] for note in answer["notes"]] == [
        "Титул",
        "Зведення",
        "Чернетка",
    ]


def test_the_faults_of_every_sheet_come_at_once_and_no_sheet_is_stored(api):
    book = BOOK | {"Пробіги": rows(f"Вагон;Дата;Пробіг\n{W};01.01.2023;x"), "Чернетка": rows(f"{HEAD}\n\n{W};y;;")}
    answer = api.post("/api/v1/imports/", {"file": as_file(xlsx(book))})
    assert (answer.status_code, answer.json()["created"], WagonModel.objects.exists()) == (400, 0, False)
    assert [(each["sheet"], each["row"], each["column"]) for each in answer.json()["errors"]] == [
        ("Пробіги", 2, "run_km"),
        ("Чернетка", 3, "detected_at"),
    ]


class TestCardsAlone:
    CARDS = f"Вагон;Модель;Дата відмови\n{W};12-783М;14.05.2023\n5000 0009;12-783M;01.06.2023\n50000017;Н;01.06.2023"

    def test_they_make_their_wagons_until_a_list_of_wagons_names_them(self, db):
        assert "cards: 2. Wagons that never failed are missing" in notes(attempt(self.CARDS))["wagons_from_cards"]
        assert (Wagon.objects.filter(from_cards=True).count(), WagonModel.objects.count()) == (2, 2)
        assert attempt(self.CARDS).unchanged == 3
        assert "wagons_still_from_cards" in notes(attempt(f"number,model\n{W},12-783М"))
        load(f"number,model\n{W},12-783М\n50000025,Н")
        assert Wagon.objects.get(from_cards=True).number == "50000017"

    def test_a_mistyped_number_or_a_second_model_makes_no_wagon(self, db):
        more = f"\n50000008;X;01.06.2023\n50000025;Y;01.06.2093\n{W};Z;02.06.2023\n50000033;;01.06.2023"
        report = attempt(self.CARDS + more, skip_bad_rows=True)
        assert faults(report) == [(5, "number"), (6, "detected_at"), (7, "model"), (8, "number")]
        assert (Wagon.objects.count(), WagonModel.objects.count()) == (2, 2)

    def test_a_clerk_cannot_add_a_model_that_way(self, db):
        report = attempt(self.CARDS, may=lambda permission: "wagonmodel" not in permission)
        assert ("An engineer can add it" in report.errors[0].message, Wagon.objects.exists()) == (True, False)


@pytest.mark.parametrize("cell", [0.9, 90, "90 %"])
def test_a_workbook_may_hold_a_percentage_as_a_fraction(db, cell):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in (["model", "required_gamma"], ["M", cell]):
        book.active.append(row)
    book.save(file)
    load(file.getvalue())
    assert WagonModel.objects.get().required_gamma == 90
