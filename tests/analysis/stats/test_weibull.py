import math
from dataclasses import astuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from analysis.stats.laws.fitting import fit_law
from analysis.stats.laws.summary import summarise
from analysis.stats.power_likelihood import NoMaximumError
from analysis.stats.samples import Lives
from tests.analysis.stats.simulated import holds, lives_of, weibull_lives


def weibull(lives, confidence=0.9, **options):
    return summarise(fit_law("weibull", lives), lives.age.size, confidence, **options)


def log_likelihood(lives, shape, scale):
    law = stats.weibull_min(shape, scale=scale)
    return np.where(lives.failed, law.logpdf(lives.age), law.logsf(lives.age)).sum() - law.logsf(lives.entry).sum()


def test_two_failures_have_a_closed_form():
    root = optimize.brentq(lambda x: x * math.tanh(x / 2) - 2, 1, 4)
    fit = weibull(lives_of([100, 300]))
    shape = root / math.log(3)
    assert fit.parameters["shape"].value == pytest.approx(shape)
    assert fit.parameters["scale"].value == pytest.approx(((100**shape + 300**shape) / 2) ** (1 / shape))


def test_the_fit_is_the_maximum_of_the_likelihood_with_suspensions_and_late_entry():
    lives = weibull_lives(np.random.default_rng(1), 60, 1.7, 500)
    fit = weibull(lives, gamma=80)
    best = optimize.minimize(lambda x: -log_likelihood(lives, *np.exp(x)), [0, 6], method="Nelder-Mead", tol=1e-10)
    law = stats.weibull_min(math.exp(best.x[0]), scale=math.exp(best.x[1]))
    assert [fit.parameters["shape"].value, fit.parameters["scale"].value] == pytest.approx(np.exp(best.x), rel=1e-6)
    assert fit.log_likelihood == pytest.approx(-best.fun)
    assert fit.aicc == pytest.approx(2 * best.fun + 4 + 12 / 57)
    assert (fit.mean.value, fit.gamma_life.value) == pytest.approx((law.mean(), law.isf(0.8)))


@pytest.mark.parametrize("side", ["lower", "upper"])
def test_each_bound_is_where_the_profile_likelihood_has_fallen_by_half_of_chi_squared(side):
    lives = weibull_lives(np.random.default_rng(2), 15, 2.5, 40)
    fit = weibull(lives)
    shape, scale, mean, life = (getattr(each, side) for each in (*fit.parameters.values(), fit.mean, fit.gamma_life))
    for parameters in (
        lambda free: (shape, 40 * free),
        lambda free: (free, scale),
        lambda free: (free, mean / math.gamma(1 + 1 / free)),
        lambda free: (free, life / (-math.log(0.9)) ** (1 / free)),
    ):
        best = optimize.minimize_scalar(lambda x, at=parameters: -log_likelihood(lives, *at(x)), bounds=(0.3, 10))
        assert fit.log_likelihood + best.fun == pytest.approx(stats.chi2.ppf(0.9, 1) / 2, abs=1e-6)


def test_fisher_bounds_approach_the_textbook_variances():
    size = 50_000
    fit = weibull(Lives.complete(stats.weibull_min.ppf((np.arange(size) + 0.5) / size, 2)), bounds="fisher")
    sds = [math.log(each.upper / each.value) / stats.norm.ppf(0.95) for each in fit.parameters.values()]
    assert np.square(sds) * size == pytest.approx([6 / math.pi**2, 1.1087 / 4], rel=2e-3)


def test_intervals_hold_the_truth_as_often_as_they_say():
    random = np.random.default_rng(3)
    fits = [weibull(weibull_lives(random, 60, 2)) for _ in range(300)]
    assert 0.86 < np.mean([holds(fit.parameters["shape"], 2) for fit in fits]) < 0.94
    assert 0.86 < np.mean([holds(fit.gamma_life, math.sqrt(-math.log(0.9))) for fit in fits]) < 0.94


@pytest.mark.parametrize(("shape", "scale"), [(0.1, 1e-3), (0.1, 1e10), (600, 1e-3), (600, 1e10)])
def test_extreme_shapes_and_scales_are_recovered(shape, scale):
    fit = weibull(weibull_lives(np.random.default_rng(4), 2000, shape, scale), 0.999)
    assert holds(fit.parameters["shape"], shape)
    assert holds(fit.parameters["scale"], scale)


@pytest.mark.parametrize(
    "lives",
    [lives_of([90], [10, 50]), lives_of([7, 7, 7]), lives_of([10.01, 10.02], [1e6], entry=[10, 10, 10])],
    ids=["the only failure is the oldest", "all equal", "late entries that fail at once"],
)
def test_a_likelihood_with_no_maximum_is_refused(lives):
    with pytest.raises(NoMaximumError):
        weibull(lives)


def test_one_failure_before_later_suspensions_has_a_maximum():
    lives = lives_of([50], [30, 60, 90])
    fit = weibull(lives)
    shape, scale = fit.parameters["shape"].value, fit.parameters["scale"].value
    assert all(
        log_likelihood(lives, shape * x, scale * y) < fit.log_likelihood for x in (0.99, 1.01) for y in (0.99, 1.01)
    )


@given(st.integers(0, 1000), st.floats(1e-6, 1e6))
def test_the_unit_and_the_order_of_rows_change_nothing(seed, unit):
    random = np.random.default_rng(seed)
    lives, order = weibull_lives(random, 25, 1.5), random.permutation(25)
    plain = weibull(lives)
    changed = weibull(Lives(lives.age[order] * unit, lives.failed[order], lives.entry[order] * unit))
    assert astuple(changed.parameters["shape"]) == pytest.approx(astuple(plain.parameters["shape"]))
    assert np.array(astuple(changed.gamma_life)) / unit == pytest.approx(astuple(plain.gamma_life))
