"""Which cards are alerts by themselves, and how they are acknowledged."""

import pytest

from fleet import alerts
from fleet.models import Acknowledgement, FailureCard, Office
from tests.records import load


def numbers(cards):
    return sorted(cards.values_list("card_no", flat=True))


def test_a_critical_code_counts_in_any_place_unless_the_card_is_excluded(wagon):
    load(
        "code,critical\n205,yes\n102,no",
        "number,detected_at,card_no,fault_code,fault_code_2,excluded_reason\n"
        f"{wagon},2023-03-01,first,205,,\n{wagon},2023-04-01,second,102,205,\n"
        f"{wagon},2023-05-01,plain,102,,\n{wagon},2023-06-01,excluded,205,,a mistake",
    )
    assert numbers(alerts.critical_cards()) == ["first", "second"]


def test_the_office_chooses_the_critical_consequences(wagon):
    load(
        "number,detected_at,card_no,consequences\n"
        f"{wagon},2023-03-01,a,Derailment\n{wagon},2023-04-01,b,СХІД З РЕЙОК\n{wagon},2023-05-01,c,Пожежа (вантаж)"
    )
    assert numbers(alerts.critical_cards()) == ["a", "b"]
    for phrases, found in ((" пожеж ,, (x", ["c"]), ("", [])):
        Office(id=1, critical_consequences=phrases).save()
        assert numbers(alerts.critical_cards()) == found


@pytest.mark.parametrize(
    ("text", "is_alert"),
    [
        ("No derailment", False),
        ("stopped, without derailing", False),
        ("Без сходження з рейок", False),
        ("no injuries, derailed", True),
        ("derailed no injuries", True),
        ("at Rivno derailed", True),
        ("no derailment at first, then derailed", True),
    ],
)
def test_only_a_denial_just_before_the_phrase_silences_it(wagon, text, is_alert):
    load(f'number,detected_at,consequences\n{wagon},2023-03-01,"{text}"')
    assert alerts.critical_cards().exists() == is_alert


def test_an_acknowledgement_needs_a_comment_and_notes_its_author(wagon, pages, api):
    load(f"number,detected_at,card_no,consequences\n{wagon},2023-03-01,a,derailed\n{wagon},2023-04-01,b,derailed")
    key = alerts.card_key(FailureCard.objects.get(card_no="a").id)
    assert pages.post("/records/acknowledgements/new/", {"alert": key}).status_code == 200
    assert pages.post("/records/acknowledgements/new/", {"alert": key, "comment": "Inquiry held"}).status_code == 302
    assert numbers(alerts.unacknowledged(alerts.critical_cards())) == ["b"]
    for state, expected in (("critical", ["b", "a"]), ("unacknowledged", ["b"])):
        cards = api.get("/api/v1/failure-cards/", {"state": state}).json()["results"]
        assert [each["card_no"] for each in cards] == expected
    stored = Acknowledgement.objects.get()
    assert stored.acknowledged_by
    assert stored.acknowledged_on
