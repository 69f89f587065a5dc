"""The study of wheel wear, the wagon's chart and the wheels' part in the watch list."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from django.db.models import F

from fleet.demo import storage, truth
from fleet.models import Office, Wagon, WagonModel, WheelMeasurement
from tests.records import codes, load

LAST_DAY = date(2025, 12, 31)
PERIOD = {"from": "2023-01-01", "to": "2023-07-19"}
WHOLE = {"model": None, "from": "2024-01-01", "to": LAST_DAY}
FIRST_FLANGES = {"A": 27.0, "B": 26.2, "C": 31.0}


@pytest.fixture
def by_hand(db):
    """Each wagon runs 200 km a day, and every flange loses 0.25 mm in 10,000 km. The right ones start at 32 mm."""
    rows = [
        f"{number},{date(2023, 1, 1) + timedelta(day)},{km + 200 * day},{first - day / 200},{32 - day / 200},50"
        for (number, first), km in zip(FIRST_FLANGES.items(), (60_000, 60_000, 100_000), strict=True)
        for day in (0, 50, 100, 150)
    ]
    load(
        "number,model,built_on\nA,M,2020-01-01\nB,M,2020-01-01\nC,M,2020-01-01\nD,M,2020-01-01",
        "\n".join(["number,date,run_since_repair_km,flange_2l,flange_2r,rim_2l", *rows]),
    )
    WagonModel.objects.update(depot_norm_km=160_000)


def test_wheels_worked_out_by_hand(by_hand, study):
    Office(id=1, flange_limit_mm=25.5).save()
    result = study("wheel-wear", **PERIOD, days=120)
    assert result["flange_mm_per_10000_km"]["value"] == pytest.approx(0.25, abs=1e-3)
    assert [result[name] for name in ("in_service", "measured_wagons", "at_limit", "reaching", "preventable")] == [
        4,
        3,
        1,
        1,
        1,
    ]
    b, a, c = result["wagons"]
    assert (b["number"], b["at_limit"], b["km_left"]["value"]) == ("B", True, 0)
    assert (a["number"], a["axle"], a["side"], a["dimension"], a["measured_on"]) == (
        "A",
        2,
        "left",
        "flange",
        "2023-05-31",
    )
    assert a["thickness_mm"]["value"] == pytest.approx(27 - 199.5 / 200, abs=0.005)
    assert a["km_left"]["value"] == pytest.approx(20_100, abs=100)
    assert a["km_left"]["lower"] < 20_000 < a["km_left"]["upper"]
    assert a["earliest_on"] < a["reaches_on"] == "2023-10-28" < a["latest_on"]
    assert (a["repair_due_on"], a["before_repair"], c["before_repair"]) == ("2024-05-15", True, False)
    assert [(each["number"], each["axle"], each["side"]) for each in result["one_sided"]] == [
        ("B", 2, "left"),
        ("A", 2, "left"),
    ]
    months = {each["month"]: each["wheelsets"] for each in result["months"]}
    assert (sum(months.values()), max(months, key=months.get)) == (pytest.approx(1, abs=0.01), "2023-10-01")
    assert [each["number"] for each in study("wheel-wear", **PERIOD, listed="ahead")["wagons"]] == ["A", "C"]


def test_a_measurement_with_a_run_is_a_reading(by_hand, study):
    load("number,detected_at\nA,2023-02-01")
    assert study("indicators", **PERIOD, run="measured")["mtbf_km"]["value"] == pytest.approx(3 * 30_000)


def test_data_quality_links_a_fallen_counter_to_its_measurement(by_hand, study):
    load("number,date,run_since_repair_km,flange_2l\nC,2023-06-10,900,32")
    links = [(each["record"]["route"], each["record"]["id"]) for each in study("data-quality", **PERIOD)["items"]]
    assert ("wheel-measurements", WheelMeasurement.objects.latest("id").id) in links


@pytest.mark.parametrize(
    ("record", "known"),
    [
        ("number,kind,started_at,finished_at\nB,depot,2023-06-10,2023-06-15", False),
        ("number,kind,started_at\nB,depot,2023-07-10", False),
        ("number,kind,started_at,finished_at\nB,maintenance,2023-06-10,2023-06-11", True),
        ("number,detected_at,component\nB,2023-06-10,wheelset", False),
        ("number,detected_at\nB,2023-06-10", False),
        ("number,detected_at,component\nB,2023-06-10,brake", True),
        ("number,detected_at,component\nB,2023-05-10,wheelset", True),
    ],
)
def test_a_wagon_whose_wheels_may_have_been_changed_since_is_left_out(by_hand, study, record, known):
    load(record)
    result = study("wheel-wear", **PERIOD)
    assert ("B" in [each["number"] for each in result["wagons"]], "wheels_outdated" in codes(result)) == (
        known,
        not known,
    )


def test_one_hand_measurement_shows_a_wheel_at_its_limit_and_no_forecast(study, pages):
    load("number,model\nA,M\nB,M", "number,date,flange_1l,rim_3r\nA,2023-05-01,28,23\nB,2023-05-01,27,60")
    result = study("wheel-wear")
    first, second = result["wagons"]
    assert (first["dimension"], first["axle"], first["at_limit"]) == ("rim", 3, True)
    assert (second["km_left"], second["reaches_on"], second["before_repair"]) == (None, None, None)
    assert (result["flange_mm_per_10000_km"], result["months"], "no_wear_rate" in codes(result)) == (None, [], True)
    assert "Flanges of axle 1" in pages.get(f"/wagons/{first['wagon']}/").text


def test_a_wagon_may_have_more_than_four_axles(by_hand, study):
    load("number,date,flange_6r\nD,2023-07-01,24")
    first = study("wheel-wear", **PERIOD)["wagons"][0]
    assert (first["number"], first["axle"], first["side"]) == ("D", 6, "right")


def test_with_no_measurement_the_study_asks_for_some(wagon, study):
    assert "no_wheels" in codes(study("wheel-wear", model=None))


@pytest.fixture
def simulated(db):
    storage.load(300, [replace(truth.COUNTER_MODEL, share=1)], last_day=LAST_DAY)


def test_the_demo_s_wheels_are_forecast_and_a_fast_axle_is_named(simulated, study, pages):
    result = study("wheel-wear", **WHOLE)
    check = result["check"]
    assert result["flange_mm_per_10000_km"]["value"] == pytest.approx(1e4 * truth.FLANGE_MM_PER_KM, rel=0.15)
    assert check["error_mm"] < 0.8 * check["last_measurement_error_mm"]
    assert 0.85 < check["coverage"] < 0.96
    assert [each for each in result["groups"] if each["standing"] and each["by"] != "enterprise"] == []

    listed = study("wheel-wear", listed="ahead", model=None, to=None, **{"from": None})["wagons"][0]
    drawn = pages.get(f"/wagons/{listed['wagon']}/").context["wheels"]
    assert (drawn.worst.reaches_on.isoformat(), len(drawn.axles)) == (listed["reaches_on"], 4)

    WheelMeasurement.objects.update(
        **{f"flange_3{side}": F(f"flange_3{side}") - F("run_since_repair_km") * 2e-5 for side in "lr"}
    )
    groups = study("wheel-wear", **WHOLE)["groups"]
    assert [each["name"] for each in groups if each["standing"] == "faster" and each["by"] == "axle"] == ["3"]


@pytest.mark.slow
def test_the_watch_list_uses_wheels_that_foretell_failures_and_no_others(simulated, study):
    query = WHOLE | {"cycle": "planned", "horizon": 30}
    result = study("watch-list", **query)
    assert result["flange_risk"]["factor_per_mm"] > 1.5
    assert result["wagons"][0]["reason"] == "wheels"
    assert result["wagons"][0]["flange_mm"] < result["flange_risk"]["knee_mm"]
    fleet, measured = result["backtest"]["wheel_gains"]
    assert measured["caught_share"] > measured["caught_without_share"]
    assert fleet["gain"]["value"] > 0

    day = date(2025, 10, 31)
    before = study("watch-list", **query | {"to": day})["wagons"]
    WheelMeasurement.objects.filter(date__gt=day).update(flange_1l=16)
    assert study("watch-list", **query | {"to": day})["wagons"] == before

    # Each wagon's wheels become the same at every measurement, and unrelated to its failures.
    random, flanges = np.random.default_rng(1), [f"flange_{axle}{side}" for axle in range(1, 5) for side in "lr"]
    for wagon in Wagon.objects.all():
        wagon.wheelmeasurement_set.update(**dict.fromkeys(flanges, random.uniform(25, 32)))
    unrelated = study("watch-list", **query)
    assert (unrelated["flange_risk"], "wheels_not_used" in codes(unrelated)) == (None, True)
    assert "wheels" not in {each["reason"] for each in unrelated["wagons"]}
