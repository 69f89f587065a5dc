"""Files as the railway keeps them: counters, months, columns of periods, journals, codes and classes."""

from datetime import date, datetime

import pytest

from fleet import clock
from fleet.kinds import CARDS, REPAIRS
from fleet.models import FailureCard, FaultCode, IdlePeriod, PlannedRepair, Reading, RememberedHeading, Wagon
from tests.fleet.importing.books import xlsx
from tests.records import attempt, attempt_all, everything, faults, load, notes

W = "50000009"


@pytest.fixture(autouse=True)
def old_wagon(db):
    load(f"number,model,built_on\n{W},M,2004-06-01")


def cards(*fields):
    return list(FailureCard.objects.order_by("id").values_list(*fields, flat=len(fields) == 1))


def readings(*fields):
    return list(Reading.objects.order_by("date").values_list(*fields))


def loads_once(content, **options):
    """Load a file, and check that loading it again changes nothing."""
    reports = attempt_all(content, **options)
    assert [report.errors for report in reports] == [[]] * len(reports)
    before = everything()
    assert {(each.created, each.updated) for each in attempt_all(content, **options)} == {(0, 0)}
    assert everything() == before
    return reports


def test_a_run_is_stored_in_the_form_in_which_it_is_given():
    loads_once(f"Вагон;Дата відмови;Пробіг після ремонту, тис. км\n{W};01.06.2021;20")
    loads_once(f"Вагон;Дата;Норма пробігу;Залишковий пробіг\n{W};01.07.2021;20000;-1500")
    assert cards("run_km", "run_since_repair_km") == [(None, 20000)]
    assert readings("norm_km", "remaining_km") == [(20000, -1500)]


def test_cards_dated_to_the_month_load_once_and_keep_their_twins():
    loads_once(f"Вагон;Місяць відчеплення;Код\n{W};02.2023;102\n{W};02.2023;102\n{W};березень 2023;102")
    assert cards("detected_month") == [date(2023, 2, 1), date(2023, 2, 1), date(2023, 3, 1)]


def test_a_column_of_dates_may_hold_some_months():
    loads_once(f"Вагон;Дата відмови\n{W};14.02.2023\n{W};03.2023")
    assert cards("detected_month") == [None, date(2023, 3, 1)]


MONTHS = [(date(2023, 1, 31), 5000), (date(2023, 2, 28), 4000), (date(2023, 3, 31), 6000)]


@pytest.mark.parametrize(
    "content",
    [
        f"Вагон;Місяць;Пробіг за місяць\n{W};01.2023;5000\n{W};02.2023;4000\n{W};03.2023;6000",
        f"Вагон;Месяц;Пробег\n{W};2023-01;5000\n{W};2023-02;4000\n{W};2023-03;6000",
        f"Вагон;Дата;Пробіг за місяць\n{W};31.01.2023;5000\n{W};28.02.2023;4000\n{W};31.03.2023;6000",
        f"Пробіг за місяць, км\nВагон;01.2023;02.2023;03.2023;04.2023\n{W};5000;4000;6000;",
        f"Вагон;Модель;01.2023;02.2023;03.2023;Пробіг всього\n{W};M;5000;4000;6000;15000\nРазом;;5000;4000;6000;15000",
        f"Пробіги за 2023 рік, тис. км\n№ з/п;Вагон;січень;лютий;березень\n1;{W};5;4;6",
        f"Вагон;Пробіг за місяць;;\n;01.2023;02.2023;03.2023\n{W};5000;4000;6000",
        f"Вагон;12.2022;01.2023;02.2023;03.2023\n{W};n/a;5000;4000;6000",
        f"Вагон;2023;;\n;Jan;Feb;Mar\n{W};5000;4000;6000",
        f"Wagon,Run in Jan 2023,Run in Feb 2023,Run in Mar 2023,Run in Jan 2099\n{W},5000,4000,6000,0",
        xlsx({"1": [["Вагон", *(datetime(2023, month, 1) for month in (1, 2, 3))], [W, 5000, 4000, 6000]]}),
    ],
    ids=range(11),
)
def test_the_run_of_each_month_reads_the_same_in_rows_and_in_columns(content):
    loads_once(content)
    assert readings("date", "month_km") == MONTHS
    assert not Reading.objects.exclude(run_km=None).exists()


