"""The repair effects and the choice of a schedule, on arrays."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate

from analysis.stats.policies.schedules import Limits, Schedules, allowed_counts
from analysis.stats.prices import LikeCosts, log_index, price_trend
from analysis.stats.repairs.before_after import around
from analysis.stats.repairs.effects import Effects
from analysis.stats.repairs.histories import Failures, Histories
from analysis.stats.repairs.likelihood import DEPOT, OVERHAUL, ConditionalLikelihood, Exposure, scaled_age
from analysis.stats.repairs.pooling import Pooling
from analysis.stats.repairs.unrecorded import Practice, with_usual_repairs
from benchmarks.strategy.fleets import FLEETS, NORM_IS_BEST, PLAIN, Fleet, Mode, simulate
from benchmarks.strategy.trials import Trial, holds


def histories(wagon, after_overhaul, length_km, exit_km=None):
    length_km, zeros = np.array(length_km, float), np.zeros(len(wagon))
    exit_km = length_km if exit_km is None else np.array(exit_km, float)
    return Histories(np.array(wagon), np.array(after_overhaul, bool), length_km, zeros, exit_km, zeros - 2, zeros)


def test_each_repair_takes_its_share_of_the_whole_age():
    found = histories([0, 1, 1, 1], [0, 0, 0, 1], [70, 100, 50, 10]).virtual_ages(0.2, 0.5)
    assert found[0] == pytest.approx([0, 0, 80, 65])
    assert found[1:, 3] == pytest.approx([-50, -130])


@pytest.mark.parametrize("shape", [0.6, 1.0, 2.5])
def test_expected_failures_are_the_integral_of_the_flow(shape):
    own, parameters = histories([0, 0], [0, 0], [150e3, 150e3]), np.array([shape, 0.4, 1, 0.15 / 4])  # by quarters
    found = Exposure.whole(own).expected(parameters, own.virtual_ages(0.4, 1))[0]

    def flow(run, start):
        return shape * scaled_age(start + run) ** (shape - 1) * np.exp(0.15 * (2 * run / 150e3 - 2)) / 1e5

    assert found == pytest.approx([integrate.quad(flow, 0, 150e3, (each,))[0] for each in (0, 90e3)], rel=2e-3)


@pytest.mark.parametrize("pooled", [False, True])
def test_the_gradient_is_that_of_the_likelihood(pooled):
    records = simulate(replace(PLAIN, wagons=30), 0)
    likelihood = ConditionalLikelihood(records.histories, Exposure.whole(records.histories), records.failures)
    parameters = np.array([1.8, 0.3, 0.7, 0.05, 0.8, 0.6, 0.4, -0.5])
    if pooled:
        pooling = Pooling.of(records.histories, likelihood.counts, likelihood.at(parameters).expected)
        likelihood = replace(likelihood, pooling=pooling)
    above, below = (
        [likelihood.at(parameters + each).log_likelihood for each in step * np.eye(8)] for step in (1e-6, -1e-6)
    )
    assert likelihood.at(parameters).gradient == pytest.approx(np.subtract(above, below) / 2e-6, rel=1e-3, abs=1e-2)


def test_the_effects_of_each_component_are_found():
    body, wheels, chance = (each.whole for each in Trial.of(FLEETS["wheels and body"], 1).effects.components)
    for wear, truths in ((body, (2, 0, 0.8)), (wheels, (2.4, 0.8, 0.9))):
        found = wear.shape(0.999), wear.effect(DEPOT, 0.999), wear.effect(OVERHAUL, 0.999)
        assert all(holds(*each) for each in zip(found, truths, strict=True))
        assert found[2].upper - found[2].lower < 0.3
    assert (chance.shape(0.9).value, chance.effect(DEPOT, 0.9)) == (1, None)


def test_a_worse_old_batch_and_a_trend_are_not_taken_for_wear():
    [laws] = Trial.of(FLEETS["no wear, a worse old batch and a trend"], 1).effects.components
    assert not laws.whole.ages
    assert holds(laws.whole.yearly_change(0.999), np.expm1(0.1))


def test_a_jump_in_one_year_of_records_is_not_taken_for_wear():
    [laws] = Trial.of(Fleet((Mode(1, 400_000, 0, 0),), wagons=600, years=1, step=4), 0).effects.components
    assert not laws.whole.ages


def test_a_repair_that_was_never_made_has_no_effect_on_record():
    records = simulate(Fleet((Mode(2, 200_000, 0.5, 1),), wagons=60, overhaul_norm_km=1e9), 0)
    [laws] = Effects.fit(records.histories, [records.failures]).components
    assert laws.whole.effect(OVERHAUL, 0.9) is None
    assert holds(laws.whole.effect(DEPOT, 0.999), 0.5)


@pytest.mark.parametrize(
    "name",
    [
        "cards name no component",
        "cheap chance faults hide dear wear",
        "a failure brings the repair forward",
        "counters, 2 years",
    ],
)
def test_the_advice_is_near_the_least_cost_where_an_assumption_is_false(name):
    trials = [Trial.of(FLEETS[name], seed) for seed in range(3)]
    assert trials[0].norm_regret > 0.3
    assert max(each.regret for each in trials) < 0.02
    assert sum(holds(each.saving, each.true_saving) for each in trials) >= 2
    assert {each.effects.follows_failures for each in trials} == {name == "a failure brings the repair forward"}


def test_the_norm_is_kept_where_it_is_best_and_few_records_cannot_tell():
    assert {Trial.of(NORM_IS_BEST, seed).verdict for seed in range(3)} == {"keep"}
    assert {Trial.of(replace(NORM_IS_BEST, wagons=3), seed).verdict for seed in range(3)} == {"cannot_tell"}


def test_the_fitted_flow_around_a_repair_follows_the_observed_one_unless_the_law_is_wrong():
    records = simulate(FLEETS["early faults after each repair"], 0)
    [laws] = Effects.fit(records.histories, [records.failures]).components
    repairs = records.histories.observed_repairs
    whole, split = (around(records.histories, [each], repairs, 25_000) for each in (laws.whole, laws.split))
    assert whole.misfit > 0.1
    assert split.misfit is None
    assert split.fitted == pytest.approx(split.failures, rel=0.12)


def test_one_failure_is_fitted_without_a_warning():
    own = histories([0, 0], [0, 1], [100e3, 50e3])
    [laws] = Effects.fit(own, [Failures(np.array([1]), np.array([10.0]), np.ones(1))]).components
    assert not laws.whole.ages
    assert laws.whole.shape(0.9).upper > 2


def test_unrecorded_years_get_the_usual_repairs_counted_back_from_the_next_overhaul():
    known = histories([0, 0, 0], [0, 0, 1], [800, 100, 50], exit_km=[0, 100, 50])
    filled, index = with_usual_repairs(known, np.array([True, False, False]), Practice(100, 400))
    assert filled.length_km.tolist() == [100] * 9 + [50]
    assert np.flatnonzero(filled.after_overhaul).tolist() == [5, 9]
    assert index.tolist() == [0, 8, 9]


def test_no_schedule_passes_a_limit_and_each_has_its_overhauls():
    limits = Limits(210, 110, 160)
    counts = allowed_counts(1000, limits, with_depot_repairs=True)
    schedules = Schedules.even(1000, limits, counts)
    assert list(zip(schedules.stretches.tolist(), schedules.overhauls.tolist(), strict=True)) == counts
    assert schedules.length_km.sum(axis=1) == pytest.approx(1000)
    assert (schedules.length_km[:, 0] <= 210).all()
    assert (schedules.length_km[:, 1:] <= np.where(schedules.ends_in_overhaul[:, :-1], 160, 110)).all()
    assert (9, 0) in counts
    assert (8, 0) not in counts


def test_a_schedule_of_full_renewals_has_the_textbooks_failures():
    schedules = Schedules.even(900e3, Limits(1, 1, 1), [(3, 2), (3, 0)])
    assert schedules.failures([np.array([2, 0, 1, 0, np.log(0.5)])])[0] == pytest.approx([13.5, 40.5], rel=1e-3)


def test_missing_years_of_an_index_are_geometric():
    found = log_index(np.array([2018.0, 2020, 2021, 2023]), np.array([2019.0, 2021, 2022]), np.array([100.0, 400, 440]))
    assert np.exp(found) == pytest.approx([50, 200, 400, 484])


def test_a_trend_of_prices_is_one_within_like_repairs():
    random = np.random.default_rng(0)
    year, noise = random.uniform(0, 8, 300), random.normal(0, 0.2, 300)
    dearer = (year + random.normal(0, 2, 300) > 4).astype(int)  # the dear kind of repair came later
    cost = np.exp(noise) * np.where(dearer, 300, 100)
    assert price_trend([LikeCosts(cost, year, dearer)]) is None
    assert price_trend([LikeCosts(cost * 1.14**year, year, dearer)]) == pytest.approx(np.log(1.14), abs=0.02)
    assert price_trend([LikeCosts((cost * 1.14**year)[:5], year[:5], dearer[:5])]) is None
