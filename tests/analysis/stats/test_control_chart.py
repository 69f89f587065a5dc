import numpy as np
import pytest
from scipy import stats

from analysis.stats.verdicts.control_chart import control_chart, is_seasonal, wear_slope

EVEN = np.ones(48)


def test_the_limit_is_the_least_count_in_the_binomial_tail():
    chart = control_chart(np.full(48, 5.0), EVEN, 0.01)
    tails = [stats.binom.sf(count - 1, 120 + count, 1 / 25) for count in (chart.limit[-1] - 1, chart.limit[-1])]
    assert tails[0] > 0.005 >= tails[1]
    assert (chart.expected[-1], chart.watched.tolist()) == (pytest.approx(5), [False] * 6 + [True] * 42)


@pytest.mark.parametrize("mean", [0.2, 5, 100])
def test_a_steady_flow_keeps_the_false_alarm_rate(mean):
    random, signals = np.random.default_rng(1), []
    for _ in range(300):
        exposure = random.uniform(0.5, 1.5, 48)
        chart = control_chart(random.poisson(mean * exposure).astype(float), exposure, 0.05)
        signals += (chart.sudden | chart.lasting)[chart.watched].tolist()
    assert 0 < np.mean(signals) <= 0.05


def test_the_cusum_finds_a_rise_too_small_for_the_u_chart_and_forgets_it_once_over():
    counts = np.full(48, 20.0)
    counts[36:41] = 30
    chart = control_chart(counts, EVEN, 0.01)
    [month] = np.flatnonzero(chart.lasting)[:1]
    assert not chart.sudden.any()
    assert (chart.since[month], chart.lasting[41:].any()) == (36, False)


def test_a_rise_is_seasonal_only_if_earlier_years_had_one_as_high():
    winters = np.where(np.arange(48) % 12 == 11, 60.0, 20.0)
    assert is_seasonal(winters, EVEN, 47, 47)
    assert not is_seasonal(np.append(winters[:-1], 150), EVEN, 47, 47)
    assert not is_seasonal(np.append(np.full(47, 20.0), 60), EVEN, 47, 47)


def test_the_slope_of_wear_is_recovered_and_few_failures_barely_move_it():
    logs = np.linspace(9, 13, 40)
    assert wear_slope(np.exp(1.6 * (logs - 8)), np.ones(40), logs) == pytest.approx(1.6, abs=0.01)
    assert wear_slope(np.eye(40)[-1], np.ones(40), logs, usual=1) == pytest.approx(1, abs=0.25)
