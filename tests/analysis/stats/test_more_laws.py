"""The Weibull law with a threshold, the mixture of two, a known shape, and the age at which to replace a part."""

import math
from dataclasses import astuple, replace

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from analysis.stats.laws.families import MORE_LAWS, ThresholdWeibull, Weibull, WeibullMixture
from analysis.stats.laws.fitting import best_law, fit_if_possible, fit_law
from analysis.stats.laws.known_shape import fit_known_shape, known_shape_bounds
from analysis.stats.laws.more_laws import clear_winner, contenders, fit_more_laws
from analysis.stats.laws.summary import summarise
from analysis.stats.policies.age_replacement import AgeReplacement
from analysis.stats.samples import Lives
from tests.analysis.stats.simulated import inspected_lives, lives_from, lives_of, log_likelihood, weibull_lives

THRESHOLD, MIXTURE = ThresholdWeibull(2.4, 1, 1.5), WeibullMixture(0.25, 1.4, 0.3, 4.5, 2)
AGES = np.array([0.2, 1.6, 2, 3])


def test_the_laws_functions_are_those_of_scipy():
    known = stats.weibull_min(2.4, 1.5, 1)
    assert THRESHOLD.survival(AGES) == pytest.approx(known.sf(AGES))
    assert THRESHOLD.density(AGES) == pytest.approx(known.pdf(AGES))
    assert (THRESHOLD.mean_life(), THRESHOLD.gamma_life(90)) == pytest.approx((known.mean(), known.isf(0.9)))
    early, late = stats.weibull_min(1.4, scale=0.3), stats.weibull_min(4.5, scale=2)
    assert MIXTURE.survival(AGES) == pytest.approx(0.25 * early.sf(AGES) + 0.75 * late.sf(AGES))
    assert MIXTURE.density(AGES) == pytest.approx(0.25 * early.pdf(AGES) + 0.75 * late.pdf(AGES))
    assert MIXTURE.mean_life() == pytest.approx(0.25 * early.mean() + 0.75 * late.mean())
    assert MIXTURE.age_at(MIXTURE.log_survival(AGES)) == pytest.approx(AGES, rel=1e-12)


@pytest.mark.parametrize("step", [0, 0.15], ids=["exact", "inspected"])
@pytest.mark.parametrize("law", [THRESHOLD, MIXTURE], ids=lambda law: law.name)
def test_the_fit_and_its_errors_agree_with_a_general_optimiser(law, step):
    lives = lives_from(np.random.default_rng(1), law, 400, step)
    fitted = fit_law(law.name, lives)

    def loss(parameters):
        with np.errstate(all="ignore"):
            return -log_likelihood(type(law)(*parameters), lives)

    found = np.array(astuple(fitted.law))
    best = optimize.minimize(loss, 0.97 * found, method="Nelder-Mead", tol=1e-8)
    assert found == pytest.approx(best.x, rel=1e-4)
    assert fitted.log_likelihood == pytest.approx(-best.fun, rel=1e-9)
    information = optimize.approx_fprime(found, lambda x: optimize.approx_fprime(x, loss, 1e-5), 1e-5)
    slopes = fitted.slopes(lambda law: np.array(astuple(law)))
    assert np.square(slopes).sum(axis=0) == pytest.approx(np.linalg.inv(information).diagonal(), rel=0.05)
    assert clear_winner({"weibull": fit_law("weibull", lives)} | fit_more_laws(lives)) == law.name


@pytest.mark.parametrize("size", [200, 6000])
@pytest.mark.parametrize("law", [THRESHOLD, MIXTURE], ids=lambda law: law.name)
def test_the_unit_of_age_changes_no_fit(law, size):
    lives = lives_from(np.random.default_rng(2), law, size)
    plain = fit_law(law.name, lives)
    assert plain.log_likelihood == pytest.approx(log_likelihood(plain.law, lives))
    assert plain.log_likelihood > log_likelihood(law, lives)
    for unit in (1e-9, 1e12):
        scaled = fit_law(law.name, replace(lives, age=lives.age * unit, entry=lives.entry * unit))
        life = np.array(astuple(scaled.gamma_life(90, 0.9))) / unit
        assert life == pytest.approx(astuple(plain.gamma_life(90, 0.9)), rel=1e-5)


