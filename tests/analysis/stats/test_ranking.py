import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from analysis.stats.ranking import at_or_below, distinct

CLOSE = st.integers(0, 9).map(lambda step: 1 + step * 2.0**-52)
VALUES = st.lists(st.floats(allow_nan=False) | CLOSE, max_size=40).map(lambda values: np.array(values, float))


@given(VALUES)
def test_distinct_values_are_numpys_also_when_they_differ_in_the_last_bit(values):
    found, places = distinct(values)
    assert found.tolist() == sorted(set(values.tolist()))
    assert found[places].tolist() == values.tolist()


@given(VALUES, VALUES)
def test_values_at_or_below_limits(values, limits):
    assert at_or_below(np.sort(values), limits).tolist() == [(values <= limit).sum() for limit in limits]
