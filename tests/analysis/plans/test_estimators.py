"""The estimators behind the plans, against closed forms and seeded simulations."""

import numpy as np
import pytest
from scipy import stats

from analysis.stats.forecasts.calendar_effects import Effect, recent_change, season_ahead
from analysis.stats.forecasts.capture import caught, in_top, share_of_failures
from analysis.stats.forecasts.demand import Demand, failures_ahead
from analysis.stats.forecasts.fleet_law import FleetLaw
from analysis.stats.forecasts.frailty import Factors, frailty_variance
from analysis.stats.forecasts.outlook import Outlook
from analysis.stats.forecasts.replacements import replacements
from analysis.stats.laws.families import Exponential, Gamma, Weibull
from analysis.stats.lives.resource import Resource, cost_of_a_life, resource
from analysis.stats.samples import Lives, Segments

NO_REPAIRS = Lives.complete(np.empty(0))


def floats(*values):
    return np.array(values, float)


@pytest.mark.parametrize("variance", [0.2, 2])
def test_the_frailty_variance_is_recovered_at_the_peak_of_the_likelihood(variance):
    random = np.random.default_rng(1)
    expected = random.uniform(0.2, 8, 5000)
    observed = random.poisson(expected * random.gamma(1 / variance, variance, expected.size)).astype(float)
    found = frailty_variance(observed, expected)
    heights = [
        stats.nbinom.logpmf(observed, 1 / v, 1 / (1 + v * expected)).sum() for v in found * floats(0.99, 1, 1.01)
    ]
    assert (found, np.argmax(heights)) == (pytest.approx(variance, rel=0.1), 1)


def test_the_chance_of_a_failure_is_that_of_the_negative_binomial():
    [chance] = Factors.given(floats(7), floats(3), 0.5).chance_of_any(floats(0.4))
    assert chance == pytest.approx(stats.nbinom.sf(0, 7 + 2, (3 + 2) / (3 + 2 + 0.4)))
    assert Factors.given(floats(7), floats(3), 0).chance_of_any(floats(0.4)) == pytest.approx(1 - np.exp(-0.4))


@pytest.mark.parametrize("probability", [0.05, 0.5, 0.95, 0.9999])
def test_the_stock_is_the_quantile(probability):
    assert Demand(0.3, 0.3).stock(probability) == stats.poisson.ppf(probability, 0.3)
    assert Demand(40, 100).stock(probability) == stats.nbinom.ppf(probability, 40**2 / 60, 0.4)
    assert Demand().stock(probability) == 0


def test_a_constant_flow_is_forecast_with_the_error_of_its_few_failures():
    segments = Segments(floats(0, 0), floats(100, 100), np.arange(2), floats(10, 20, 30, 40), np.array([0, 0, 1, 1]))
    demand = failures_ahead(
        FleetLaw(segments, 2), Outlook.of(floats(100, np.nan), floats(150, 150), NO_REPAIRS), np.arange(2)
    )
    assert (demand.mean, demand.variance) == pytest.approx((6, 6 + 6**2 / 4), rel=1e-4)


def test_a_unit_is_repaired_on_the_way_as_others_of_its_age_were():
    cycles = Lives(floats(105, 105, 200, 200), np.array([True, True, False, False]), np.zeros(4))
    chances = Outlook.of(floats(100, 0), floats(30, 30), cycles).chances
    unrepaired = np.exp(-1 / 4 - 1 / 3)
    assert chances.transpose() == pytest.approx(np.array([[1 - unrepaired, 0, 0, unrepaired], [0, 0, 0, 1]]))


def test_a_norm_that_is_kept_exactly_ends_nearly_every_cycle():
    assert Outlook.of(floats(100), floats(30), Lives.complete(np.full(200, 105.0))).chances[0] > 0.99


def test_replacements_meet_their_closed_forms():
    outlook = Outlook.of(floats(0, 3, 60, np.nan), floats(2, 2, 2, 2), NO_REPAIRS)
    assert replacements(Exponential(4), outlook, floats(0, 0, 30, 0)) == pytest.approx([0.5] * 4, rel=2e-3)
    # Two stages of rate 1: a part aged 3 is in its second with the chance 3/4, and one long unseen with 1/2.
    settling = (1 - np.exp(-4)) / 4
    found = replacements(Gamma(2, 1), outlook, floats(0, 0, 60, 0))
    assert found == pytest.approx([1 - settling, 1 + settling / 2, 1, 1], rel=0.01)