def test_the_intervals_of_a_threshold_and_a_share_stay_in_their_ranges():
    lives = lives_from(np.random.default_rng(3), THRESHOLD, 25)
    threshold = fit_law("weibull_3", lives).parameters(0.999)["threshold"]
    assert 0 <= threshold.lower < threshold.value < threshold.upper < lives.failure_ages.min()
    share = fit_law("weibull_mixture", lives_from(np.random.default_rng(3), MIXTURE, 120)).parameters(0.999999)["share"]
    assert 0 < share.lower < share.value < share.upper < 1


def test_a_shape_below_one_has_no_threshold_fit():
    assert fit_if_possible("weibull_3", Lives.complete(5 + np.random.default_rng(4).weibull(0.7, 200))) is None


@pytest.mark.parametrize(("early", "found"), [(4, False), (5, True)])
def test_a_part_needs_five_failures(early, found):
    late = 100 * (-np.log((np.arange(60) + 0.5) / 60)) ** (1 / 8)
    fitted = fit_if_possible("weibull_mixture", Lives.complete(np.append(np.arange(1.0, early + 1), late)))
    assert bool(fitted and fitted.law.scale_1 < 10) == found


def test_neither_law_often_wins_on_plain_weibull_samples():
    random, wins = np.random.default_rng(5), []
    for shape in [1.5, 3] * 30:
        lives = weibull_lives(random, 60, shape)
        wins.append(best_law(contenders({"weibull": fit_law("weibull", lives)} | fit_more_laws(lives)), 60))
    assert all(wins.count(name) <= 3 for name in MORE_LAWS)


def test_a_known_shape_has_a_closed_form_and_chi_square_bounds():
    lives = lives_of([120], [90, 150], entry=[0, 40, 0])
    total = 120**2.5 + 90**2.5 - 40**2.5 + 150**2.5
    fitted = fit_known_shape(lives, 2.5)
    bounds = (2 * total / stats.chi2.ppf([0.95, 0.05], [4, 2])) ** 0.4
    assert astuple(summarise(fitted, 3, 0.9).parameters["scale"]) == pytest.approx((total**0.4, *bounds))
    assert fitted.log_likelihood == pytest.approx(log_likelihood(fitted.law, lives))
    for kind in ("likelihood", "fisher"):
        assert astuple(summarise(fitted, 3, 0.9, bounds=kind).parameters["shape"]) == (2.5, None, None)


def test_a_known_shape_with_no_failure_gives_lower_bounds_alone():
    found, scale = known_shape_bounds(lives_of([], [100] * 8), 2, 0.9, 90), 100 * math.sqrt(8 / math.log(20))
    assert astuple(found.parameters["scale"]) == (None, pytest.approx(scale), None)
    assert astuple(found.gamma_life) == (None, pytest.approx(Weibull(2, scale).gamma_life(90)), None)


def test_a_known_shape_on_inspection_data_has_likelihood_ratio_bounds():
    lives = inspected_lives(np.random.default_rng(6), 20, 2)
    free = fit_law("weibull", lives)
    known = fit_known_shape(lives, free.law.shape)
    scale = summarise(known, 20, 0.9).parameters["scale"]
    assert (scale.value, known.log_likelihood) == pytest.approx((free.law.scale, free.log_likelihood))
    for bound in (scale.lower, scale.upper):
        fall = known.log_likelihood - log_likelihood(Weibull(free.law.shape, bound), lives)
        assert 2 * fall == pytest.approx(stats.chi2.ppf(0.9, 1))


@pytest.mark.parametrize(("shape", "failure_cost"), [(1.3, 20), (2.6, 5), (8, 1.5)])
def test_the_replacement_age_is_the_least_of_the_integrated_cost(shape, failure_cost):
    known, policy = stats.weibull_min(shape, scale=7), AgeReplacement(Weibull(shape, 7), 1, failure_cost)

    def cost(age):
        return (known.sf(age) + failure_cost * known.cdf(age)) / integrate.quad(known.sf, 0, age)[0]

    best = optimize.minimize_scalar(cost, bounds=(0.1, 9), options={"xatol": 1e-7})
    assert policy.best_age() == pytest.approx(best.x, rel=1e-5)
    assert policy.unit_cost(np.array([best.x, 1e4])) == pytest.approx([best.fun, policy.run_to_failure_cost])


@pytest.mark.parametrize(("shape", "failure_cost"), [(1, 5), (0.6, 5), (3, 1), (1 + 1e-9, 2)])
def test_replacing_by_age_does_not_pay_without_wear_or_a_dearer_failure(shape, failure_cost):
    assert AgeReplacement(Weibull(shape, 7), 1, failure_cost).best_age() is None