def test_runs_at_several_dates_or_at_the_ends_of_months_are_readings():
    loads_once(f"Вагон;Пробіг на 01.01.2022;Пробіг на 01.01.2023\n{W};900000;950000")
    loads_once(f"Вагон;01.2023;02.2023\n{W};955000;960000")
    days = [date(2022, 1, 1), date(2023, 1, 1), date(2023, 1, 31), date(2023, 2, 28)]
    assert readings("date", "run_km") == list(zip(days, [900000, 950000, 955000, 960000], strict=True))


def test_a_list_of_wagons_with_a_dated_run_gives_wagons_and_readings():
    reports = loads_once("Вагон;Модель;Дата побудови;Пробіг на 01.01.2023\n50000017;M;01.01.2020;150000")
    assert [(each.kind.name, each.created) for each in reports] == [("wagons", 1), ("readings", 1)]


def test_a_fault_in_a_column_of_periods_names_its_row_and_its_period():
    [error] = attempt(f"Вагон;01.2023;02.2023\n{W};5000;багато").errors
    assert (error.row, error.message[:9]) == (2, "02.2023: ")


JOURNAL = f"""
Вагон;Вид ремонту;Дата відчеплення;Дата закінчення;Код несправності;Вартість;Виконавець
{W};ТР-2;14.02.2023;18.02.2023;102;21000;A
{W};ДР;19.06.2023;30.06.2023;570;190000;B
{W};ТОВ-2;15.11.2023;17.11.2023;107;8000;A
{W};ТОД;01.12.2023;02.12.2023;;100;A
{W};ОТСТ;01.01.2024;01.03.2024;;;
{W};КРП;20.05.2024;14.06.2024;571;420000;C
{W};ИСКЛ;01.09.2024;;;;
"""


@pytest.mark.parametrize("kind", [None, CARDS])
def test_a_journal_is_split_into_cards_repairs_storage_and_write_offs(kind):
    loads_once(JOURNAL, kind=kind)
    assert cards("repair_type", "restoration_hours", "cost") == [("ТР-2", 96, 21000), ("ТОВ-2", 48, 8000)]
    repairs = PlannedRepair.objects.order_by("started_at").values_list("kind", "cost", "enterprise")
    assert list(repairs) == [("depot", 190000, "B"), ("maintenance", 100, "A"), ("overhaul", 420000, "C")]
    assert clock.day_of(IdlePeriod.objects.get().finished_at) == date(2024, 3, 1)
    assert Wagon.objects.get().retired_on == date(2024, 9, 1)


def test_current_repairs_in_a_file_of_repairs_become_cards():
    loads_once(f"Вагон;Вид;Початок;Кінець\n{W};ДР;01.02.2023;09.02.2023\n{W};ТР-1;01.04.2023;02.04.2023", kind=REPAIRS)
    assert (cards("repair_type", "restoration_hours"), PlannedRepair.objects.count()) == ([("ТР-1", 24)], 1)


def test_a_fault_in_one_part_of_a_journal_stores_no_part():
    before = everything()
    reports = attempt_all(JOURNAL.replace("190000", "x").replace(f"{W};ИСКЛ", "50000017;ИСКЛ"))
    assert sorted(fault for report in reports for fault in faults(report)) == [(3, "cost"), (8, "number")]
    assert everything() == before


def test_the_date_order_is_settled_for_the_whole_of_a_journal():
    loads_once(f"Wagon,Repair type,Failure date\n{W},TR-2,02/14/2023\n{W},depot,03/04/2023")
    assert clock.day_of(PlannedRepair.objects.get().started_at) == date(2023, 3, 4)


