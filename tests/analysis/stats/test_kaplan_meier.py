from dataclasses import astuple

import numpy as np
import pytest
from scipy import stats

from analysis.stats.estimate import Estimate
from analysis.stats.lives.kaplan_meier import kaplan_meier
from analysis.stats.lives.plotting_positions import plotting_positions
from tests.analysis.stats.simulated import lives_of


@pytest.mark.filterwarnings("ignore:The confidence interval is undefined")
def test_the_curve_and_its_bounds_agree_with_scipy():
    failures, suspensions, ages = [3, 5, 5, 9, 14], [5, 7, 12, 20], np.array([4.0, 5, 10, 15])
    theirs = stats.ecdf(stats.CensoredData(failures, right=suspensions)).sf
    bounds = theirs.confidence_interval(0.9, method="log-log")
    ours = [astuple(each) for each in kaplan_meier(lives_of(failures, suspensions)).at(ages, 0.9)]
    assert (
        pytest.approx(np.array([each.evaluate(ages) for each in (theirs, bounds.low, bounds.high)])) == np.array(ours).T
    )


def test_a_life_is_at_risk_only_after_its_entry():
    assert kaplan_meier(lives_of([2, 6], [8, 9], entry=[0, 0, 2, 5])).survival == pytest.approx([1 / 2, 1 / 3])


def test_nothing_is_said_past_the_largest_age_unless_all_have_failed():
    assert kaplan_meier(lives_of([2], [5])).at(np.array([1, 6.0]), 0.9) == [Estimate(1), None]
    assert kaplan_meier(lives_of([2, 5])).at(np.array([6.0]), 0.9) == [Estimate(0)]


def test_suspensions_adjust_the_ranks_by_johnsons_increments():
    ages, shares = plotting_positions(lives_of([10, 30, 50], [20, 40]))
    assert ages.tolist() == [10, 30, 50]
    assert shares * 5.4 + 0.3 == pytest.approx([1, 1 + 5 / 4, 2.25 + 3.75 / 2])


def test_late_entries_are_plotted_at_the_middles_of_the_steps():
    assert plotting_positions(lives_of([2, 6], [8, 9], entry=[0, 0, 2, 5]))[1] == pytest.approx([1 / 4, 7 / 12])
