import io
import re
from dataclasses import asdict
from datetime import date

import openpyxl
import pytest
from django.utils.html import strip_tags

from analysis.api import report_urls
from analysis.views import card_lists
from fleet.demo import storage, truth
from fleet.models import FailureCard
from tests.analysis.test_thin_data import FLEETS
from tests.records import load

PATHS = [f"/reports/{name}/" for name in ("model", "maker-cards", "misuse-cards", "cards")]


def book(answer):
    return openpyxl.load_workbook(io.BytesIO(answer.getvalue()))


def answers(page):
    return [" ".join(each.split()) for each in re.findall(r'(?s)<p class="answer">(.*?)</p>', page.text)]


def numbers(page):
    return [row["card"].card_no for row in page.context["rows"]]


@pytest.fixture
def claims(db):
    load(
        "model,maker,warranty_months\nM,Zeta <i>works</i>,36\nN,Old works,36",
        "number,model,maker,built_on\nA,M,,2022-01-01\nB,M,Beta,2001-01-01\nW3,N,,2001-01-01",
        "number,kind,started_at,finished_at,enterprise\nB,depot,2022-06-01,2022-06-10,Alpha",
        "code,cause_group\n777,misuse",
        """
        card_no,number,detected_at,cause_group,fault_code,cost,cause,excluded_reason
        1,A,2023-01-05,maker,,10,=1+1,
        2,B,2023-03-05,maker,,20,,
        3,B,2023-02-05,maker,,,,
        4,W3,2023-01-02,maker,,40,,
        5,A,2023-04-05,maker,,50,,typed twice
        6,A,2023-05-05,,777,60,,
        7,A,2023-06-05,,,70,,
        8,B,2024-01-05,misuse,,80,,
        """,
    )


def test_the_report_gives_each_studys_own_answer_and_warnings(pages):
    storage.load(150, truth.MODELS[:1], last_day=date(2025, 12, 31), planted=truth.PLANTED)
    scope = {"model": "SIM-G1", "from": "2020-01-01"}
    report = pages.get("/reports/model/", scope)
    own = [pages.get(f"/analysis/{each.study.name}/?{each.query}") for each, _values in report.context["sections"]]
    assert [page.context["study"].name for page in own][::9] == ["period", "overhaul"]
    assert answers(report) == [answers(page)[0] for page in own]
    warnings = {each for page in own for each in re.findall(r'notice warning">([^<]+?) *<', page.text)}
    assert warnings
    assert [each for each in warnings if report.text.count(each) != 1] == []
    assert "These records are simulated." in report.text
    sheets = book(pages.get("/reports/model/", scope | {"workbook": 1})).sheetnames
    assert {"Indicators", "Weak spots", "Comparison", "Overhaul run"} <= set(sheets)


def test_makers_cards_go_by_liable_party_and_date_and_each_party_gets_only_its_own(claims, pages):
    page = pages.get("/reports/maker-cards/")
    assert numbers(page) == ["3", "2", "1", "4"]
    sums = [(each.maker, each.cards, each.cost, each.without_cost) for each in page.context["found"].makers]
    assert sums == [("Alpha", 2, 20, 1), ("Zeta <i>works</i>", 1, 10, 0), (None, 1, 40, 0)]
    assert ("<i>" in page.text, "excluded are left out: 1" in page.text) == (False, True)
    assert numbers(pages.get("/reports/maker-cards/", {"without": "maker"})) == ["4"]
    [_headings, row] = book(pages.get("/reports/maker-cards/", {"maker": "zeta <i>works</i>", "workbook": 1})).active
    assert [cell.data_type for cell in row if cell.value == "=1+1"] == ["s"]


def test_misuse_cards_include_those_whose_fault_code_says_so(claims, pages):
    assert numbers(pages.get("/reports/misuse-cards/")) == ["6", "8"]
    assert numbers(pages.get("/reports/misuse-cards/", {"to": "31.12.2023"})) == ["6"]


def test_the_api_gives_the_same_lists(claims, pages, api, monkeypatch):
    for name, query in (("maker", {}), ("maker", {"maker": "alpha"}), ("misuse", {"to": "2023-12-31"})):
        path = f"/reports/{name}-cards/"
        found, page = api.get(f"/api/v1{path}", query).json(), pages.get(path, query)
        assert [card["card_no"] for card in found["cards"]] == numbers(page) != []
        assert found["total"] == asdict(page.context["found"].totals)
    found = api.get("/api/v1/reports/maker-cards/").json()
    assert [card["liable_party"] for card in found["cards"]] == ["Alpha", "Alpha", "Zeta <i>works</i>", None]
    assert ([each["cards"] for each in found["parties"]], found["excluded"]) == ([2, 1, 1], 1)
    monkeypatch.setattr(report_urls, "MOST_LISTED_CARDS", 3)
    assert "more than 3 cards" in api.get("/api/v1/reports/maker-cards/").json()["non_field_errors"][0]


def test_long_lists_are_paged_and_too_long_a_workbook_is_refused(claims, pages, monkeypatch):
    monkeypatch.setattr(card_lists, "PAGE_CARDS", 3)
    monkeypatch.setattr(card_lists, "MOST_WORKBOOK_CARDS", FailureCard.objects.count() - 2)
    assert "has cards 4–4 of 4" in pages.get("/reports/maker-cards/", {"page": 2}).text
    assert len(numbers(pages.get("/reports/maker-cards/", {"whole": 1}))) == 4
    refused = pages.get("/reports/cards/", {"workbook": 1})
    assert (refused.status_code, "at most 6 cards" in refused.text) == (400, True)


@pytest.mark.parametrize("path", PATHS)
def test_a_bad_date_or_model_is_named(claims, pages, path):
    refused = pages.get(path, {"from": "2023-02-01", "to": "2023-01-01", "workbook": 1})
    assert (refused.status_code, "cannot end before it starts" in refused.text) == (400, True)
    assert pages.get(path, {"model": "X"}).status_code == 404


@pytest.mark.slow
@pytest.mark.parametrize("name", ["nothing", "a model", "cards alone", "zeros", "always in repair"])
def test_thin_records_give_whole_reports(pages_as, name):
    for content in FLEETS[name]:
        load(content)
    pages = pages_as("viewer")
    for path in PATHS:
        page = pages.get(path)
        assert (page.status_code, pages.get(path, {"workbook": 1}).status_code) == (200, 200)
        assert not re.search(r"\b(None|nan|inf)\b", strip_tags(re.sub(r"(?s)<script.*?</script>", "", page.text)))


def test_a_card_dated_to_its_month_is_given_no_day_and_shows_its_counter(wagon, pages):
    load("number,model\nB,M", "number,detected_month,run_since_repair_km,card_no\nB,2023-02,51000,77")
    for path in ("/reports/cards/", "/analysis/cards/"):
        text = strip_tags(pages.get(path).text)
        assert ("02.2023" in text, "15.02.2023" in text, "51,000 since repair" in text) == (True, False, True)
    [_headings, row] = book(pages.get("/reports/cards/", {"workbook": 1})).active
    assert row[0].value == "02.2023"