def test_a_part_far_past_its_life_is_replaced_at_once():
    outlook = Outlook.of(floats(100), floats(0.01), NO_REPAIRS)
    assert replacements(Weibull(5, 1), outlook, floats(0)) == pytest.approx([1])


def test_tied_units_share_the_top():
    scores, failures = floats(9, 5, 5, 5, 1), floats(1, 3, 0, 0, 2)
    assert in_top(scores, 0.4) == pytest.approx([1, 1 / 3, 1 / 3, 1 / 3, 0])
    assert caught(scores, failures, floats(0, 0.4, 1)) == pytest.approx([0, 2, 6])


def test_equally_good_rankings_seldom_seem_to_differ_though_failures_cluster():
    random, unit, better = np.random.default_rng(2), np.tile(np.arange(200), 8), 0
    for _ in range(400):
        failures = random.poisson(0.2 * random.gamma(0.5, 2, 200)[unit]).astype(float)
        weights = (in_top(random.random(200), 0.1) - in_top(random.random(200), 0.1))[unit]
        better += share_of_failures(weights, failures, unit, 0.9).lower > 0
    assert 2 <= better <= 400 * 0.07


def test_a_season_is_found_and_a_trend_is_not_taken_for_one():
    random = np.random.default_rng(3)
    ago = random.uniform(0, 6 * 365.25, 20_000)
    ahead = -ago % 365.25 < 90
    kept = ago[ahead | (random.random(ago.size) < 0.5)]
    assert season_ahead(kept, 6 * 365.25, 90).factor == pytest.approx(2 / (1 + 90 / 365.25), rel=0.04)
    assert season_ahead(kept, 6 * 365.25, 365) == season_ahead(kept, 700, 90) == Effect()
    rising = (6 * 365.25 * (1 - np.sqrt(random.random(3000))) for _ in range(200))
    assert sum(season_ahead(each, 6 * 365.25, 90) != Effect() for each in rising) <= 5


@pytest.mark.parametrize("due", [0.3, 3, 30, 300])
def test_chance_is_seldom_taken_for_a_change_of_flow(due):
    counts = np.arange(1000)
    assert stats.poisson.pmf(counts, due) @ [recent_change(each, due) != Effect() for each in counts] < 0.003
    assert recent_change(2 * due + 30, due).factor > 1.9


def test_the_mean_of_complete_lives_is_their_mean():
    ages = floats(2, 4, 6, 8, 10, 12, 14, 16, 18, 20)
    found = resource(Lives.complete(ages), 90, 0.9)
    assert (found.mean.value, found.gamma_life.value) == pytest.approx((11, 2))
    assert (found.gamma_life.lower, found.gamma_life.upper) == (2, 6)
    assert np.log(found.mean.upper / 11) * 11 == pytest.approx(1.64485 * ages.std() / 10**0.5, rel=1e-4)


def test_unfinished_lives_give_no_mean():
    found = resource(Lives(floats(1, 2, 3, 4, 4), np.arange(5) < 3, np.zeros(5)), 90, 0.9)
    assert (found.mean, found.at_least) == (None, pytest.approx(2.8))
    ended_by_one_early_wagon = Lives(floats(1, 7, 8, 9), np.ones(4, bool), floats(0, 5, 5, 5))
    assert resource(ended_by_one_early_wagon, 90, 0.9) == Resource()


def test_unfinished_lives_do_not_cheapen_a_life():
    """Costs come at the rate 2·age, and lives are uniform on 1 to 2, so one costs 7/3."""
    random = np.random.default_rng(4)
    life, watched = random.uniform(1, 2, 20_000), random.uniform(0, 2.5, 20_000)
    lives = Lives(np.minimum(life, watched), life < watched, np.zeros(life.size))
    ends = np.repeat(lives.age, random.poisson(lives.age**2))
    ages = ends * np.sqrt(random.random(ends.size))
    assert cost_of_a_life(lives, ages, np.ones(ages.size)) == pytest.approx(7 / 3, rel=0.02)
    assert ages.size / lives.age.sum() * 1.5 < 0.85 * 7 / 3


def test_a_flow_that_set_in_last_spring_shows_no_season():
    """The winter before it had no failure, and no earlier year has any to tell a season by."""
    assert season_ahead(np.linspace(1, 180, 40), 3 * 365.25, 182) == Effect()
