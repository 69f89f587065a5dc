import numpy as np
import pytest

from analysis.stats.policies.overhaul_count import cycle_costs, obsolescence


def test_the_least_unit_cost_tells_when_to_retire():
    found = cycle_costs(np.array([100.0, 30, 90]), np.array([10.0, 10, 5]), np.array([1, 0.8, 0.4]), 2)
    assert found.unit_costs == pytest.approx([120 / 10, 170 / 18, 270 / 20])
    assert (found.overhauls, found.has_minimum) == (1, True)


def test_a_cost_that_still_falls_has_no_minimum():
    assert not cycle_costs(np.array([100.0, 30]), np.array([10.0, 10])).has_minimum


def test_an_overhaul_that_saves_nothing_is_not_advised():
    assert cycle_costs(np.full(9, 0.7), np.full(9, 0.3)).overhauls == 0


def test_obsolescence_is_the_mean_of_a_falling_productivity():
    years = (np.arange(100_000) + 0.5) / 10_000
    falling = 0.97**years
    expected = [falling[years < 4].mean(), falling[years > 4].mean()]
    assert obsolescence(np.array([4.0, 6]), 0.03) == pytest.approx(expected)
    assert obsolescence(np.array([4.0, 6]), 0).tolist() == [1, 1]
