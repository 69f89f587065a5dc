import math

import numpy as np
import pytest
from scipy import stats

from analysis.stats.flows.departure import departure
from analysis.stats.flows.power_law import PowerLaw, least_squares
from tests.analysis.stats.simulated import holds, power_segments, segments_of


def test_units_watched_over_the_same_ages_have_crows_closed_form():
    ages = [120, 400, 650, 650, 900]
    fit = PowerLaw(segments_of((0, 1000, ages[:2]), (0, 1000, ages[2:]), (0, 1000, []))).fit(0.9)
    b = 5 / sum(math.log(1000 / age) for age in ages)
    assert (fit.b.value, fit.a) == pytest.approx((b, 5 / (3 * 1000**b)))


def test_the_robust_interval_holds_where_wagons_differ_and_the_plain_one_does_not():
    random = np.random.default_rng(1)
    fits = [PowerLaw(power_segments(random, 80, 1.8, a=20, frailty=1)).fit(0.9) for _ in range(1000)]
    assert 0.85 < np.mean([holds(fit.b_robust, 1.8) for fit in fits]) < 0.95
    assert np.mean([holds(fit.b, 1.8) for fit in fits]) < 0.8


def test_the_plain_interval_holds_where_wagons_are_alike():
    random = np.random.default_rng(2)
    assert 0.86 < np.mean([holds(PowerLaw(power_segments(random, 20, 0.8)).fit(0.9).b, 0.8) for _ in range(400)]) < 0.94


def test_least_squares_is_a_regression_of_the_logs():
    ages, means = np.array([1.0, 2, 4, 7, 9]), np.array([0.1, 0.5, 1.7, 4.0, 8.5])
    line, fit = stats.linregress(np.log(ages), np.log(means)), least_squares(ages, means)
    assert (fit.a, fit.b) == pytest.approx((math.exp(line.intercept), line.slope))
    assert (fit.log_a_variance, fit.b_variance) == pytest.approx((line.intercept_stderr**2, line.stderr**2))
    assert least_squares(ages[:1], means[:1]) is None


def test_a_true_law_is_seldom_said_to_fit_badly():
    random = np.random.default_rng(3)
    processes = [power_segments(random, 20, 2) for _ in range(400)]
    assert np.mean([departure(each, PowerLaw(each).b) is not None for each in processes]) < 0.06


def test_a_bathtub_is_said_to_fit_badly():
    ages = stats.beta.rvs(0.4, 0.4, size=200, random_state=4)
    segments = segments_of(*((0, 1, [age]) for age in ages))
    assert departure(segments, PowerLaw(segments).b) > 0.1
