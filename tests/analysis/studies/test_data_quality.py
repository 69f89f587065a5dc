import re

import pytest

from fleet.models import FailureCard
from tests.records import load

CARDS = "number,detected_at,card_no,fault_code,component,restoration_hours,cost,in_repair,repeat,damage\n"


@pytest.fixture
def found(study):
    def ask(flaw, **query):
        result = study("data-quality", **query)
        items = [item for item in result["items"] if item["flaw"] == flaw]
        [check] = [each for each in result["checks"] if each["flaw"] == flaw]
        assert check["count"] == len(items)
        return items

    return ask


def card_numbers(items, side="record"):
    return [FailureCard.objects.get(pk=item[side]["id"]).card_no for item in items]


def test_sound_records_give_no_findings(wagon, study, pages):
    load(f"{CARDS}{wagon},2023-05-01,a,,brake,5,10,,,")
    assert study("data-quality")["found"] == 0
    assert "nothing to correct" in pages.get("/analysis/data-quality/").text


def test_a_wagon_is_unread_by_the_end_of_its_own_window(wagon, found):
    load(
        "number,model,built_on,retired_on\nold,M,2020-01-01,\nnever,M,,\nnew,M,2023-11-01,\n"
        "retired,M,2020-01-01,2023-02-01\ngone,M,2020-01-01,2022-01-01",
        "number,date,run_km\nold,2023-06-30,1000\nretired,2023-01-15,1000",
        "number,detected_at,run_km\nold,2023-12-01,2000",
    )
    assert [(each["number"], each["days"]) for each in found("no_recent_reading")] == [("never", None), ("old", 184)]
    assert len(found("no_recent_reading", reading_days=184)) == 1
    assert [each["number"] for each in found("no_build_date")] == ["never"]


def test_an_implausible_run_names_both_records(wagon, found, api):
    load(f"number,detected_at,run_km\n{wagon},2023-01-09,129950")
    [item] = found("implausible_run")
    ends = [api.get("/api/v1/{route}/{id}/".format(**item[side])).json()["run_km"] for side in ("other", "record")]
    assert (ends, item["daily_km"], item["record"]["day"]) == ([99950, 129950], 3000, "2023-01-09")
    assert found("implausible_run", daily_km=3000) == []


def test_duplicates_share_a_wagon_a_component_and_a_day_or_two_and_differ_in_no_code(wagon, found):
    rows = [
        *("2023-02-01 08:00,a,901,brake,,,,,", "2023-02-01 09:00,between,902,brake,,,,,"),
        *("2023-02-02 23:00,a2,901,brake,,,,,", "2023-02-04,later,901,brake,,,,,", "2023-02-01,other,901,bogie,,,,,"),
        *("2023-03-01,b,,,,,,,", "2023-03-01,b2,903,,,,,,", "2023-03-01,repeat,,,,,,yes,"),
    ]
    load("number,model\nB,M", CARDS + "".join(f"{wagon},{row}\n" for row in rows) + "B,2023-03-01,B,,,,,,,")
    items = found("likely_duplicate")
    assert (card_numbers(items), card_numbers(items, "other")) == (["b2", "a2"], ["b", "a"])
    FailureCard.objects.filter(card_no="b").update(excluded_reason="twice")
    assert card_numbers(found("likely_duplicate")) == ["a2"]


def test_what_has_no_end_is_listed_if_it_is_long_or_the_wagon_ran_on(wagon, found):
    load(
        "number,model\nB,M",
        f"number,date,run_km\n{wagon},2023-12-25,135000",
        f"{CARDS}B,2023-10-01,long,,,,,yes,,\nB,2023-12-20,fresh,,,,,yes,,\n{wagon},2023-12-20,ran,,,,,yes,,",
        "number,kind,started_at,finished_at\nB,depot,2023-01-01,\nB,depot,2024-01-01,",
        f"number,started_at,reason\nB,2020-01-01,reserve\n{wagon},2023-12-21,forgotten",
    )
    items = found("long_in_repair")
    assert (card_numbers(items), [each["days"] for each in items]) == (["long", "ran"], [91, 11])
    stops = [(each["record"]["route"], each["number"], each["days"]) for each in found("stop_left_open")]
    assert stops == [("planned-repairs", "B", 364), ("idle-periods", wagon, 10)]


def test_blanks_are_listed_only_where_a_value_is_due(wagon, found):
    rows = [
        "05-01,blank,,brake,,,,,",
        "06-01,open,,brake,,,yes,,",
        "07-01,damage,,,,0,,,yes",
        "08-01,slow,,brake,9600,1,,,",
    ]
    load(
        "number,model\nB,M",
        CARDS + "".join(f"{wagon},2023-{row}\n" for row in rows) + "B,2023-01-01,lost,,brake,1,1,,,",
        "number,kind,started_at,finished_at\nB,overhaul,2021-01-01,2021-02-01\nB,maintenance,2023-03-01,2023-03-02",
    )
    flaws = ("no_restoration_time", "no_card_cost", "no_component", "long_restoration", "no_card_run")
    assert [card_numbers(found(flaw)) for flaw in flaws] == [["blank"], ["blank"], ["damage"], ["slow"], ["lost"]]
    assert [each["record"]["day"] for each in found("no_repair_cost")] == ["2021-01-01"]
    assert found("no_restoration_time")[0]["affects"] == ["mttr", "coefficients", "weak_spots"]


def test_a_long_list_is_cut_and_says_so_and_its_links_open(wagon, pages):
    load("number,detected_at\n" + f"{wagon},2023-05-01\n" * 5)
    text = pages.get("/analysis/data-quality/", {"limit": 2}).text
    assert "The first 2 of 5" in text
    links = set(re.findall(r'href="(/records/failure-cards/\d+/[^"]*)"', text))
    assert {pages.get(link).status_code for link in links} == {200}
