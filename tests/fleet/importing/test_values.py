"""One column at a time: what its cells are read as, and what is refused."""

from datetime import date
from decimal import Decimal

import pytest

from fleet.models import Component, FailureCard, IdlePeriod, PlannedRepair, Wagon
from tests.records import attempt, faults, load, notes

W = "50000009"


@pytest.fixture(autouse=True)
def bare_wagon(db):
    load(f"number,model\n{W},M")


def column(heading, cells, **options):
    rows = [f"{W};2023-05-{day:02};{cell}" for day, cell in enumerate(cells.split("|"), 1)]
    return attempt("\n".join([f"number;detected_at;{heading}", *rows]), **options)


def dates(cells, heading="detected_at", **options):
    return attempt("\n".join([f"number;{heading}", *(f"{W};{cell}" for cell in cells.split("|"))]), **options)


def stored(field):
    return list(FailureCard.objects.order_by("id").values_list(field, flat=True))


@pytest.mark.parametrize(
    ("heading", "cells", "field", "values"),
    [
        ("Пробіг, тис. км", "440,150|464,15", "run_km", [440150, 464150]),
        ("Пробіг", "1,234|1,234,567", "run_km", [1234, 1234567]),
        ("Пробіг", "112 000 км|112,5 тис. км|–", "run_km", [112000, 112500, None]),
        ("Run, miles", "1000", "run_km", [1609.344]),
        ("Час відновлення, хв", "90|2 год", "restoration_hours", [1.5, 2]),
        ("Простій, діб", "1,5", "restoration_hours", [36]),
        (
            "Простій",
            "30:45|2 год 30 хв|1d 6h|1 day, 6:30:00|PT2H15M",
            "restoration_hours",
            [30.75, 2.5, 30, 30.5, 2.25],
        ),
        ("Вартість", "1 200,50 грн.|₴30|30,1 UAH", "cost", [Decimal("1200.5"), 30, Decimal("30.1")]),
        ("Cost", "$1,200.50|$1,200", "cost", [Decimal("1200.5"), 1200]),
        ("Вартість, тис. грн", "1,2055|3 грн", "cost", [Decimal("1205.5"), 3000]),
        ("Залежна", "так|Нi|ДА|нет|+|-|TRUE|1.0", "dependent", [True, False, True, False, True, False, True, True]),
        ("Масив", "1|2.0|III|група 1|Звичайна", "cause_group", ["maker", "misuse", "ordinary", "maker", "ordinary"]),
        ("Код", "102|102.0|107 - вищербина", "fault_code", ["102", "102", "107"]),
        ("Несправність", "102|107", "fault_code", ["102", "107"]),
        ("Несправність", "стук|102", "symptoms", ["стук", "102"]),
        ("№ картки", "б/н|б/н|007", "card_no", ["", "", "007"]),
        ("Вузол", "Kолiсна пaра|WHEELSET", "component__name", ["wheelset", "wheelset"]),
        ("Час відновлення", "02.05.2023 14:00", "restoration_hours", [26]),
    ],
)
def test_cells_are_read_in_their_units(heading, cells, field, values):
    assert column(heading, cells).errors == []
    assert stored(field) == values


@pytest.mark.parametrize(
    ("heading", "cells", "words"),
    [
        ("Пробіг", "1,234", "(decimal_mark)"),
        ("Пробіг", "1,234|2000,5|3000.5", "(decimal_mark)"),
        ("Пробіг", "5 год", "not a number"),
        ("Пробіг", "100-200", "not a number"),
        ("Пробіг", "<500", "not a number"),
        ("Вартість", "(500)", "not a number"),
        ("Вартість", "-₴500", "not a number"),
        ("Вартість", "500 грн|$20", "several currencies"),
        ("Простій", "2-3 год", "not a number"),
        ("Простій", "2 год -30 хв", "not a number"),
        ("Простій", "2 год 30", "not a number"),
        ("Простій, хв", "30:45", "in minutes"),
        ("Простій, год.хв", "2,30", "hours and minutes"),
        ("Залежна", "можливо", "neither yes nor no"),
        ("Масив", "1,2", "not one of"),
        ("Масив", "-1", "not one of"),
        ("Масив", "1.1", "not one of"),
        ("Вузол", "#N/A", "gives the error"),
        ("Вартість", "#ДЕЛ/0!", "gives the error"),
    ],
)
def test_what_is_in_doubt_is_refused_with_its_cause(heading, cells, words):
    report = column(heading, cells)
    assert (report.refused, words in report.errors[0].message) == (True, True)