def test_coded_types_of_repair_are_pointed_out_and_can_be_explained():
    content = f"Вагон;Вид ремонту;Дата відчеплення\n{W};3;14.02.2023\n{W};1;19.06.2023"
    assert "3, 1" in notes(attempt(content, dry_run=True))["repair_types_unknown"]
    loads_once(content, values={"Вид ремонту": {"3": "current", "1": "depot"}})
    assert (cards("repair_type"), PlannedRepair.objects.get().kind) == (["3"], "depot")


def test_planned_repairs_with_one_date_do_not_stay_open_for_ever():
    content = f"Вагон;Вид ремонту;Дата\n{W};ДР;01.02.2020\n{W};КР;{clock.day_text(clock.today())}"
    [report] = loads_once(content)
    old, recent = PlannedRepair.objects.order_by("started_at")
    assert (old.finished_at, recent.finished_at) == (old.started_at, None)
    assert {"repairs_without_end", "stops_unfinished"} <= notes(report).keys()


def test_the_notices_give_the_dates_and_may_repeat_their_numbers():
    loads_once(
        "Вагон;№ ВУ-23М;Дата ВУ-23М;Дата початку ремонту;Час;№ ВУ-36;Дата ВУ-36М;Станція\n"
        f"{W};7;14.02.2023;16.02.2023;08:30;12;18.02.2023;A\n{W};7;13.02.2024;;;б/н;15.02.2024;B"
    )
    assert cards("document_no", "return_document_no", "restoration_hours") == [("7", "12", 96), ("7", "", 48)]
    assert clock.instant_text(cards("repair_started_at")[0]) == "16.02.2023 08:30"


@pytest.mark.parametrize(
    ("cell", "codes"),
    [
        ("102, 107", "102|107|"),
        ("102,107/219", "102|107|219"),
        ("102 107", "102|107|"),
        ("0111", "111||"),
        ("448 - brake", "448||"),
        ("102 тонкий гребінь, 107 вищербина, 150 мм", "102|107|"),
        ("тонкий гребінь (102)", "102||"),
        ("14, 95", "14|95|"),
        ("A-12/3", "A-12/3||"),
        ("007", "007||"),
    ],
)
def test_codes_are_read_from_one_cell(cell, codes):
    loads_once(f"Вагон;Дата відмови;Код\n{W};14.02.2023;{cell}")
    assert cards("fault_code", "fault_code_2", "fault_code_3") == [tuple(codes.split("|"))]


def test_codes_in_columns_drop_zeros_and_a_fourth_code_is_refused():
    loads_once(f"Вагон;Дата відмови;Код;Код;Код\n{W};14.02.2023;102;0107;0")
    assert cards("fault_code", "fault_code_2", "fault_code_3") == [("102", "107", "")]
    assert faults(attempt(f"Вагон;Дата відмови;Код\n{W};15.02.2023;102 107 219 540")) == [(2, "fault_code")]


def test_a_code_of_the_offices_list_keeps_its_leading_zero():
    FaultCode.objects.create(code="0111")
    loads_once(f"Вагон;Дата відмови;Код\n{W};14.02.2023;0111")
    assert cards("fault_code") == ["0111"]


@pytest.mark.parametrize("heading", ["Вид несправності", "Група несправності", "Причина неисправности", "Група причин"])
def test_words_show_that_a_column_holds_the_classes(heading):
    loads_once(f"Вагон;Дата відмови;{heading}\n{W};14.02.2023;експлуатаційна\n{W};15.02.2023;Повреждение")
    assert cards("fault_class", "cause_group") == [("operational", ""), ("damage", "")]


