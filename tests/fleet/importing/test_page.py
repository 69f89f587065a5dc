import html
import io
import re

import openpyxl
import pytest
from django.utils import translation

from fleet import kinds
from fleet.history.models import Action
from fleet.models import FailureCard, RememberedHeading
from tests.fleet.importing.books import xlsx
from tests.records import as_file, attempt, attempt_all, notes

W = "50000009"
ODD = f"Вагон;Дата відмови;Скільки проїхав;Вартість\n{W};14.05.2023;112,5;10"


def send(pages, content, address="/import/", **fields):
    file = as_file(content)
    file.name = "cards.csv"
    return pages.post(address, {"files": [file], **fields})


def control(answer, start):
    return html.unescape(re.findall(rf'data-control="({start}[^"]*)"', answer.text)[-1])


def test_the_preview_shows_each_columns_reading_and_stores_nothing(wagon, pages):
    text = send(pages, "Вагон;Дата відмови;Пробіг, тис. км;<i>Погода\n5000 0009;14 травня 23;112,5;<i>дощ").text
    for shown in ("run in thousands of km", "<samp>112,5</samp>", "<samp>112,500</samp>", "14.05.2023 12:00", "new: 1"):
        assert shown in text
    assert ("<i>" in text, "ignored: &lt;i&gt;Погода" in text, FailureCard.objects.exists()) == (False, True, False)


def test_a_remapped_column_is_remembered_once_stored_and_can_be_taken_back(wagon, pages):
    name = re.findall(r'data-control="(column[^"]*)"', send(pages, ODD).text)[2]
    send(pages, ODD, **{name: "run_km:thousand_km"})
    assert not RememberedHeading.objects.exists()
    send(pages, ODD, store="yes", **{name: "run_km:thousand_km"})
    assert Action.objects.latest("id").author == "admin"
    assert "Скільки проїхав → run in thousands" in notes(attempt(ODD.replace("14.05", "15.05")))["columns_remembered"]
    assert list(FailureCard.objects.values_list("run_km", flat=True)) == [112500, 112500]
    send(pages, ODD, store="yes", **{name: "ignore"})
    assert not RememberedHeading.objects.exists()


def test_a_table_with_no_known_heading_can_be_mapped_from_nothing(wagon, pages):
    content = f"Хто;Колись\n{W};14.05.2023"
    fields = {control(send(pages, content), "kind"): "cards"}
    names = re.findall(r'data-control="(column[^"]*)"', send(pages, content, **fields).text)
    send(pages, content, store="yes", **fields, **dict(zip(names, ["number", "detected_at"], strict=True)))
    assert (FailureCard.objects.count(), attempt(content).unchanged) == (1, 1)


def test_relsites_own_headings_are_not_remembered_otherwise(wagon, pages):
    content = f"number,detected_at,cost\n{W},2023-05-14,5"
    send(pages, content, store="yes", **{control(send(pages, content), "column"): "labour_hours"})
    assert (FailureCard.objects.get().labour_hours, RememberedHeading.objects.exists()) == (5, False)


def test_the_page_asks_what_a_column_cannot_settle(wagon, pages):
    content = f"number,detected_at\n{W},03/04/2023"
    answer = send(pages, content, store="yes")
    assert ("3 April 2023" in answer.text, "4 March 2023" in answer.text) == (True, True)
    send(pages, content, store="yes", **{control(answer, "order"): "mdy"})
    assert FailureCard.objects.get().detected_at.month == 3


def test_the_file_of_faults_loads_once_it_is_mended(wagon, pages):
    content = f"Журнал\n{ODD}\n{W};15.05.2023;112,6;=1+1"
    name = re.findall(r'data-control="(column[^"]*)"', send(pages, content).text)[2]
    answer = send(pages, content, "/import/faults/", **{name: "run_km:thousand_km"})
    book = openpyxl.load_workbook(io.BytesIO(answer.getvalue()))
    sheet = book.active
    assert [cell.value for cell in sheet[2]] == [
        "Вартість: “=1+1” is not a number.",
        4,
        W,
        "15.05.2023",
        "112,6",
        "=1+1",
    ]
    assert sheet["F2"].data_type == "s"
    sheet["F2"] = 2
    book.save(corrected := io.BytesIO())
    assert attempt(corrected.getvalue()).notes == []
    assert sorted(FailureCard.objects.values_list("run_km", "cost")) == [(112500, 10), (112600, 2)]


