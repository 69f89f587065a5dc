"""Flows that no one power of age can follow."""

import numpy as np
import pytest

from analysis.stats.forecasts.bent_flow import BentFlow
from analysis.stats.forecasts.demand import failures_ahead
from analysis.stats.forecasts.fleet_law import FleetLaw
from analysis.stats.forecasts.outlook import Outlook
from analysis.stats.samples import Lives, Segments
from analysis.studies.plans.spares import spares
from analysis.studies.plans.watch_list import watch_list
from benchmarks.plans.fleets import Fleet, Truth
from benchmarks.plans.measures import measure_watch_list
from tests.analysis.stats.simulated import power_segments


def watched_to_one(ages, units, random):
    return Segments(np.zeros(units), np.ones(units), np.arange(units), ages, random.integers(units, size=ages.size))


def levelling_off(random, units):
    """The flow of a unit is 3·(age/0.6)⁷ up to the age 0.6, and 3 from there."""
    rising = 0.6 * random.random(random.poisson(units * 3 * 0.6 / 8)) ** (1 / 8)
    level = random.uniform(0.6, 1, random.poisson(units * 3 * 0.4))
    return watched_to_one(np.append(rising, level), units, random)


def demand_from_one(segments, distance):
    units = segments.entry.size
    outlook = Outlook.of(np.ones(units), np.full(units, distance), Lives.complete(np.empty(0)))
    return failures_ahead(FleetLaw(segments, units), outlook, np.arange(units))


@pytest.mark.parametrize(("shape", "past_knee"), [(1, 2 * 3), (0, 2 * np.log(4)), (2, 15)])
def test_the_expected_failures_are_the_area_under_the_flow(shape, past_knee):
    flow = BentFlow(knee=2, log_rate=0, shape_before=4, shape=shape)
    assert -flow.log_survival(np.array([0, 1, 2, 8.0])) == pytest.approx([0, 1 / 32, 0.5, 0.5 + past_knee])
    assert flow.rate(np.array([1, 2, 8.0])) == pytest.approx([1 / 8, 1, 4.0 ** (shape - 1)])


def test_a_flow_that_levels_off_is_not_forecast_to_go_on_rising():
    segments = levelling_off(np.random.default_rng(0), 2000)
    law = FleetLaw(segments, 2000)
    assert (law.knee, law.shape) == (pytest.approx(0.6, abs=0.04), pytest.approx(1, abs=0.35))
    assert demand_from_one(segments, 0.25).mean == pytest.approx(2000 * 3 * 0.25, rel=0.1)
    by_one_power = -2000 * np.diff(law.fitted.law.log_survival(np.array([1, 1.25])))[0]
    assert by_one_power > 1.8 * 2000 * 3 * 0.25


def test_the_range_of_such_a_forecast_holds_what_comes():
    random = np.random.default_rng(1)
    ranges = [demand_from_one(levelling_off(random, 200), 0.25).estimate(0.9) for _ in range(150)]
    assert 0.8 < np.mean([each.lower <= random.poisson(150) <= each.upper for each in ranges]) < 0.97


@pytest.mark.parametrize(("b", "frailty"), [(0.6, 0), (2, 0), (2, 1), (5, 0)])
def test_one_true_power_is_seldom_taken_to_bend(b, frailty):
    random = np.random.default_rng(2)
    assert sum(bool(FleetLaw(power_segments(random, 30, b, frailty=frailty), 30).knee) for _ in range(150)) <= 4


def test_failures_bunched_at_a_few_ages_still_give_a_finite_forecast():
    random = np.random.default_rng(3)
    for _ in range(200):
        ages = random.choice(np.append(10 ** random.uniform(-6, 0, random.integers(1, 4)), 1), random.integers(20, 200))
        demand = demand_from_one(watched_to_one(ages, 10, random), 0.5)
        assert 0 <= demand.mean <= demand.variance < np.inf


def test_a_burst_at_the_last_ages_is_not_taken_for_the_flow_ahead():
    random = np.random.default_rng(4)
    ages = np.append(random.random(60) ** 2, random.uniform(0.98, 1, 60))
    assert demand_from_one(watched_to_one(ages, 10, random), 1).mean < 3 * ages.size


def test_the_chances_of_a_bathtub_are_calibrated_and_the_studies_name_the_bend():
    bathtub = Truth(early_failures=2)
    assert measure_watch_list(bathtub, 6).widest_gap < 0.045
    for study in (spares, watch_list):
        bent, plain = (study(Fleet(truth, 0).observation()) for truth in (bathtub, Truth()))
        assert ("flow_bends" in bent.codes, "flow_bends" in plain.codes) == (True, False)
        assert 50_000 < bent.laws[0].knee_age < 400_000


def test_the_first_wave_of_a_wearing_part_is_not_forecast_to_go_on_rising():
    random = np.random.default_rng(5)
    segments = watched_to_one(random.random(50) ** (1 / 7), 120, random)
    law = FleetLaw(segments, 120)
    assert law.knee is None
    assert demand_from_one(segments, 1 / 3).mean == pytest.approx(50 * law.shape / 3)


@pytest.mark.parametrize(("b", "held_back"), [(1.9, False), (5.5, True)])
def test_the_studies_say_when_a_steep_flow_is_held_back(b, held_back):
    young = Fleet(Truth(wagons=60, ages=(2.9, 3), b=b, daily_spread=0), 0).observation()
    assert ["flow_steep" in study(young).codes for study in (spares, watch_list)] == [held_back] * 2


def test_a_steep_flow_is_also_forecast_as_rising_on():
    steep, gentle = (Truth(wagons=300, ages=(3, 3.01), b=b, daily_spread=0) for b in (5.5, 1.9))
    first = spares(Fleet(steep, 0).observation()).components[0]
    assert first.demand.value / first.rising_demand == pytest.approx(5.5 * 3**4.5 / (4**5.5 - 3**5.5), rel=0.05)
    assert spares(Fleet(gentle, 0).observation()).components[0].rising_demand is None
