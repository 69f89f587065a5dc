import math
from dataclasses import astuple
from typing import get_args

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from analysis.stats.laws.families import (
    LAWS,
    MORE_LAWS,
    Exponential,
    Gamma,
    LawName,
    Lognormal,
    Normal,
    TruncatedNormal,
    Weibull,
)
from analysis.stats.laws.fitting import best_law, fit_if_possible, fit_law, fit_laws
from analysis.stats.laws.location import LogGammaErrors
from analysis.stats.samples import Lives
from tests.analysis.stats.simulated import lives_of, log_likelihood, weibull_lives

IN_SCIPY = {
    "weibull": lambda shape, scale: stats.weibull_min(shape, scale=scale),
    "exponential": lambda mean: stats.expon(scale=mean),
    "lognormal": lambda mu, sigma: stats.lognorm(sigma, scale=math.exp(mu)),
    "normal": stats.norm,
    "truncated_normal": lambda mu, sigma: stats.truncnorm(-mu / sigma, np.inf, mu, sigma),
    "gamma": lambda shape, scale: stats.gamma(shape, scale=scale),
}
EXAMPLES = [Weibull(1.7, 5), Exponential(4), Lognormal(1, 0.6), Normal(5, 2), TruncatedNormal(-1, 4), Gamma(150, 0.03)]


@pytest.mark.parametrize("law", [*EXAMPLES, Gamma(0.4, 9)], ids=repr)
def test_a_laws_indicators_are_those_of_scipy(law):
    ages, known = np.array([0.5, 3, 4.5, 9]), IN_SCIPY[law.name](*astuple(law))
    assert law.survival(ages) == pytest.approx(known.sf(ages), rel=1e-9, abs=0)
    assert law.failed(ages) == pytest.approx(known.cdf(ages), rel=1e-9, abs=0)
    assert law.density(ages) == pytest.approx(known.pdf(ages), rel=1e-9, abs=0)
    assert law.rate(ages) == pytest.approx(known.pdf(ages) / known.sf(ages), rel=1e-9, abs=0)
    assert [law.mean_life(), law.gamma_life(90), law.gamma_life(5)] == pytest.approx(
        [known.mean(), *known.isf([0.9, 0.05])]
    )


@pytest.mark.parametrize("fit", [fit_law, fit_if_possible])
def test_an_unknown_name_is_an_error(fit):
    with pytest.raises(ValueError, match=r"'weibul'.*weibull, exponential"):
        fit("weibul", lives_of([3, 5, 8]))


def test_every_name_has_its_law():
    assert (*LAWS, *MORE_LAWS) == get_args(LawName)


def test_the_gamma_laws_far_tail_does_not_underflow():
    ages = np.array([500.0, 5000])
    assert Gamma(3, 1).log_survival(ages) == pytest.approx(np.log(1 + ages + ages**2 / 2) - ages, rel=1e-12)


def test_complete_samples_have_closed_forms():
    ages = np.array([3.0, 5, 6, 8, 13, 21])
    fits, z = fit_laws(Lives.complete(ages)), stats.norm.ppf(0.95)
    assert astuple(fits["normal"].law) == pytest.approx((ages.mean(), ages.std()), rel=1e-6)
    assert astuple(fits["lognormal"].law) == pytest.approx((np.log(ages).mean(), np.log(ages).std()), rel=1e-6)
    for name in ("exponential", "gamma", "truncated_normal"):
        assert fits[name].law.mean_life() == pytest.approx(ages.mean(), rel=1e-6)
    mu, sigma = fits["normal"].parameters(0.9).values()
    assert mu.upper - mu.value == pytest.approx(z * ages.std() / math.sqrt(6), rel=1e-5)
    assert math.log(sigma.upper / sigma.value) == pytest.approx(z / math.sqrt(12), rel=1e-5)
    assert fits["exponential"].mean_life(0.9).upper == pytest.approx(ages.mean() * math.exp(z / math.sqrt(6)))


