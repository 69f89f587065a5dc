"""The repair strategy and the proof of the classical optimum, from stored records."""

from dataclasses import replace

import pytest

from analysis.stats.policies.schedules import Schedules, allowed_counts
from benchmarks.strategy.fleets import CHANCE, LIFE_KM, LIMITS, TWO_PARTS, Fleet, Mode
from fleet.models import WagonModel
from tests.analysis.strategy.simulated import store
from tests.records import codes, load

pytestmark = pytest.mark.django_db
SMALL = replace(TWO_PARTS, wagons=80)
TEXTBOOK = Fleet((Mode(2, 170_000, 0, 1), CHANCE), wagons=120)


def regret(fleet, schedule):
    counts = (schedule["depot_repairs"] + schedule["overhauls"] + 1, schedule["overhauls"])
    costs = fleet.true_costs(Schedules.even(LIFE_KM, LIMITS, [counts, *allowed_counts(LIFE_KM, LIMITS, True)]))
    return costs[0] / costs.min() - 1


def message(result, code):
    return next(note["message"] for note in result["notes"] if note["code"] == code)


@pytest.mark.parametrize("counters", [False, True])
def test_the_advice_is_near_the_least_cost_at_todays_prices(study, pages, counters):
    period = store(SMALL, counters=counters, inflation=0.14)
    result = study("strategy", **period)
    assert result["verdict"] == "change"
    assert regret(SMALL, result["advice"]) < 0.02 < regret(SMALL, result["norm"])
    assert (result["depot_cost"], result["overhaul_cost"]) == pytest.approx((70_000, 200_000), rel=0.01)
    assert result["life_km"] == pytest.approx(LIFE_KM, rel=0.05)
    body, wheelset, brake = (
        next(c for c in result["components"] if c["name"] == n) for n in ("body", "wheelset", "brake")
    )
    assert body["depot_effect"]["upper"] < 0.35 < 0.6 < wheelset["depot_effect"]["lower"]
    assert (brake["shape"]["value"], brake["overhaul_effect"]) == (1, None)
    assert ("history_assumed" in codes(result)) == counters
    page = pages.get("/analysis/strategy/", period | {"model": "M"}).text
    assert all(each in page for each in ("Change the schedule", "prices of 2023", "lifts no legal limit"))


def test_without_costs_it_says_what_each_repair_renews_and_typed_costs_give_the_advice(study, pages):
    period = store(SMALL, costs=False)
    result = study("strategy", **period)
    assert (result["verdict"], result["saving_per_km"], result["advice"]) == ("cannot_tell", None, result["norm"])
    assert "no_costs" in codes(result)
    page = pages.get("/analysis/strategy/", period | {"model": "M"}).text
    assert "A depot repair takes away most of the wear of: wheelset." in page
    typed = {"depot_cost": 70_000, "overhaul_cost": 200_000, "failure_cost": 25_000}
    result = study("strategy", **period, **typed, try_interval_km=200_000, try_overhauls=0)
    assert result["verdict"] == "change"
    assert [each["kind"] for each in result["tried"]["repairs"]] == ["depot"] * (int(result["life_km"] // 200_000))
    assert result["tried"]["saving"]["upper"] < 0
    assert "tried_past_norm" in codes(result)


def test_a_norm_in_months_shortens_the_longest_run(study):
    period = store(replace(TEXTBOOK, wagons=30))
    load("model,depot_norm_months,first_depot_norm_months\nM,12,18")
    runs = [each["run_km"] for each in study("strategy", **period)["norm"]["repairs"]]
    assert (runs[0], runs[1] - runs[0]) == pytest.approx((120_000, 80_000), rel=0.08)


def test_practice_stands_in_for_a_missing_norm_only_with_long_records(study):
    period = store(replace(TEXTBOOK, wagons=60))
    WagonModel.objects.update(overhaul_norm_km=None)
    result = study("strategy", **period)
    assert result["norm"]["overhauls"] in (1, 2)
    assert "norm_from_practice" in codes(result)
    result = study("strategy", to=period["to"])
    assert (result["norm"], result["verdict"]) == (None, "cannot_tell")
    assert "no_schedule" in codes(result)


def test_dropping_overhauls_says_that_it_goes_past_the_records(study, pages):
    period = store(Fleet((Mode(1, 100_000, 0, 0),), wagons=120, overhaul_norm_km=500_000))
    result, page = study("strategy", **period), pages.get("/analysis/strategy/", period | {"model": "M"}).text
    assert ("Try on a few wagons" in page, "Change the schedule" in page) == (True, False)
    assert (result["verdict"], result["advice"]["overhauls"]) == ("change", 0)
    assert "schedule_past_records" in codes(result)


def test_short_records_on_counters_never_advise_fewer_overhauls(study):
    fleet = Fleet((Mode(2, 60_000, 1, 1),), wagons=250, years=1.5, ages_years=(12, 24))
    result = study("strategy", **store(fleet, counters=True))
    assert result["verdict"] == "change"
    assert result["advice"]["overhauls"] == result["norm"]["overhauls"] > 0
    assert "overhauls_kept" in codes(result)


def test_a_young_fleet_gets_no_advice_on_overhauls_that_it_never_had(study):
    result = study("strategy", **store(replace(TEXTBOOK, ages_years=(2, 7), wagons=40)), overhaul_cost=200_000)
    assert (result["verdict"], result["saving_per_km"]) == ("cannot_tell", None)
    assert "few_repairs" in codes(result)
    assert result["components"][0]["overhaul_effect"] is None


def test_the_classical_optimum_is_proven_where_the_textbook_holds_but_never_on_age_since_the_build(study, pages):
    period = store(TEXTBOOK)
    assert study("overhaul", **period)["proven"] is True
    assert "Overhaul at about" in pages.get("/analysis/overhaul/", period | {"model": "M"}).text
    since_build = {"cycle": "life", "overhaul_cost": 20_000}
    result = study("overhaul", **period, **since_build)
    assert (result["verdict"], result["proven"]) == ("optimum", False)
    assert "Count age since overhaul" in message(result, "not_proven")
    page = pages.get("/analysis/overhaul/", period | since_build | {"model": "M"}).text
    assert "Overhaul at about" not in page
    assert "not proven" in page
    assert "saving_extrapolated" not in codes(study("overhaul-plan", **period))
    load("model,overhaul_norm_km\nM,2000000")
    assert "saving_extrapolated" in codes(study("overhaul-plan", **period))


@pytest.mark.parametrize(
    ("fleet", "reason"),
    [
        (Fleet((Mode(2.5, 330_000, 0, 0.5),), wagons=120), "an overhaul makes a wagon as new"),
        (Fleet((Mode(2.5, 130_000, 0.4, 1),), wagons=120), "a depot repair changes nothing"),
        (Fleet((Mode(1, 25_000, 0, 0),), wagons=150, trend=0.2, ages_years=(7, 10)), "assumes"),
    ],
)
def test_an_optimum_whose_assumption_fails_is_not_proven_or_planned_at(study, fleet, reason):
    asked = store(fleet) | {"overhaul_cost": 40_000}
    result = study("overhaul", **asked)
    assert (result["verdict"], result["proven"]) == ("optimum", False)
    assert reason in message(result, "not_proven")
    assert study("overhaul-plan", **asked)["models"][0]["basis"] == "norm"
