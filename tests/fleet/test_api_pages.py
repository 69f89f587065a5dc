"""Following `next` while others write."""

import pytest
from rest_framework.request import Request
from rest_framework.test import APIRequestFactory

from fleet.api.pages import Pages
from fleet.models import FailureCard
from tests.records import load

CARDS = "/api/v1/failure-cards/"


@pytest.fixture
def cards(wagon):
    """Twelve cards, three to a moment. A third of them have no cost."""
    rows = (f"{wagon},2023-05-0{1 + index // 3} 10:00,C{index},{index % 3 or ''}" for index in range(12))
    load("number,detected_at,card_no,cost\n" + "\n".join(rows))


def walk(api, address, meanwhile):
    seen = []
    while address:
        page = api.get(address).json()
        seen += page["results"]
        meanwhile(page["results"])
        address = page["next"]
    return [each["id"] for each in seen]


def test_next_repeats_no_card_while_newer_ones_are_added(api, cards, wagon):
    before = [card["id"] for card in api.get(CARDS).json()["results"]]
    days = iter(range(1, 30))

    def add(_page):
        assert api.post(CARDS, {"number": wagon, "detected_at": f"2023-06-{next(days):02}"}).status_code == 201

    assert walk(api, f"{CARDS}?page_size=5", add) == before


def test_next_skips_no_card_while_those_that_were_read_are_deleted(api, cards):
    before = [card["id"] for card in api.get(CARDS).json()["results"]]

    def delete(page):
        FailureCard.objects.filter(id__in=[card["id"] for card in page]).delete()

    assert walk(api, f"{CARDS}?page_size=2", delete) == before


def test_the_list_of_deleted_cards_is_as_stable(api, cards):
    FailureCard.objects.all().delete()
    before = [each["id"] for each in api.get(f"{CARDS}deleted/").json()["results"]]
    added = iter(range(1, 30))

    def delete_another(_page):
        card = api.post(CARDS, {"number": "50000009", "detected_at": f"2023-06-{next(added):02}"}).json()
        assert api.delete(f"{CARDS}{card['id']}/").status_code == 204

    assert (len(before), walk(api, f"{CARDS}deleted/?page_size=5", delete_another)) == (12, before)


@pytest.mark.parametrize("ordering", [("cost",), ("-cost",), ("cost", "-detected_at", "-id")], ids=str)
def test_blanks_and_ties_in_the_ordering_are_walked_once(cards, ordering):
    records, seen, address = FailureCard.objects.order_by(*ordering), [], "/?page_size=1"
    while address:
        pages = Pages()
        seen += pages.paginate_queryset(records, Request(APIRequestFactory().get(address)))
        address = pages.get_next_link()
    assert seen == list(records.order_by(*ordering, "id"))


def test_page_count_and_previous_work_as_plain_numbers(api, cards):
    first, second, third = (api.get(CARDS, {"page_size": 5, "page": number}).json() for number in (1, 2, 3))
    followed = api.get(first["next"]).json()
    assert (followed, first["previous"], third["next"], followed["count"]) == (second, None, None, 12)
    assert api.get(followed["previous"]).json() == first
    assert api.get(first["next"].replace("page=2", "page=3")).json() == third
    assert api.get(CARDS, {"page": 2}).status_code == 404


def test_a_cursor_that_is_garbled_or_of_another_list_is_refused(api, cards):
    link = api.get(CARDS, {"page_size": 5}).json()["next"]
    for wrong in (link.replace("after=", "after=x"), link.replace("failure-cards", "wagons")):
        answer = api.get(wrong)
        assert (answer.status_code, list(answer.json())) == (400, ["after"])
