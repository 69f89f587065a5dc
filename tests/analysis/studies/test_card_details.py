"""What the rest of a card gives: its classes, its further codes, the phases of its repair; and the blank card."""

import html
import re

import pytest

from fleet.models import Component
from tests.records import codes, load


@pytest.fixture
def cards(wagon):
    load(f"""
        number,detected_at,fault_code,fault_code_2,fault_code_3,onset,cost
        {wagon},2023-02-01,102,999,102,gradual,10
        {wagon},2023-03-01,999,,,gradual,30
        {wagon},2023-04-01,,,888,sudden,60
        {wagon},2023-05-01,,,,,
    """)


def rows(spots):
    return [(spot["name"], spot["failures"], spot["share"], spot["cost"], spot["cost_share"]) for spot in spots]


def test_a_card_counts_once_under_each_of_its_codes(cards, study):
    found = study("weak-spots")
    assert rows(found["fault_codes"]) == [
        ("999", 2, 0.5, 40, 0.4),
        ("102", 1, 0.25, 10, 0.1),
        ("888", 1, 0.25, 60, 0.6),
    ]
    assert (found["failures"], found["no_fault_code"]["failures"], found["classes"]) == (4, 1, [])
    assert "several_codes" in codes(found)


def test_weak_spots_break_down_by_a_class(cards, study):
    found = study("weak-spots", by_class="onset")
    assert rows(found["classes"]) == [("gradual", 2, 0.5, 40, 0.4), ("sudden", 1, 0.25, 60, 0.6)]
    assert (found["no_class"]["failures"], "few_classed" in codes(found)) == (1, False)
    assert "few_classed" in codes(study("weak-spots", by_class="extent"))


def test_the_fault_class_comes_from_the_card_or_its_code(cards, wagon, study):
    load("fault_code,fault_class\n999,damage", f"number,detected_at,fault_class\n{wagon},2023-06-01,operational")
    found = {spot["name"]: spot["failures"] for spot in study("weak-spots", by_class="fault_class")["classes"]}
    assert found["damage"] == 1
    assert found["operational"] >= 1


def test_every_count_opens_just_its_cards(cards, pages):
    links = re.findall(
        r'<a href="(/reports/cards/[^"]*)">\s*(\d+)</a>', pages.get("/analysis/weak-spots/?by_class=onset").text
    )
    assert sum("by_class=onset" in link for link, _count in links) == 3
    for link, count in links:
        assert pages.get(html.unescape(link)).context["found"].totals.cards == int(count), link


def test_restoration_time_divides_into_waiting_and_repair(wagon, study):
    load(f"""
        number,detected_at,repair_started_at,restoration_hours,in_repair
        {wagon},2023-02-01 08:00,2023-02-01 18:00,12,
        {wagon},2023-03-01 08:00,2023-03-02 14:00,36,
        {wagon},2023-04-01 08:00,,5,
        {wagon},2023-12-30 08:00,,100,
        {wagon},2023-12-31 08:00,2023-12-31 09:00,,yes
    """)
    found = study("indicators", **{"from": "2023-01-01", "to": "2023-12-31"})["restorations"]
    phases = (found["phased_cards"], found["waiting_hours"]["value"], found["repair_hours"]["value"])
    assert (phases, found["waiting_share"]) == ((2, 20, 4), pytest.approx(40 / 48))
    assert (found["finished"], found["flow"]["value"]) == (3, pytest.approx(3, rel=1e-3))


def test_the_blank_card_offers_the_offices_components_and_the_classes(pages):
    Component.objects.create(name="<hatch>")
    text = pages.get("/records/failure-cards/blank/").text
    assert all(f'<span class="tick">{each}</span>' in text for each in ("&lt;hatch&gt;", "sudden", "an inspection"))


def test_with_no_restoration_time_neither_restorations_nor_the_hours_of_work_are_shown(wagon, study, pages):
    load(f"number,detected_at\n{wagon},2023-02-01")
    found = study("indicators")["restorations"]
    assert (found["finished"], found["flow"]) == (None, None)
    text = pages.get("/analysis/indicators/?from=2023-01-01&to=2023-12-31").text
    assert text.count(">not known</td>") == 2
    assert "those finished in the period" not in text
