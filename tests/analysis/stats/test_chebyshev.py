import numpy as np
import pytest

from analysis.stats.lives.chebyshev import least_size, screen


def test_the_limits_are_k_sample_deviations_from_the_mean():
    found = screen(np.array([1.0, 2, 3, 4, 10]), 1.5)
    assert (found.lower, found.upper) == pytest.approx((4 - 1.5 * 12.5**0.5, 4 + 1.5 * 12.5**0.5))
    assert found.outside.tolist() == [False, False, False, False, True]


@pytest.mark.parametrize(("k", "size"), [(3, 11), (2, 6), (1.5, 5)])
def test_the_least_size_is_the_first_at_which_the_wildest_value_is_caught(k, size):
    caught = [screen(np.append(np.zeros(count - 1), 1024), k).outside.any() for count in (size - 1, size)]
    assert (least_size(k), caught) == (size, [False, True])


def test_equal_values_are_never_outliers():
    assert screen(np.full(30, 0.1), 1).sd == 0