@pytest.mark.parametrize("heading", ["Група несправності", "Вид неисправности", "Fault type"])
def test_digits_under_a_railway_heading_are_asked_about(heading):
    content = f"Вагон;Дата відмови;{heading}\n{W};14.02.2023;2\n{W};15.02.2023;3"
    report = attempt(content, skip_bad_rows=True)
    assert (report.refused, list(report.questions[0].question.readings)) == (True, ["fault_class", "cause_group"])
    loads_once(content, columns={heading: "fault_class"})
    assert cards("fault_class") == ["operational", "damage"]


def test_values_that_are_explained_on_the_preview_are_remembered():
    content = f"Вагон;Вид рем.;Дата\n{W};0;01.02.2020\n{W};1.0;01.02.2022"
    column = attempt(content, dry_run=True).columns[1]
    assert column.values_asked
    answers = {value.control: meaning for value, meaning in zip(column.values, ["depot", "overhaul"], strict=True)}
    attempt(content, answers=answers, dry_run=True)
    assert not RememberedHeading.objects.exists()
    attempt(content, answers=answers)
    report = attempt(f"Вагон;Вид рем.;Дата\n{W};1;01.02.2023")
    assert "1 → overhaul" in notes(report)["values_remembered"]
    assert [each.kind for each in PlannedRepair.objects.order_by("id")] == ["depot", "overhaul", "overhaul"]


def test_a_second_code_that_most_rows_bear_is_asked_about():
    content = "Вагон;Дата відмови;Код;Код 2\n" + "\n".join(f"{W};{day}.01.2023;102;98" for day in range(1, 26))
    report = attempt(content, dry_run=True)
    assert ("likely_blank" in notes(report), report.is_asking) == (True, True)
    assert not attempt(content, values={"Код 2": {"98": ""}}).is_asking
    assert set(cards("fault_code_2")) == {""}


@pytest.mark.parametrize("values", ["[]", '{"a": "b"}', '{"a": {"b": 1}}', '{"a": {"b": "\\u0000"}}', "{"])
def test_the_api_refuses_malformed_values(api, values):
    answer = api.post("/api/v1/imports/", {"values": values}, format="multipart")
    assert (answer.status_code, list(answer.json())) == (400, ["values"])


@pytest.mark.parametrize("content", ["foo,model,bar\n1,A,2\n3,B,4", "wagon,model,foo,bar,baz\n7,M,1,2,3\n7,M,4,5,6"])
def test_a_file_is_not_taken_for_a_kind_on_so_few_headings(content):
    report = attempt(content)
    assert (report.kind, report.refused) == (None, True)
    assert "Choose the kind" in report.errors[0].message


def test_a_distance_is_not_silently_the_run():
    repairs = attempt(f"number;kind;started_at;distance\n{W};depot;2023-02-14;240")
    assert ("distance" in notes(repairs)["columns_ignored"], PlannedRepair.objects.get().run_km) == (True, None)
    assert "implausible_run" in notes(attempt(f"number;date;distance\n{W};2023-02-14;240", dry_run=True))


def test_the_preview_asks_whether_a_small_run_is_a_counter():
    content = f"Вагон;Дата;Пробіг, тис. км\n{W};14.02.2023;80"
    question = attempt(content, dry_run=True).questions[0].question
    assert not attempt(content, answers={question.control: next(iter(question.readings))}).is_asking
    assert readings("run_km", "run_since_repair_km") == [(None, 80000)]


@pytest.mark.parametrize("heading", ["Пробіг", "Пробіг після ремонту"])
def test_a_tenfold_run_is_pointed_out_against_the_file_and_the_stored_runs(heading):
    assert not notes(attempt(f"Вагон;Дата;{heading}\n{W};15.01.2023;301000\n{W};15.04.2023;318000"))
    report = attempt(f"Вагон;Дата відмови;{heading}\n{W};15.05.2023;325000\n{W};15.07.2023;3355000")
    assert "Row 3: The wagon would have run 3,030,000 km at 49,672 km a day." in notes(report)["implausible_run"]
