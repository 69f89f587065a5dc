import numpy as np
import pytest

from analysis.stats.flows.trend import laplace_trend
from tests.analysis.stats.simulated import power_segments, segments_of


def test_the_statistic_of_one_unit_has_the_textbook_form():
    trend = laplace_trend(segments_of((0, 100, [60, 80, 90, 98])), 0.9)
    assert trend.statistic == pytest.approx((82 - 50) / (100 / (12 * 4) ** 0.5))


@pytest.mark.parametrize(
    ("b", "direction", "least", "most"), [(1, "none", 0.87, 0.93), (2, "rising", 0.95, 1), (0.5, "falling", 0.95, 1)]
)
def test_a_trend_is_found_where_there_is_one_even_if_wagons_differ(b, direction, least, most):
    random = np.random.default_rng(1)
    found = [laplace_trend(power_segments(random, 50, b, frailty=0.5), 0.9).direction for _ in range(500)]
    assert least <= found.count(direction) / 500 <= most
