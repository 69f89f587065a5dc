"""The benchmark's goals, on a few of its seeded fleets."""

import pytest

from analysis.studies.plans.overhaul_plan import overhaul_plan
from analysis.studies.plans.spares import spares
from analysis.studies.plans.watch_list import watch_list
from analysis.studies.reliability.overhaul import overhaul
from benchmarks.plans.fleets import Fleet, Truth
from benchmarks.plans.measures import measure_overhauls, measure_spares, measure_watch_list

UNLIKE = Truth(frailty_variance=0.5)
WEARING_PART = Truth(ages=(2, 4), part_life_km=250_000)


@pytest.mark.parametrize("truth", [UNLIKE, Truth(ages=(2, 4)), WEARING_PART], ids=["unlike", "young", "wearing part"])
def test_spares_come_within_a_tenth_of_what_is_then_used(truth):
    found = measure_spares(truth, 4)
    assert found.total_within_goal == 1
    assert abs(found.bias) < 0.04


def test_the_stock_suffices_about_as_often_as_asked_with_few_unlike_wagons_and_several_parts():
    assert 0.9 <= measure_spares(Truth(wagons=100, years=3, frailty_variance=1, most_parts=6), 40).stock_sufficed < 1


def test_only_the_part_that_wears_is_forecast_as_renewed():
    laws = spares(Fleet(WEARING_PART, 0).observation()).laws
    assert [law.name for law in laws if law.renewal_law] == ["0"]


def test_a_flow_that_has_lately_risen_is_followed_and_named():
    risen = Truth(change=1.5)
    assert abs(measure_spares(risen, 3).bias) < 0.05
    assert "flow_changed" in spares(Fleet(risen, 0).observation()).codes
    assert "flow_changed" not in spares(Fleet(Truth(), 0).observation()).codes


@pytest.mark.parametrize("truth", [UNLIKE, Truth(frailty_variance=0.5, winter=0.5)], ids=["unlike", "seasons"])
def test_the_chances_are_calibrated_and_beat_age_where_wagons_differ(truth):
    found = measure_watch_list(truth, 8)
    assert abs(found.bias) < 0.06
    assert found.widest_gap < 0.04
    assert found.caught > found.caught_by_age + 0.08
    assert found.called_better > 0.8


def test_where_only_age_matters_the_list_says_that_it_is_no_better():
    results = [watch_list(Fleet(Truth(wagons=600, daily_spread=0), seed).observation()) for seed in range(10)]
    assert sum("no_better_than_age" in each.codes for each in results) >= 9


def test_overhauling_at_the_optimum_costs_within_two_percent_of_the_best():
    found = measure_overhauls(Truth(wagons=500, frailty_variance=0.5), 8)
    assert (found.proven, found.within_goal) == (1, 1)
    assert abs(found.due_bias) < 0.06


def test_a_fleet_of_one_age_is_also_forecast_with_its_flow_held():
    truth = Truth(ages=(3, 3.01), daily_spread=0)
    result = spares(Fleet(truth, 0).observation())
    first = result.components[0]
    assert "past_the_records" in result.codes
    held = truth.b * 3 ** (truth.b - 1) / (4**truth.b - 3**truth.b)
    assert first.held_demand / first.demand.value == pytest.approx(held, rel=0.03)


def test_the_plans_interval_allows_for_wagons_that_differ():
    observation = Fleet(UNLIKE, 0).observation()
    optimum, planned = overhaul(observation).optimum, overhaul_plan(observation).models[0].interval_km
    assert (planned.lower, planned.upper) == (optimum.age_robust.lower, optimum.age_robust.upper)
    assert planned.lower < optimum.age.lower < planned.value == optimum.age.value
