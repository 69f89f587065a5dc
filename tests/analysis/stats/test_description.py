import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from analysis.stats.laws import classical
from analysis.stats.lives.histogram import histogram
from analysis.stats.lives.kaplan_meier import kaplan_meier
from analysis.stats.lives.moments import moments
from analysis.stats.lives.plotting_positions import plotting_positions
from analysis.stats.samples import Lives
from tests.analysis.stats.simulated import weibull_lives


def test_moments_are_those_of_a_spreadsheet():
    values = np.random.default_rng(1).gamma(2, size=15)
    found = moments(values)
    assert (found.cv, found.skewness, found.kurtosis) == pytest.approx(
        (stats.variation(values, ddof=1), stats.skew(values, bias=False), stats.kurtosis(values, bias=False))
    )


def test_the_older_methods_recover_the_law_from_its_own_quantiles():
    ages = stats.weibull_min.ppf((np.arange(1, 5001) - 0.3) / 5000.4, 2.5, scale=70)
    found = moments(ages)
    for guess in (
        classical.by_least_squares(*plotting_positions(Lives.complete(ages))),
        classical.by_moments(found.mean, found.cv),
        classical.by_quantiles(ages),
    ):
        assert (guess.shape, guess.scale) == pytest.approx((2.5, 70), rel=1e-3)


@given(st.floats(1e-3, 1e10), st.floats(0, 1), st.integers(1, 40))
def test_a_histogram_has_7_to_13_bins_that_hold_every_failure(largest, spread, size):
    ages = largest * (1 - 0.999 * spread * np.linspace(0, 1, size))
    bars = histogram(ages, kaplan_meier(Lives.complete(ages)))
    assert 7 <= len(bars) <= 13
    assert sum(bar.failures for bar in bars) == size
    assert sum(bar.density * (bar.end - bar.start) for bar in bars) == pytest.approx(1)


def test_a_histogram_allows_for_suspensions_and_late_entry():
    lives = weibull_lives(np.random.default_rng(2), 50_000, 2)
    for bar in histogram(lives.age[lives.failed], kaplan_meier(lives))[:6]:
        share = math.exp(-(bar.start**2)) - math.exp(-(bar.end**2))
        assert bar.density * (bar.end - bar.start) == pytest.approx(share, abs=0.006)