@pytest.mark.parametrize(
    ("cells", "options", "first"),
    [
        ("03/04/2024|13/04/2024", {}, "2024-04-03 12:00"),
        ("03/04/24 1:05 pm|04/13/24", {}, "2024-03-04 13:05"),
        ("03.04.2024|04.13.2024|04.14.2024|04.15.2024", {}, "2024-03-04 12:00"),
        ("24-04-03", {"date_order": "ymd"}, "2024-04-03 12:00"),
        ("3 квітня 2024 р. 14:05", {}, "2024-04-03 14:05"),
        ("«03» апреля 2024 г.", {}, "2024-04-03 12:00"),
        ("03-Apr-24", {}, "2024-04-03 12:00"),
        ("3 квiт. 2024", {}, "2024-04-03 12:00"),
        ("Wednesday, April 3rd, 2024 at 2:05 p.m.", {}, "2024-04-03 14:05"),
        ("14:05 03.04.2024", {}, "2024-04-03 14:05"),
        ("03.04.2024 14.05", {}, "2024-04-03 14:05"),
        ("02.04.2024 24:00", {}, "2024-04-03 00:00"),
        ("20240403", {}, "2024-04-03 12:00"),
        ("45385,5868055556", {"date_epoch": "1900"}, "2024-04-03 14:05"),
        ("43923", {"date_epoch": "1904"}, "2024-04-03 12:00"),
    ],
)
def test_dates_are_read_in_their_columns_format(cells, options, first):
    assert dates(cells, **options).errors == []
    assert f"{stored('detected_at')[0]:%F %R}" == first


def test_a_heading_may_give_the_order():
    dates("03/04/2024", heading="Failure date (MM/DD/YYYY)")
    assert stored("detected_at")[0].month == 3


def test_recent_day_counts_can_only_be_from_1900():
    day = date(date.today().year - 1, 6, 1)
    dates(f"40000|{(day - date(1899, 12, 30)).days}")
    assert [each.date() for each in stored("detected_at")] == [date(2009, 7, 6), day]


@pytest.mark.parametrize(
    ("cells", "option"),
    [
        ("03/04/2024|05/06/2024", "date_order"),
        ("13/04/2024|04/14/2024", "date_order"),
        ("03.04.2024|04.14.2024", "date_order"),
        ("24-04-03", "date_order"),
        ("40000", "date_epoch"),
    ],
)
def test_a_doubt_about_a_column_is_one_fault_and_is_never_skipped(cells, option):
    report = dates(cells, skip_bad_rows=True)
    [error] = report.errors
    assert (report.refused, error.column, f"({option})" in error.message) == (True, "detected_at", True)


def test_dates_that_a_spreadsheet_may_have_swapped_are_pointed_out():
    report = dates("2023-03-04|2023-05-04|2023-11-04|13/04/2023|20/04/2023|28/04/2023")
    assert "dates_half_converted" in notes(report)


def test_a_time_in_its_own_column_joins_its_date():
    heading = "Вагон;Дата відмови;Час;Дата відновлення;Час відновлення"
    load(f"{heading}\n{W};01.05.2023;7:30;02.05.2023;09:00\n{W};03.05.2023;0,3125;;\n{W};04.05.2023;;;")
    assert [f"{each:%d %R}" for each in stored("detected_at")] == ["01 07:30", "03 07:30", "04 12:00"]
    assert stored("restoration_hours") == [25.5, None, None]


def test_a_time_of_restoration_that_could_be_a_length_or_an_hour_is_asked_about():
    content = f"Вагон;Дата відмови;Дата відновлення;Час відновлення\n{W};01.05.2023 8:00;01.05.2023;09:00"
    assert faults(attempt(content)) == [(1, "restoration_hours")]
    attempt(content, columns={"час відновлення": "restored_time"})
    assert stored("restoration_hours") == [1]


def test_kinds_of_repair_and_their_lengths():
    kinds = ["ТО", "TO-2", "ДР", "дp", "KP", "Кап. ремонт", "ДР (деповський)"]
    rows = [f"{W};{kind};0{month}.0{month}.2023;2" for month, kind in enumerate(kinds, 1)]
    load("\n".join(["Вагон;Вид ремонту;Дата;Тривалість, діб", *rows]))
    repairs = PlannedRepair.objects.order_by("id")
    assert [each.kind[0] for each in repairs] == list("mmddood")
    assert {(each.finished_at - each.started_at).days for each in repairs} == {2}
    assert faults(attempt(f"Вагон;Вид ремонту;Дата\n{W};ХР;01.01.2022")) == [(2, "kind")]


def test_stops_with_no_end_column_are_said_to_go_on():
    assert "stops_unfinished" in notes(attempt(f"Вагон;Початок простою\n{W};01.01.2022"))
    assert IdlePeriod.objects.get().finished_at is None


def test_a_year_of_building_alone_is_said_to_be_its_first_day():
    assert "years_alone" in notes(attempt("Вагон;Модель;Рік побудови\n5000 0017;M;2015"))
    assert Wagon.objects.get(number="50000017").built_on == date(2015, 1, 1)
    assert faults(dates("2015")) == [(2, "detected_at")]


def test_a_new_component_is_stored_in_one_alphabet():
    column("Вузол", "Двepi|двері")
    assert Component.objects.filter(failurecard__isnull=False).distinct().get().name == "Двері"
