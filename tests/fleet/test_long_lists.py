import pytest

from fleet import paging
from fleet.views import lists
from tests.records import load

CARDS = """
    number,detected_at,card_no,fault_code,component,symptoms
    A-1,2023-01-01,n1,,brake,Стукіт (ҐУЛ)
    B-2,2023-01-02,n2,102,,a.c [x] 50%
    B-2,2023-01-03,n3,,,abc ^\\d
"""


@pytest.fixture
def listed(api):
    load("number,model\nA-1,M\nB-2,M", "code,name,component\n102,thin flange,wheelset", CARDS)

    def ask(**query):
        answer = api.get("/api/v1/failure-cards/", query).json()
        return answer["count"], [card["card_no"] for card in answer["results"]]

    return ask


@pytest.mark.parametrize(
    ("text", "numbers"),
    {
        "сТУКІТ (ґул)": ["n1"],
        "ГАЛЬМ": ["n1"],
        "Wheel": ["n2"],
        "b-2": ["n3", "n2"],
        "A.C": ["n2"],
        "[X]": ["n2"],
        "^\\D": ["n3"],
        "%": ["n2"],
        "_": [],
        "ß": [],
    }.items(),
)
def test_a_search_takes_any_case_and_every_sign_as_itself(listed, text, numbers):
    assert listed(search=text) == (len(numbers), numbers)


def test_pages_keep_the_order_and_the_count_follows_every_write(listed):
    assert [listed(page_size=2, page=page) for page in (1, 2)] == [(3, ["n3", "n2"]), (3, ["n1"])]
    load("number,detected_at,card_no\nA-1,2023-01-04,n4")
    assert listed(page_size=2, page=2) == (4, ["n2", "n1"])


@pytest.mark.parametrize(
    ("query", "numbers", "total"),
    [
        ({}, ["n3", "n2"], None),
        ({"count": 1}, ["n3", "n2"], 3),
        ({"page": 2}, ["n1"], 3),
        ({"page": 7}, ["n1"], 3),
        ({"page": "9" * 30}, ["n1"], 3),
        ({"page": "first"}, ["n3", "n2"], 3),
        ({"search": "b-2"}, ["n3", "n2"], 2),
        ({"search": "nothing"}, [], 0),
    ],
)
def test_a_page_of_a_huge_table_shows_the_true_count_or_offers_it(listed, pages, monkeypatch, query, numbers, total):
    monkeypatch.setattr(paging, "MANY_RECORDS", -2)
    monkeypatch.setattr(lists, "PAGE_ROWS", 2)
    answer = pages.get("/records/failure-cards/", query)
    page = answer.context["page"]
    assert [card.card_no for card in page] == numbers
    assert ("Count them all" in answer.text) == (total is None)
    assert page.has_next() if total is None else page.paginator.count == total