@pytest.mark.parametrize("name", LAWS)
def test_the_fit_and_its_intervals_agree_with_a_general_optimiser(name):
    lives = weibull_lives(np.random.default_rng(1), 80, 2.2, 5)
    fitted = fit_law(name, lives)

    def loss(parameters):
        known = IN_SCIPY[name](*parameters)
        ends = np.where(lives.failed, known.logpdf(lives.age), known.logsf(lives.age))
        return known.logsf(lives.entry[lives.entry > 0]).sum() - ends.sum()

    found = np.array(astuple(fitted.law))
    best = optimize.minimize(loss, 1.2 * found, method="Nelder-Mead", tol=1e-9)
    assert found == pytest.approx(best.x, rel=1e-5)
    assert fitted.log_likelihood == pytest.approx(-best.fun, rel=1e-10)
    information = optimize.approx_fprime(found, lambda x: optimize.approx_fprime(x, loss, 1e-4), 1e-4)
    slopes = fitted.slopes(lambda law: np.array(astuple(law)))
    assert slopes.T @ slopes == pytest.approx(np.linalg.inv(np.atleast_2d(information)), rel=0.01, abs=1e-4)


@pytest.mark.parametrize("suspended", [0, 0.5, 0.999])
@pytest.mark.parametrize("shape", [0.1, 0.5, 3, 40, 600])
@pytest.mark.parametrize("scale", [1e-3, 1e10])
def test_no_neighbour_beats_the_fit_of_a_hard_sample(scale, shape, suspended):
    ages = np.sort(scale * np.random.default_rng(2).weibull(shape, round(20 / (1 - suspended))))
    lives = Lives(np.minimum(ages, ages[min(20, ages.size - 1)]), np.arange(ages.size) < 20, np.zeros(ages.size))
    fits = fit_laws(lives)
    # On lives more scattered than exponential ones, the truncated normal law only approaches the exponential.
    assert set(fits) == set(LAWS) - ({"truncated_normal"} if shape < 1 else set())
    for fitted in fits.values():
        assert fitted.log_likelihood == pytest.approx(log_likelihood(fitted.law, lives), abs=1e-6)
        for each in fitted.directions:
            assert max(log_likelihood(law, lives) for law in (each.ahead, each.behind)) < fitted.log_likelihood + 1e-9


@pytest.mark.parametrize("lives", [lives_of([90], [10, 50]), lives_of([7, 7, 7])])
def test_failures_at_the_largest_age_leave_the_exponential_law_alone(lives):
    assert list(fit_laws(lives)) == ["exponential"]


@pytest.mark.parametrize("law", [each for each in EXAMPLES if each.name != "normal"], ids=repr)
def test_the_true_law_ranks_first_in_a_large_sample(law):
    lives = Lives.complete(law.age_at(np.log((np.arange(20_000) + 0.5) / 20_000)))
    assert best_law(fit_laws(lives), 20_000) == law.name


@given(st.integers(0, 1000), st.floats(1e-6, 1e6))
def test_the_unit_and_the_order_of_rows_change_no_law(seed, unit):
    random = np.random.default_rng(seed)
    lives, order = weibull_lives(random, 25, 2), random.permutation(25)
    plain = fit_laws(lives)
    changed = fit_laws(Lives(lives.age[order] * unit, lives.failed[order], lives.entry[order] * unit))
    assert list(changed) == list(plain)
    for name, fitted in plain.items():
        life = np.array(astuple(changed[name].gamma_life(80, 0.9))) / unit
        assert life == pytest.approx(astuple(fitted.gamma_life(80, 0.9)), rel=1e-4)


def test_a_suspension_far_in_the_gamma_laws_tail_makes_no_false_maximum():
    # The likelihood rises all the way to a shape of 0.
    for suspension in np.geomspace(1e-4, 1e-2, 15):
        assert fit_if_possible("gamma", lives_of([6.3e-17], [suspension], entry=[5.4e-22, 2.8e-17])) is None


@pytest.mark.parametrize("name", ["normal", "lognormal", "gamma"])
def test_rounding_on_a_plateau_makes_no_maximum(name):
    """Watched for a millionth of their ages, the older lives fail less readily: no such law has a maximum."""
    for seed in range(20):
        random = np.random.default_rng(seed)
        entry = random.uniform(1, 2, 30)
        lives = Lives(entry + 1e-6 * entry**4 * random.uniform(0.9, 1.1, 30), np.ones(30, bool), entry)
        assert fit_if_possible(name, lives) is None


@np.errstate(all="ignore")
def test_the_gamma_laws_rate_keeps_its_digits_far_in_the_tail():
    x = np.array([2.0, 50, 1e3, 1e8, 1e14])
    _, rate, bend = LogGammaErrors().log_survival(np.log(x / 3), 3**-0.5)
    series = 1 + x + x**2 / 2  # P·e^x, for a shape of 3
    assert rate == pytest.approx(x**3 / 2 / series, rel=1e-9)
    assert bend == pytest.approx(-rate * (series + x + 2) / series, rel=1e-9)
