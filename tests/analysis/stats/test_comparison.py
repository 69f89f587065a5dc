import numpy as np
import pytest
from scipy import optimize, stats

from analysis.stats.lives.log_rank import log_rank
from analysis.stats.samples import Lives, Segments
from analysis.stats.verdicts.adjusted_ratio import RiskSets
from analysis.stats.verdicts.flow_ratio import exact_p_value, exact_ratio
from analysis.stats.verdicts.holm import holm


def two_groups(random, sizes, ratio=1.0, frailty=0.0, b=2.0, level=3.0):
    """The first group is the older, and its flow is `ratio` times the other's at any age."""
    first = np.arange(sum(sizes)) < sizes[0]
    entry = np.where(first, random.uniform(0.2, 0.7, first.size), random.uniform(0, 0.5, first.size))
    exit = entry + random.uniform(0.2, 0.6, first.size)
    own = np.where(first, ratio, 1) * (random.gamma(1 / frailty, frailty, first.size) if frailty else 1)
    segment = np.repeat(np.arange(first.size), random.poisson(level * own * (exit**b - entry**b)))
    ages = random.uniform(entry[segment] ** b, exit[segment] ** b) ** (1 / b)
    return Segments(entry, exit, np.arange(first.size), ages, segment), first


def contrast(segments, first, stratum=None):
    return RiskSets(segments, np.zeros(first.size, int) if stratum is None else stratum).contrast(first, 0.9)


@pytest.mark.parametrize(("first", "second"), [(24, 26), (0, 7), (7, 0), (500, 3)])
def test_the_exact_ratio_is_the_binomial_interval_as_odds(first, second):
    found = exact_ratio(first, second, 2.0, 0.9)
    low, high = stats.binomtest(first, first + second).proportion_ci(0.9)
    assert found.lower == pytest.approx(low / (1 - low) / 2)
    assert found.upper == (pytest.approx(high / (1 - high) / 2) if second else None)
    assert found.value == (pytest.approx(first / second / 2) if second else None)
    tails = (stats.binomtest(first, first + second, 2 / 3, side).pvalue for side in ("less", "greater"))
    assert exact_p_value(first, second, 2.0) == pytest.approx(min(2 * min(tails), 1))


def test_holms_correction_steps_down_and_keeps_the_order():
    assert holm(np.array([0.01, 0.04, 0.03, 0.005, 0.9])) == pytest.approx([0.04, 0.09, 0.09, 0.025, 0.9])


def test_the_log_rank_test_of_freireichs_remission_times():
    treated = [6, 6, 6, 7, 10, 13, 16, 22, 23, -6, -9, -10, -11, -17, -19, -20, -25, -32, -32, -34, -35]
    untreated = [1, 1, 2, 2, 3, 4, 4, 5, 5, 8, 8, 8, 8, 11, 11, 12, 12, 15, 17, 22, 23]
    weeks = np.array(treated + untreated, float)
    found = log_rank(Lives(abs(weeks), weeks > 0, np.zeros(42)), np.arange(42) < 21)
    assert (found.observed, found.expected, found.statistic) == pytest.approx((9, 19.25, 16.79), abs=0.005)


def test_the_adjusted_ratio_maximises_the_stratified_partial_likelihood():
    segments, first = two_groups(np.random.default_rng(1), (30, 40), ratio=2)
    stratum, age = np.arange(70) % 3, segments.failure_age[:, None]
    watched = (segments.entry < age) & (age <= segments.exit) & (stratum == stratum[segments.failure_segment, None])

    def loss(log_ratio):
        return np.log(watched @ np.exp(log_ratio * first)).sum() - log_ratio * first[segments.failure_segment].sum()

    found = contrast(segments, first, stratum)
    assert found.ratio.value == pytest.approx(np.exp(optimize.minimize_scalar(loss).x), rel=1e-4)
    assert found.expected == pytest.approx(((watched & first).sum(axis=1) / watched.sum(axis=1)).sum())
    other = contrast(segments, ~first, stratum)
    assert (other.p_value, other.ratio.lower) == pytest.approx((found.p_value, 1 / found.ratio.upper), rel=1e-4)


@pytest.mark.parametrize("frailty", [0, 1])
@pytest.mark.parametrize(("sizes", "level"), [((60, 60), 6), ((5, 100), 6), ((100, 400), 0.1)])
def test_like_groups_of_unlike_ages_keep_the_false_alarm_rate(sizes, level, frailty):
    random = np.random.default_rng(2)
    found = [contrast(*two_groups(random, sizes, frailty=frailty, level=level)) for _ in range(300)]
    assert np.mean([each.p_value < 0.1 for each in found]) <= 0.125
    assert all((each.p_value < 0.1) != (each.ratio.lower <= 1 <= (each.ratio.upper or np.inf)) for each in found)


@pytest.mark.parametrize("frailty", [0, 1])
def test_a_real_ratio_is_found_and_its_interval_covers_it(frailty):
    random = np.random.default_rng(3)
    found = [contrast(*two_groups(random, (80, 80), ratio=2.5, frailty=frailty, level=6)) for _ in range(300)]
    assert np.mean([each.p_value < 0.1 for each in found]) > 0.95
    assert 0.86 < np.mean([each.ratio.lower < 2.5 < each.ratio.upper for each in found]) < 0.97


def test_groups_never_watched_at_one_age_are_not_compared():
    segments = Segments(
        np.array([0.0, 5]), np.array([4.0, 9]), np.arange(2), np.array([1.0, 6, 7]), np.array([0, 1, 1])
    )
    assert contrast(segments, np.array([True, False])) is None
