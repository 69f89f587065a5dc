from collections import Counter

import numpy as np
import pytest

from analysis.stats.flows.age_profile import age_profile
from analysis.stats.flows.trend import laplace_trend
from analysis.stats.samples import Segments
from tests.analysis.stats.simulated import segments_of


def brief_segments(random, flow, frailty=0.0, units=600):
    """Each unit is observed over a fiftieth of the ages, as in a short period."""
    entry = random.uniform(0, 0.98, units)
    level = random.gamma(1 / frailty, frailty, units) if frailty else 1
    owner = np.repeat(np.arange(units), random.poisson(level * flow(entry + 0.01)))
    return Segments(entry, entry + 0.02, np.arange(units), entry[owner] + random.uniform(0, 0.02, owner.size), owner)


def directions(flow, frailty=0.0, trials=200):
    random = np.random.default_rng(1)
    return Counter(age_profile(brief_segments(random, flow, frailty), 0.9).direction for _ in range(trials))


@pytest.mark.parametrize("frailty", [0, 2])
def test_a_constant_flow_is_called_otherwise_about_as_often_as_stated(frailty):
    found = directions(np.ones_like, frailty, 600)
    assert 0.86 < found["none"] / 600 < 0.95
    assert found["uneven"] <= 12


@pytest.mark.parametrize(
    ("flow", "direction"),
    [
        (lambda age: 2 * age, "rising"),
        (lambda age: 0.5 / np.sqrt(age), "falling"),
        (lambda age: 0.2 + 12 * (age - 0.5) ** 2, "uneven"),
        (lambda age: 0.5 + 2.5 * (np.abs(age - 0.35) < 0.05), "uneven"),
    ],
    ids=["wear", "early", "bathtub", "hump"],
)
def test_the_course_is_found_from_brief_observation(flow, direction):
    assert directions(flow)[direction] >= 180


def test_it_sees_wear_that_the_laplace_test_cannot():
    segments = brief_segments(np.random.default_rng(2), lambda age: 2 * age)
    assert laplace_trend(segments, 0.9).direction == "none"
    assert age_profile(segments, 0.9).p_value < 1e-6


def test_the_ranges_are_the_first_and_last_thirds_of_the_exposure():
    found = age_profile(segments_of(*[(0, 9, [1.5, 4.5, 5.5, 6.5, 7.5, 8.5])] * 20), 0.9)
    assert (found.younger.start, found.younger.end, found.younger.flow) == (0, 3, pytest.approx(1 / 3))
    assert (found.older.start, found.older.end, found.older.flow) == (6, 9, pytest.approx(1))


def test_too_few_failures_or_one_bin_tell_nothing():
    assert age_profile(segments_of((0, 9, [1, 2, 3])), 0.9) is None
    assert age_profile(segments_of((8.2, 8.9, [8.3, 8.4, 8.5, 8.6])), 0.9) is None
