import math

import numpy as np
import pytest

from analysis.stats.flows.power_law import PowerLaw
from analysis.stats.policies.overhaul_interval import Costs, cheap_band
from tests.analysis.stats.simulated import holds, power_segments


def test_a_square_law_has_closed_forms():
    log_optimum = Costs(900, 100).log_optimum(math.log(1e-4), 2)
    band, half_width = cheap_band(log_optimum, 2), math.sqrt(1.05**2 - 1)
    assert math.exp(log_optimum) == pytest.approx(300)
    assert (band.lower, band.upper) == pytest.approx((300 * (1.05 - half_width), 300 * (1.05 + half_width)))


@pytest.mark.parametrize("b", [1.05, 1.9, 6, 300])
def test_the_optimum_is_the_least_of_the_cost_curve_and_the_band_costs_five_percent_more(b):
    costs = Costs(50, 7, running=3)
    log_optimum = costs.log_optimum(0, b)
    band, best = cheap_band(log_optimum, b), math.exp(log_optimum)
    ages = np.array([best, 0.999 * best, 1.001 * best, band.lower, band.upper])
    least, before, after, *edges = costs.per_unit(ages, ages**b) - 3
    assert least < min(before, after)
    assert edges == pytest.approx([1.05 * least] * 2)


def test_a_band_too_wide_for_a_float_has_no_upper_end():
    assert cheap_band(10, 1 + 1e-9).upper is None


def test_the_optimums_interval_holds_the_truth():
    random, costs = np.random.default_rng(1), Costs(3, 1)
    laws = [PowerLaw(power_segments(random, 40, 2)) for _ in range(400)]
    held = [holds(law.likelihood.fisher_age(costs.log_optimum, 0.9), math.sqrt(3 / 5)) for law in laws]
    assert 0.86 < np.mean(held) < 0.94
