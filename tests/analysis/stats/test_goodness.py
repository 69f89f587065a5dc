import numpy as np
import pytest
from scipy import stats

from analysis.stats.laws.bend import bend
from analysis.stats.laws.chi_square import chi_square
from analysis.stats.laws.fitting import fit_law, fit_laws
from analysis.stats.laws.kolmogorov import bootstrap_p, distance
from analysis.stats.samples import Lives
from tests.analysis.stats.simulated import weibull_lives


def test_chi_square_has_its_stated_law_with_suspensions_late_entry_and_fitted_parameters():
    random = np.random.default_rng(1)
    samples = [weibull_lives(random, 400, 2) for _ in range(400)]
    tests = [chi_square(fit_law("weibull", lives), lives) for lives in samples]
    assert {test.degrees for test in tests} == {11}
    assert np.mean([test.statistic for test in tests]) == pytest.approx(11, abs=0.7)
    assert 0.02 < np.mean([test.p_value < 0.05 for test in tests]) < 0.08


def test_both_tests_reject_a_wrong_law():
    lives = weibull_lives(np.random.default_rng(2), 150, 3)
    fitted = fit_law("exponential", lives)
    assert chi_square(fitted, lives).p_value < 1e-6
    assert bootstrap_p(fitted.law, lives) == 0.01


def test_chi_square_needs_twenty_failures_at_several_ages():
    for ages in (np.arange(1.0, 20), np.repeat([1.0, 2.0], 50)):
        assert chi_square(fit_law("weibull", Lives.complete(ages)), Lives.complete(ages)) is None


@pytest.mark.parametrize("name", ["normal", "lognormal"])
def test_d_of_a_complete_sample_is_the_classical_one(name):
    ages = np.random.default_rng(3).gamma(4, size=40)
    law = fit_law(name, Lives.complete(ages)).law
    assert distance(law, Lives.complete(ages)) == pytest.approx(stats.kstest(ages, law.failed).statistic)


def test_the_bootstrap_rejects_a_true_law_as_often_as_it_says():
    random = np.random.default_rng(4)
    samples = [weibull_lives(random, 30, 2) for _ in range(120)]
    p = np.array([bootstrap_p(fit_law("weibull", lives).law, lives) for lives in samples])
    assert 0.12 < np.mean(p <= 0.2) < 0.29
    assert 0.4 < np.mean(p <= 0.5) < 0.62


def bend_of(lives):
    return bend(lives, max(each.log_likelihood for each in fit_laws(lives).values()))


def test_early_failures_mixed_with_wear_bend_the_plot():
    random = np.random.default_rng(5)
    found = bend_of(Lives.complete(np.minimum(400 * random.weibull(0.6, 200), 100 * random.weibull(5, 200))))
    assert found.shape_before < 1 < 2.5 < found.shape_after


def test_a_single_law_seldom_bends_it():
    random = np.random.default_rng(6)
    samples = [weibull_lives(random, 100, 2) for _ in range(30)]
    samples += [Lives.complete(random.lognormal(size=300)) for _ in range(30)]
    assert sum(bend_of(lives) is not None for lives in samples) <= 2
