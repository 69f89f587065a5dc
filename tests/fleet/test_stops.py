"""Merging the cards of one stop, and adding the codes that the list lacks."""

from collections import defaultdict
from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from fleet import clock
from fleet.merging.stops import merge_stops, split_stops
from fleet.models import FailureCard, FaultCode, Wagon
from fleet.models.cards import STOP_FIELDS, stop_key
from tests.records import attempt, everything, load

PAGE = "/records/failure-cards/stops/"
CARDS = """number,detected_at,run_km,fault_code,fault_code_2,cost,labour_hours,restoration_hours,station
A,2023-05-01 08:00,1000,573,,100,2,4,
A,2023-05-01 10:00,1000,102,219,100,3,10,X
A,2023-05-01 10:00,1000,107,,100,,,Y
A,2023-05-01 11:00,1001,448,,,,,
B,2023-05-01 10:00,1000,102,,,,,
B,2023-05-01 10:00,1000,102,,,,,
B,2023-05-02 10:00,1000,102,,,,,"""


@pytest.fixture(autouse=True)
def cards(db):
    load("number,model\nA,M\nB,N", CARDS)


def test_a_stop_is_a_wagon_a_day_or_month_and_a_run():
    june = {"wagon": Wagon.objects.get(number="A"), "detected_at": clock.instant_of(date(2023, 6, 15))}
    month = june | {"detected_month": date(2023, 6, 1)}
    runs = [{}, {}, {"run_since_repair_km": 5}, {"loaded_km": 2, "empty_km": 3}, {"run_since_repair_km": 6}]
    FailureCard.objects.bulk_create(FailureCard(**when, **run) for when in (june, month) for run in runs)
    by_key = defaultdict(list)
    for pk, *values in FailureCard.objects.order_by("id").values_list("id", *STOP_FIELDS):
        by_key[stop_key(values)].append(pk)
    FailureCard.objects.create(**june, excluded_reason="a test")
    assert [len(stop) for stop in split_stops()] == [3, 2, 2, 2, 2]
    assert split_stops() == [ids for key, ids in by_key.items() if key and len(ids) > 1]


def test_the_merged_card_is_a_failure_with_every_code_and_the_whole_stop():
    assert merge_stops(split_stops()[:1], "engineer") == 2
    card = FailureCard.objects.get(wagon__number="A", run_km=1000)
    assert (card.codes, card.merged_codes) == (["102", "107", "573"], "102, 107, 573, 219")
    assert (card.cost, card.labour_hours, card.restoration_hours, card.station) == (100, 5, 12, "X")
    assert card.detected_text == "01.05.2023 08:00"


def test_the_same_file_does_not_bring_merged_cards_back_but_a_user_can(api):
    merge_stops(split_stops(), "engineer")
    merged = everything()
    assert (attempt(CARDS).unchanged, everything()) == (7, merged)
    assert attempt("number,detected_at,run_km,fault_code\nA,2023-05-01,1000,540").created == 1
    for deleted in api.get("/api/v1/failure-cards/deleted/").json()["results"]:
        assert api.post(f"/api/v1/failure-cards/{deleted['id']}/restore/").status_code == 200
    assert FailureCard.objects.count() == 8


def test_in_one_month_another_run_is_another_stop():
    def outcome(run, cost):
        report = attempt(f"number,detected_month,fault_code,run_since_repair_km,cost\nA,2023-08,102,{run},{cost}")
        return report.created, report.updated

    assert [outcome(100, 5), outcome(900, 5), outcome(100, 7)] == [(1, 0), (1, 0), (0, 1)]


def test_editing_a_merged_card_keeps_a_gathered_code_of_zero(api):
    load("number,detected_at,fault_code\nA,2023-08-01,95\nA,2023-08-01,0")
    merge_stops(split_stops(), "engineer")
    edited = api.patch(f"/api/v1/failure-cards/{FailureCard.objects.get(fault_code='95').pk}/", {"cost": 1})
    assert edited.json()["fault_code_2"] == "0"


def test_the_page_merges_one_group_or_all_that_it_showed(pages):
    shown = pages.get(PAGE).context
    pages.post(PAGE, {"merge": shown["stops"][1]["key"]})
    assert [len(stop) for stop in split_stops()] == [3]
    assert "have changed" in pages.post(PAGE, {"merge": shown["all_key"]}).text
    assert not pages.get(PAGE, {"model": "N"}).context["stops"]
    pages.post(f"{PAGE}?model=M", {"merge": pages.get(PAGE, {"model": "M"}).context["all_key"]})
    assert (split_stops(), FailureCard.objects.count()) == ([], 4)


def test_the_queries_of_a_merge_do_not_grow_with_the_groups():
    def queries():
        stops = split_stops()
        with CaptureQueriesContext(connection) as captured:
            merge_stops(stops, "engineer")
        return len(captured)

    few = queries()
    load("number,detected_at\n" + "".join(f"A,2022-01-{day:02}\n" * 2 for day in range(1, 30)))
    assert queries() == few


def test_missing_codes_are_proposed_by_their_first_digits_and_added_in_one_step(pages):
    rows = [f"A,2023-07-01,{code},157" for code in ("117", "205", "352", "404", "537", "572", "621", "912", "14")]
    load("number,detected_at,fault_code,fault_code_2\n" + "\n".join(rows))
    address, known = "/records/fault-codes/missing/", list(FaultCode.objects.values_list("id", flat=True))
    proposed = {f"code:{each.code}": each.proposal for each in pages.get(address).context["codes"]}
    for _twice in range(2):
        assert pages.post(address, proposed).status_code == 302
    added = {each.code: str(each.component or each.no_failure) for each in FaultCode.objects.exclude(id__in=known)}
    assert added == {
        "117": "wheelset",
        "157": "axle box",
        "205": "bogie",
        "352": "coupler",
        "404": "brake",
        "537": "body",
        "572": "True",
        "621": "frame",
    }
    assert [each.code for each in pages.get(address).context["codes"]] == ["14", "912"]
