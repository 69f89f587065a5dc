from datetime import date

import pytest

from fleet import clock
from fleet.demo import storage, truth
from tests.records import codes, load


@pytest.fixture
def fleet(db):
    """At the end of 2023 A has 95,450 km and runs 100 a day; B is overdue; C was overhauled; D has no reading."""
    load(
        "model,overhaul_norm_km,service_life_years\nM,100000,6",
        "number,model,built_on\nA,M,2021-01-01\nB,M,2020-01-01\nC,M,2020-01-01\nD,M,2020-01-01\nE,M,2020-01-01",
        """
        number,date,run_km
        A,2022-06-30,40500
        A,2023-06-30,77000
        B,2023-12-31,160000
        C,2022-12-31,100000
        C,2023-12-31,246000
        E,2022-12-31,5000
        E,2023-12-31,5000
        """,
        "number,kind,started_at,finished_at,run_km,cost\nC,overhaul,2023-12-01,2023-12-05,234000,500",
    )


def test_wagons_come_due_at_their_own_daily_run(fleet, study):
    result = study("overhaul-plan")
    assert [(each["number"], each["due_on"]) for each in result["wagons"]] == [
        ("A", "2024-02-15"),
        ("C", "2024-08-07"),
        ("C", "2025-04-14"),
        ("C", "2025-12-20"),
    ]
    # C runs 400 km a day, and so comes due again every 250 days.
    assert [each["month"] for each in result["months"] if each["overhauls"]] == [
        "2024-02-01",
        "2024-08-01",
        "2025-04-01",
        "2025-12-01",
    ]
    assert result["plan"] == result["norm"] == {"overhauls": 4, "budget": 2000, "overdue": 1, "overdue_budget": 500}
    assert [(each["number"], each["past_norm"]) for each in result["overdue"]] == [("B", True)]
    assert (result["until"], result["unplanned_wagons"], result["saving_per_year"]) == ("2025-12-31", 1, None)
    assert {"planned_at_norm", "no_present_age", "never_overhauled"} <= codes(result)


def test_a_typed_run_is_planned_beside_the_norm_and_a_month_lists_its_own(fleet, study):
    result = study("overhaul-plan", interval_km=170_000, overhaul_cost=7, month=3)
    assert (result["plan"], result["norm"]["overhauls"]) == (
        {"overhauls": 2, "budget": 14, "overdue": 0, "overdue_budget": 0},
        4,
    )
    assert [each["number"] for each in result["wagons"]] == ["B"]


def test_a_month_lists_as_many_overhauls_as_it_counts(fleet, study):
    months = study("overhaul-plan", interval_km=9000)["months"]
    for each in (months[0], months[7], months[23]):
        listed = study("overhaul-plan", interval_km=9000, month=each["place"])
        assert len(listed["wagons"]) == listed["due_wagons"] == each["overhauls"] > 0


def test_only_the_norm_makes_a_wagon_overdue(fleet, study):
    result = study("overhaul-plan", interval_km=90_000)
    assert [each["number"] for each in result["overdue"]] == ["B"]
    assert (result["wagons"][0]["number"], result["wagons"][0]["due_on"]) == ("A", "2024-01-01")


def test_no_overhaul_is_planned_past_the_end_of_service(fleet, study):
    load("number,model,service_ends_on\nB,M,2023-12-31\nC,M,2025-01-01")
    result = study("overhaul-plan")
    assert result["plan"] == {"overhauls": 2, "budget": 1000, "overdue": 0, "overdue_budget": 0}


def test_a_wagon_in_the_shop_is_not_overdue(fleet, study):
    load("number,kind,started_at\nB,overhaul,2023-12-30")
    assert study("overhaul-plan")["overdue"] == []


def test_a_model_with_no_cost_leaves_no_total_budget_and_one_with_no_norm_no_plan(fleet, study):
    load(
        "model,overhaul_norm_km\nN,100000\nO,",
        "number,model,built_on\nF,N,2023-01-01\nG,O,2023-01-01",
        "number,date,run_km\nF,2023-12-31,40000\nG,2023-12-31,40000",
    )
    result = study("overhaul-plan", model=None)
    assert (result["plan"]["overhauls"], result["plan"]["budget"]) == (5, None)
    assert [(each["basis"], each["plan"] and each["plan"]["budget"]) for each in result["models"]] == [
        ("norm", 2000),
        ("norm", None),
        ("none", None),
    ]
    assert {"no_budget", "not_planned"} <= codes(result)


def test_the_fleet_is_planned_model_by_model_at_each_proven_optimum(study):
    storage.load(400, truth.MODELS[:2], last_day=date(2025, 12, 31))
    period = {"from": None, "to": None}
    whole = study("overhaul-plan", model=None, **period)
    assert whole["models"] == [
        study("overhaul-plan", model=each.name, **period)["models"][0] for each in truth.MODELS[:2]
    ]
    wearing, sound = whole["models"]
    optimum = study("overhaul", model=wearing["model"], **period)["optimum"]
    plain, robust = optimum["age"], optimum["age_robust"]
    widest = {"lower": min(plain["lower"], robust["lower"]), "upper": max(plain["upper"], robust["upper"])}
    assert wearing["interval_km"] == pytest.approx(plain | widest)
    assert (wearing["basis"], sound["basis"], sound["verdict"]) == ("optimum", "norm", "no_wear")
    assert sum(each["budget"] for each in whole["months"]) == pytest.approx(whole["plan"]["budget"])
    assert (
        whole["due_wagons"] == whole["plan"]["overhauls"] == wearing["plan"]["overhauls"] + sound["plan"]["overhauls"]
    )


def test_the_page_says_when_its_plan_starts_in_the_past(fleet, pages):
    assert "This is as of 31.12.2023" in pages.get("/analysis/overhaul-plan/").text
    assert "This is as of" not in pages.get("/analysis/overhaul-plan/", {"to": clock.today()}).text
