import pytest

from fleet import clock
from fleet.models import FaultCode, Office
from tests.records import codes, load


@pytest.mark.parametrize(
    ("query", "count"),
    [
        ({}, 2),
        ({"purpose": "maintenance"}, 5),
        ({"purpose": "all"}, 8),
        ({"component": "КОЛІСНА ПАРА"}, 1),
    ],
)
def test_each_purpose_counts_its_cards(wagon, study, query, count):
    rows = [
        ",,,,,",
        "102,,,,,",
        ",maker,,,,",
        ",,yes,,,",
        ",,,yes,,",
        ",misuse,,,,",
        ",,,,yes,",
        "573,,,,,",
        ",,,,,a test",
    ]
    heading = "number,detected_at,fault_code,cause_group,dependent,repeat,damage,excluded_reason"
    load("\n".join([heading, *(f"{wagon},2023-0{month}-01,{row}" for month, row in enumerate(rows, 1))]))
    assert study("indicators", **query)["cards"] == {"counted": count, "total": 9}


def test_a_code_imported_after_its_cards_still_classes_them(wagon, study):
    load(f"number,detected_at,fault_code\n{wagon},2023-05-01,900")
    assert study("indicators")["failures"] == 1
    FaultCode.objects.create(code="900", cause_group="misuse")
    assert study("indicators")["failures"] == 0


def test_a_window_is_cut_to_the_wagons_service(db, study):
    load(
        "number,model,built_on,observed_from,retired_on\nA,M,2010-01-01,2023-06-01,2023-06-10\nB,M,2024-01-01,,",
        "number,detected_at\nA,2023-05-31 23:59\nA,2023-06-01 00:00\nA,2023-06-10 23:59",
    )
    result = study("indicators")
    assert (result["wagons"], result["hours"]["calendar"], result["failures"]) == (1, 240, 2)


def test_the_period_defaults_to_the_records_start_or_the_earliest_cards_month(wagon, study):
    load(f"number,detected_at\n{wagon},2023-05-17")
    unasked = {"from": None, "to": None}
    result = study("indicators", **unasked)
    assert (result["selection"]["from"], result["selection"]["to"]) == ("2023-05-01", "2024-01-01")
    assert "start_assumed" in codes(result)
    Office(id=1, records_start="2023-02-03").save()
    result = study("indicators", **unasked)
    assert (result["selection"]["from"], "start_assumed" in codes(result)) == ("2023-02-03", False)


def test_days_to_come_are_not_counted_as_work(wagon, study):
    result = study("indicators", to="2999-01-01")
    assert (result["selection"]["to"], "period_cut" in codes(result)) == (clock.today().isoformat(), True)


@pytest.mark.parametrize(
    ("younger", "expected"), [("", {"silent_end"}), ("B,2023-06-01", {"silent_start", "silent_end"})]
)
def test_years_with_no_cards_are_pointed_out_unless_the_wagons_were_too_young_to_fail(wagon, study, younger, expected):
    rows = [f"{wagon},2023-{month:02}-{day}" for month in range(1, 13) for day in (10, 20)]
    load("number,model,built_on\nB,M,2023-05-01", "\n".join(["number,detected_at", *rows, younger]))
    silences = {"silent_start", "silent_end"}
    assert not silences & codes(study("indicators"))
    assert silences & codes(study("indicators", **{"from": "2010-01-01", "to": "2025-01-01"})) == expected
