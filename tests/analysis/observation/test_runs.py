import pytest

from tests.records import codes, load


def test_run_is_linear_between_readings_placed_at_noon(wagon, study):
    assert study("indicators", to="2023-01-10")["run_km"] == pytest.approx(1000)


def test_run_is_never_extrapolated(wagon, study):
    assert study("indicators", **{"from": "2024-01-01", "to": "2024-12-31"})["run_km"] == pytest.approx(50)


def test_the_points_of_one_day_stand_in_rising_order(db, study):
    load(
        "number,model\nA,M",
        "number,date,run_km\nA,2023-05-01,700\nA,2023-05-01,500\nA,2023-06-01,950\nA,2023-06-01,900",
    )
    assert study("indicators")["run_km"] == 450
    assert [month["exposure"] for month in study("flow")["months"][3:7]] == pytest.approx(
        [0, 200 + 200 * 61 / 62, 50 + 200 / 62, 0]
    )


def test_a_card_with_no_run_takes_its_days_but_only_inside_the_known_span(wagon, study):
    load(f"number,detected_at\n{wagon},2023-01-11 03:00\n{wagon},2024-02-01")
    result = study("screening", to="2024-12-31")
    assert (result["n"], result["mean"], result["cards"]["counted"]) == (1, pytest.approx(101_050), 2)
    assert "cards_without_run" in codes(result)


def test_wagons_that_never_failed_count_like_all_others(wagon, study):
    load(
        f"number,detected_at\n{wagon},2023-06-01",
        "number,model,built_on\nB,M,2023-01-01",
        "number,date,run_km\nB,2023-12-31,63500",
    )
    assert study("indicators")["mtbf_km"]["value"] == pytest.approx(100_000)


def test_a_likely_slip_in_a_run_or_a_restoration_time_is_named(wagon, study):
    assert not {"implausible_run", "long_restoration"} & codes(study("indicators"))
    load(
        f"number,date,run_km\n{wagon},2024-03-01,1400000",
        f"number,detected_at,restoration_hours\n{wagon},2023-05-01,48000",
    )
    named = {note["code"] for note in study("indicators")["notes"] if wagon in note["message"]}
    assert named == {"implausible_run", "long_restoration"}


def test_missing_readings_are_said_to_overstate_the_flow(db, study):
    load("number,model,built_on\nA,M,2023-01-01\nB,M,2023-01-01", "number,detected_at,run_km\nA,2023-03-01,9000")
    assert {"no_later_reading", "wagons_without_run"} <= codes(study("indicators"))
    load("number,date,run_km\nA,2023-12-31,50000\nB,2023-12-31,50000")
    assert not {"no_later_reading", "wagons_without_run"} & codes(study("indicators"))
