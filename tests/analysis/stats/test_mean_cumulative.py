from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.stats.estimate import Estimate
from analysis.stats.flows.mean_cumulative import mean_cumulative
from tests.analysis.stats.simulated import power_segments, segments_of


def test_each_step_is_the_failures_over_the_units_then_watched():
    curve = mean_cumulative(segments_of((0, 10, [2, 6, 6]), (0, 4, []), (2, 8, [8])))
    assert curve.means.tolist() == [0.5, 1.5, 2]
    before, _inside, past = curve.at(np.array([1, 7, 11.0]), 0.9)
    assert (before, past) == (Estimate(0), None)


def test_a_single_unit_gives_no_interval():
    assert mean_cumulative(segments_of((0, 10, [2, 6]))).at(np.array([7.0]), 0.9) == [Estimate(2)]


@given(st.integers(0, 1000))
def test_the_variance_is_the_sum_of_each_units_squared_residual(seed):
    segments = power_segments(np.random.default_rng(seed), 6, 1.5, frailty=0.5)
    curve = mean_cumulative(segments)
    residuals, expected = np.zeros(6), []
    for age in curve.ages:
        watched = (segments.entry < age) & (age <= segments.exit)
        own = np.bincount(segments.failure_segment[segments.failure_age == age], minlength=12)
        residuals += np.bincount(segments.unit, watched * (own - own.sum() / watched.sum()) / watched.sum())
        expected.append(np.square(residuals).sum())
    assert curve.variances == pytest.approx(expected, abs=1e-10)


def test_units_numbered_past_a_short_integer_give_the_same_variance():
    segments = power_segments(np.random.default_rng(1), 300, 1.5, frailty=0.5)
    spread = replace(segments, unit=segments.unit * 10_000)
    assert np.array_equal(mean_cumulative(spread).variances, mean_cumulative(segments).variances)
