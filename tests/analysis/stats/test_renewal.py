import math

import numpy as np
import pytest
from scipy import special

from analysis.stats.forecasts.renewal import normal_renewal_function, renewal_function
from analysis.stats.laws.families import Exponential, Gamma, Lognormal, Normal, TruncatedNormal, Weibull


def test_an_exponential_life_renews_at_a_constant_rate():
    ages = np.array([0, 1e-9, 0.01, 1, 50, 1e4, 1e12])
    assert renewal_function(Exponential(4), ages) == pytest.approx(ages / 4, rel=3e-4, abs=0)


@pytest.mark.parametrize("shape", [0.05, 0.2, 0.4, 2, 30, 1e4])
def test_gamma_lives_sum_to_gamma_lives(shape):
    ages = np.append(np.geomspace(1e-6, 300, 40), [0.99, 1.98, 2.01, 50.03])
    exact = special.gammainc(shape * np.arange(1, 3000)[:, None], ages * shape).sum(axis=0)
    assert renewal_function(Gamma(shape, 1 / shape), ages) == pytest.approx(exact, rel=3e-4, abs=1e-300)


@pytest.mark.parametrize("law", [Weibull(0.2, 1), Weibull(3, 5e5), Lognormal(10, 1.5), TruncatedNormal(1, 2)])
def test_renewals_agree_with_a_simulation(law):
    ages = law.mean_life() * np.array([0.5, 2])
    lives = law.age_at(-np.random.default_rng(1).exponential(size=(20_000, 120)))
    counts = (lives.cumsum(axis=1)[:, :, None] <= ages).sum(axis=1)
    assert (abs(renewal_function(law, ages) - counts.mean(axis=0)) < 4 * counts.std(axis=0) / math.sqrt(20_000)).all()


@pytest.mark.parametrize("cv", [0.001, 0.05, 0.3, 1])
def test_the_normal_series_is_summed_in_full(cv):
    ages, ranks = np.array([0, 0.7, 1, 3, 17.2, 19, 40.5, 1000]), np.arange(1, 3000)[:, None]
    exact = special.ndtr((ages - ranks) / (cv * np.sqrt(ranks))).sum(axis=0)
    assert normal_renewal_function(cv, ages) == pytest.approx(exact, rel=1e-9)


def test_both_methods_agree_on_a_normal_law_with_no_negative_lives():
    ages = np.linspace(0.5, 8, 50)
    assert renewal_function(Normal(1, 0.1), ages) == pytest.approx(normal_renewal_function(0.1, ages), rel=1e-4)
