import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.stats.bins import round_step, shared_out, whole_bins
from analysis.stats.thinning import thinned


@given(st.floats(1e-3, 1e10))
def test_the_default_step_covers_the_ages_in_seven_to_thirteen_bins(largest):
    edges = whole_bins(largest, round_step(largest))
    assert 7 <= edges.size - 1 <= 13
    assert edges[-2] < largest <= edges[-1]


@given(st.lists(st.tuples(st.integers(0, 100), st.integers(0, 100)).map(sorted), max_size=8))
def test_each_bin_gets_its_overlap_with_every_stretch(stretches):
    start, end = np.array(stretches, float).reshape(-1, 2).T
    edges = np.arange(0, 101, 10.0)
    overlaps = np.maximum(np.minimum(end[:, None], edges[1:]) - np.maximum(start[:, None], edges[:-1]), 0).sum(axis=0)
    assert shared_out(start, end, (end - start) / 3, edges) == pytest.approx(overlaps / 3, rel=1e-12, abs=0)


def test_thinning_keeps_both_tails_whole():
    places = thinned(100_000).tolist()
    assert (len(set(places)), places[:50], places[-50:]) == (500, list(range(50)), list(range(99_950, 100_000)))