def test_the_file_of_faults_holds_the_sound_sheets_and_what_their_titles_said(db, pages):
    sheets = {
        "1": [["Вагон", "Модель"], [W, "M"]],
        "2": [["Відмови, тис. км"], ["Вагон", "Дата", "Пробіг"], [W, "14.05.2023", 112]],
        "3": [
            ["Вагон", "Вид ремонту", "Дата відчеплення", "Код"],
            [W, "ТР-2", "01.06.2023", 102],
            [W, "ДР", "31.06.2023"],
        ],
    }
    book = openpyxl.load_workbook(io.BytesIO(send(pages, xlsx(sheets), "/import/faults/").getvalue()))
    assert book.sheetnames == ["3", "1", "2"]
    book["3"]["E2"] = "30.06.2023"
    book.save(corrected := io.BytesIO())
    assert sum(report.created for report in attempt_all(corrected.getvalue())) == 4
    assert FailureCard.objects.filter(run_km=112000).exists()


def test_a_file_of_faults_that_lacks_sound_rows_says_so_when_it_is_loaded(wagon, pages, monkeypatch):
    monkeypatch.setattr("fleet.importing.tables.survey.MOST_ROWS_WHOLE", 1)
    content = f"number,detected_at\n{W},2023-05-14\n{W},2023-05-32"
    assert "store the rest first" in send(pages, content).text
    assert "corrections_partial" in notes(attempt(send(pages, content, "/import/faults/").getvalue()))


@pytest.mark.parametrize("fields", [{}, {"store": "yes"}])
def test_the_page_warns_of_a_sheet_that_is_not_loaded(db, pages, fields):
    book = xlsx({"A": [["Вагон", "Модель"], [W, "M"]], "Інше": [["Що", "Куди"], ["1", "2"]]})
    assert "no table that was recognised: Інше." in send(pages, book, **fields).text


def test_the_page_asks_what_coded_kinds_of_repair_mean(wagon, pages):
    content = f"Вагон;Вид ремонту;Дата\n{W};0;14.05.2023"
    answer = send(pages, content)
    assert ("what do these values mean" in answer.text, 'data-do="skip"' in answer.text) == (True, False)
    assert "new: 1" in send(pages, content, **{control(answer, "value:repairs:ви"): "depot"}).text


@pytest.mark.parametrize("language", ["en", "uk"])
def test_every_template_is_read_as_its_kind_with_all_of_its_columns(pages, language):
    for kind in kinds.KINDS:
        answer = pages.get(f"/import/templates/{kind.route}/", headers={"Accept-Language": language})
        with translation.override("en"):
            table, advice = attempt_all(answer.getvalue())
        assert (table.kind, table.errors, advice.passed_over) == (kind, [], True)
        assert [each.column for each in table.columns] == list(kind.fields)


def test_a_viewer_reaches_no_part_of_import(pages_as):
    pages = pages_as("viewer")
    answers = [pages.get(f"/import/{each}") for each in ("", "progress/", "templates/wagons/")]
    assert {each.status_code for each in [*answers, send(pages, ODD, "/import/faults/")]} == {403}


@pytest.mark.parametrize("columns", ["[1]", "{", '{"a": "costs"}', '{"a": 1}'])
def test_the_api_refuses_a_mapping_that_it_cannot_use(api, columns):
    answer = api.post("/api/v1/imports/", {"file": as_file(ODD), "columns": columns})
    assert (answer.status_code, list(answer.json())) == (400, ["columns"])


def test_the_api_takes_a_mapping_for_one_import(wagon, api):
    columns = '{"Скільки проїхав": "run_km:thousand_km", "#D": "ignore"}'
    answer = api.post("/api/v1/imports/", {"file": as_file(ODD), "columns": columns}).json()
    assert FailureCard.objects.values_list("run_km", "cost").get() == (112500, None)
    assert (answer["id"], RememberedHeading.objects.exists()) == (Action.objects.latest("id").id, False)
