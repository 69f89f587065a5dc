from datetime import date

import pytest
from scipy import stats

from fleet.demo import storage, truth
from tests.records import codes, load


def test_demand_stock_and_norms_by_hand(wagon, study):
    load(
        f"""
        number,detected_at,component,parts_count,labour_hours,cost
        {wagon},2023-02-01,wheelset,2,4,100
        {wagon},2023-02-01,wheelset,2,,300
        {wagon},2023-06-01,wheelset,4,8,
        {wagon},2023-07-01,,,,
        """
    )
    result = study("spares", probability=0.9)
    wheelsets, unnamed = result["components"]
    # Two stops of four parts: Poisson's variance, and as much again for a flow known from two.
    assert (wheelsets["demand"]["value"], wheelsets["recent_parts"]) == pytest.approx((8, 8))
    assert wheelsets["stock"] == stats.nbinom.ppf(0.9, 8**2 / (64 - 8), 8 / 64)
    assert wheelsets["labour"] == pytest.approx(
        {"per_100000_km": 18 / 0.365, "per_wagon_year": 18, "ahead": 18}, rel=1e-3
    )
    assert (
        result["cost"]
        == wheelsets["cost"]
        == pytest.approx({"per_100000_km": 600 / 0.365, "per_wagon_year": 600, "ahead": 600}, rel=1e-3)
    )
    assert (unnamed["name"], unnamed["demand"]["value"], unnamed["cost"]) == (None, pytest.approx(1), None)
    assert {"parts_assumed", "norms_incomplete"} <= codes(result)
    assert study("spares", months=24)["demand"] == pytest.approx(18)


def test_a_mistyped_number_of_parts_is_named(wagon, study):
    load(f"number,detected_at,parts_count\n{wagon},2023-02-01,2000000000")
    assert "many_parts" in codes(study("spares"))


def test_last_years_forecast_meets_what_the_simulated_fleet_then_used(study):
    storage.load(700, last_day=date(2025, 12, 31), planted=truth.Planted(frailty_variance=0.5))
    then, now = (study("spares", model=None, to=day, **{"from": None}) for day in ("2024-12-31", "2025-12-31"))
    assert then["demand"] == pytest.approx(sum(each["recent_parts"] for each in now["components"]), rel=0.1)
