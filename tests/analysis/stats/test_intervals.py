import math
from dataclasses import astuple

import numpy as np
import pytest

from analysis.stats.estimate import Estimate
from analysis.stats.flows.poisson import failure_flow, overdispersion
from analysis.stats.lives.student import positive_mean
from analysis.stats.uptime.availability import availability
from tests.analysis.stats.simulated import holds


def test_the_flow_has_the_tabulated_poisson_limits():
    assert astuple(failure_flow(10, 100, 0.95)) == pytest.approx((0.1, 0.04795, 0.18390), abs=1e-5)


def test_no_failures_bound_the_flow_from_above_and_the_mtbf_from_below():
    flow = failure_flow(0, 1000, 0.9)
    assert astuple(flow) == pytest.approx((0, 0, math.log(20) / 1000))
    assert flow.inverse() == Estimate(None, pytest.approx(1000 / math.log(20)), None)


def test_no_exposure_gives_no_flow():
    assert failure_flow(3, 0, 0.9) is None


def test_the_mean_has_students_interval_and_stays_above_zero():
    assert astuple(positive_mean(np.array([8.0, 10, 12]), 0.9)) == pytest.approx((10, 6.628, 13.372), abs=1e-3)
    assert positive_mean(np.array([1.0, 50]), 0.9).lower == 0
    assert positive_mean(np.array([4.0]), 0.9) == Estimate(4)


def test_availability_comes_from_summed_hours_not_from_averaged_coefficients():
    assert availability(np.array([990.0, 5]), np.array([10.0, 5]), 0.9).value == pytest.approx(995 / 1010)


def test_availabilitys_interval_holds_the_truth():
    random, held = np.random.default_rng(1), []
    for _ in range(1000):
        work = random.uniform(500, 1500, 60)
        held.append(holds(availability(work, random.gamma(random.poisson(work / 200), 4), 0.9), 1 / 1.02))
    assert 0.87 < np.mean(held) < 0.93


def test_overdispersion_is_told_from_chance():
    random, expected = np.random.default_rng(2), np.linspace(0.01, 6, 100)

    def rate(levels):
        return np.mean([overdispersion(random.poisson(expected * levels()), expected) is not None for _ in range(300)])

    assert rate(lambda: 1) < 0.02
    assert rate(lambda: random.gamma(2, 0.5, 100)) > 0.95
