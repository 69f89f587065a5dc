"""Intervals that allow for units that differ."""

import math

import numpy as np
import pytest

from analysis.stats.flows.mission import no_failure_between
from analysis.stats.flows.poisson import failure_flow, robust_flow
from analysis.stats.flows.power_law import PowerLaw
from analysis.stats.policies.overhaul_interval import Costs
from analysis.stats.samples import Segments
from tests.analysis.stats.simulated import holds, power_segments, segments_of


def test_the_robust_flow_holds_the_truth_where_poissons_does_not():
    random, exposure = np.random.default_rng(1), np.linspace(1, 3, 80)
    counts = random.poisson(2 * exposure * random.gamma(2, 0.5, (500, 80))).astype(float)
    assert np.mean([holds(failure_flow(each.sum(), exposure.sum(), 0.9), 2) for each in counts]) < 0.72
    assert 0.86 < np.mean([holds(robust_flow(each, exposure, 0.9), 2) for each in counts]) < 0.94


def test_the_robust_optimum_holds_the_truth_where_the_plain_one_does_not():
    random, costs = np.random.default_rng(2), Costs(5 * 0.8**2, 1)
    laws = [PowerLaw(power_segments(random, 100, 2, frailty=0.5)) for _ in range(400)]
    assert np.mean([holds(law.likelihood.fisher_age(costs.log_optimum, 0.9), 0.8) for law in laws]) < 0.8
    assert 0.86 < np.mean([holds(law.robust_age(costs.log_optimum, 0.9), 0.8) for law in laws]) < 0.94


def test_the_chance_of_no_failure_between_two_ages_follows_the_observed_curve():
    segments = segments_of((0, 100, [10, 45, 50]), (0, 48, [20, 40]), (30, 100, [60, 61]))
    assert no_failure_between(segments, 40, 60, 0.9).value == pytest.approx(math.exp(-(1 / 3 + 1 / 2 + 1 / 2)))
    quiet = no_failure_between(segments, 70, 100, 0.9)
    assert (quiet.value, quiet.lower) == pytest.approx((1, math.sqrt(0.05)))


@pytest.mark.parametrize(("start", "end"), [(0, 30), (30, 70), (90, 110), (200, 300)])
def test_ages_that_were_not_observed_give_no_chance(start, end):
    assert no_failure_between(segments_of((10, 40, [20]), (60, 100, [70])), start, end, 0.9) is None


def test_units_that_happen_to_agree_do_not_narrow_the_robust_intervals():
    units, ages = np.arange(6), np.sqrt((np.arange(8) + 0.5) / 8)
    law = PowerLaw(Segments(np.zeros(6), np.ones(6), units, np.tile(ages, 6), np.repeat(units, 8)))
    fit, optimum = law.fit(0.9), Costs(3, 1).log_optimum
    assert fit.b_robust == fit.b
    assert law.robust_age(optimum, 0.9) == law.likelihood.fisher_age(optimum, 0.9)
