import pytest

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
