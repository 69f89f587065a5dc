"""Failures that are known only to lie between two ages."""

from dataclasses import astuple, replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

from analysis.stats.laws import likelihood
from analysis.stats.laws.chi_square import chi_square
from analysis.stats.laws.families import LAWS
from analysis.stats.laws.fitting import fit_law, fit_laws
from analysis.stats.laws.summary import summarise
from analysis.stats.lives.kaplan_meier import kaplan_meier
from analysis.stats.lives.turnbull import turnbull
from analysis.stats.samples import Lives
from tests.analysis.stats.simulated import holds, inspected_lives, log_likelihood, weibull_lives


def intervals(*rows):
    """Each row is (after, age, count), with an `after` of None for a suspension."""
    after, age, counts = (np.array(each, float) for each in zip(*rows, strict=True))
    after, age = np.repeat([after, age], counts.astype(int), axis=1)
    return Lives(age, ~np.isnan(after), np.zeros(age.size), after)


@pytest.mark.parametrize("name", LAWS)
def test_the_fit_and_its_errors_agree_with_a_general_optimiser(name):
    lives = inspected_lives(np.random.default_rng(1), 150, 2.2, 5, exact=0.3)
    fitted = fit_law(name, lives)

    def loss(parameters):
        return -log_likelihood(LAWS[name](*parameters), lives)

    found = np.array(astuple(fitted.law))
    best = optimize.minimize(loss, 1.2 * found, method="Nelder-Mead", tol=1e-9)
    assert found == pytest.approx(best.x, rel=1e-5)
    assert fitted.log_likelihood == pytest.approx(-best.fun, rel=1e-9)
    information = optimize.approx_fprime(found, lambda x: optimize.approx_fprime(x, loss, 1e-4), 1e-4)
    slopes = fitted.slopes(lambda law: np.array(astuple(law)))
    assert slopes.T @ slopes == pytest.approx(np.linalg.inv(np.atleast_2d(information)), rel=0.01, abs=1e-4)


def test_two_inspections_fix_a_weibull_law_exactly():
    law = fit_law("weibull", intervals((0, 10, 20), (10, 30, 50), (None, 30, 30))).law
    assert law.survival(np.array([10.0, 30])) == pytest.approx([0.8, 0.3])


def test_taking_the_inspections_as_exact_ages_overstates_the_shape_and_the_life():
    lives = inspected_lives(np.random.default_rng(2), 2000, 1.6, steps=(0.4, 0.6))
    right, wrong = (summarise(fit_law("weibull", each), 2000, 0.99) for each in (lives, replace(lives, after=None)))
    truth = (-np.log(0.9)) ** (1 / 1.6)
    assert holds(right.parameters["shape"], 1.6)
    assert holds(right.gamma_life, truth)
    assert wrong.gamma_life.lower > 1.5 * truth


@pytest.mark.parametrize("width", [1e-3, 1e-9])
def test_narrow_intervals_give_the_fit_and_the_likelihood_ratio_bounds_of_exact_ages(width):
    exact = weibull_lives(np.random.default_rng(3), 12, 2)
    after = np.where(exact.failed, exact.age * (1 - width / 2), np.nan)
    narrow = replace(exact, age=np.where(exact.failed, exact.age * (1 + width / 2), exact.age), after=after)
    for name, fitted in fit_laws(exact).items():
        found = fit_law(name, narrow)
        assert found.log_likelihood == pytest.approx(fitted.log_likelihood + np.log(width * exact.failure_ages).sum())
        one, other = (summarise(each, 12, 0.9) for each in (fitted, found))
        for pair in zip(
            *([*each.parameters.values(), each.mean, each.gamma_life] for each in (one, other)), strict=True
        ):
            assert astuple(pair[1]) == pytest.approx(astuple(pair[0]), rel=2e-3), name


@pytest.mark.parametrize(
    ("rows", "fitted"),
    [
        ([(0, 10, 5), (0, 20, 5)], []),
        ([(0, 10, 5), (None, 10, 5)], ["exponential"]),
        ([(0, 10, 5), (10, 20, 5)], ["exponential"]),
        ([(5, 20, 5), (10, 30, 5), (None, 8, 3)], ["exponential"]),
    ],
)
def test_inspections_that_fix_no_spread_give_no_maximum(rows, fitted):
    assert [name for name in fit_laws(intervals(*rows)) if name != "normal"] == fitted


@settings(max_examples=20)
@given(st.integers(0, 1000), st.floats(1e-9, 1e9))
def test_the_unit_and_the_order_of_rows_change_no_law(seed, unit):
    random = np.random.default_rng(seed)
    lives, order = inspected_lives(random, 30, 2), random.permutation(30)
    plain = fit_laws(lives)
    changed = fit_laws(
        Lives(lives.age[order] * unit, lives.failed[order], lives.entry[order] * unit, lives.after[order] * unit)
    )
    assert list(changed) == list(plain)
    for name, fitted in plain.items():
        assert changed[name].law.gamma_life(80) / unit == pytest.approx(fitted.law.gamma_life(80), rel=1e-4)


@pytest.mark.parametrize("name", ["weibull", "gamma"])
def test_a_start_from_a_thinned_sample_ends_at_the_same_maximum(name, monkeypatch):
    lives = inspected_lives(np.random.default_rng(4), 4000, 2, exact=0.2)
    quick = fit_law(name, lives)
    monkeypatch.setattr(likelihood, "LARGE", 10**9)
    assert astuple(quick.law) == pytest.approx(astuple(fit_law(name, lives).law), rel=1e-6)


def test_chi_square_keeps_its_level_and_finds_a_wrong_law():
    random = np.random.default_rng(5)
    samples = [inspected_lives(random, 200, 3) for _ in range(100)]
    right, wrong = (
        [chi_square(fit_law(name, each), each).p_value for each in samples] for name in ("weibull", "exponential")
    )
    assert 0.02 <= np.mean(np.less(right, 0.1)) <= 0.18
    assert np.mean(np.less(wrong, 0.01)) > 0.95


def test_turnbulls_curve_of_exact_ages_is_kaplan_and_meiers():
    lives = weibull_lives(np.random.default_rng(6), 200, 2)
    lives = replace(lives, age=np.ceil(100 * lives.age) / 100, entry=np.floor(100 * lives.entry) / 100)
    ages = np.linspace(0, 1.5, 151)
    assert np.array(turnbull(lives).bounded(ages, 0.9)) == pytest.approx(
        np.array(kaplan_meier(lives).bounded(ages, 0.9)), rel=1e-6, nan_ok=True
    )


def test_turnbulls_curve_of_common_inspections_is_the_life_table_and_unknown_between_them():
    curve = turnbull(intervals((0, 10, 20), (None, 10, 30), (10, 20, 10), (None, 20, 40)))
    at_ten, between, at_twenty = curve.at(np.array([10.0, 15, 20]), 0.9)
    assert (at_ten.value, between, at_twenty.value) == (pytest.approx(0.8), None, pytest.approx(0.64))
    assert curve.greenwood == pytest.approx(np.cumsum([20 / 100 / 80, 10 / 50 / 40]))
    assert curve.heights(np.array([15.0])) == pytest.approx([0.72])


def test_turnbulls_curve_of_one_inspection_a_unit_is_the_isotonic_regression():
    random = np.random.default_rng(7)
    ages = np.sort(random.uniform(0.1, 2, 300))
    failed = random.weibull(2, 300) < ages
    curve = turnbull(Lives(ages, failed, np.zeros(300), np.where(failed, 0, np.nan)))
    assert 1 - curve.heights(ages) == pytest.approx(optimize.isotonic_regression(failed).x, abs=1e-6)


def test_turnbulls_curve_allows_for_late_entry():
    curve = turnbull(inspected_lives(np.random.default_rng(8), 20_000, 2))
    ages = np.array([0.4, 0.8, 1.2])
    assert curve.heights(ages) == pytest.approx(stats.weibull_min(2).sf(ages), abs=0.03)


def test_turnbulls_curve_is_the_same_with_and_without_newton_steps(monkeypatch):
    lives, ages = inspected_lives(np.random.default_rng(9), 600, 2, exact=0.2), np.linspace(0.2, 1.4, 30)
    quick = turnbull(lives)
    monkeypatch.setattr("analysis.stats.lives.step_hazards.MOST_DENSE", 0)
    slow = turnbull(lives)
    assert quick.heights(ages) == pytest.approx(slow.heights(ages), abs=1e-6)
    assert quick.greenwood[:50] == pytest.approx(slow.greenwood[:50], rel=5e-3)  # taken one short step earlier


def test_turnbulls_curve_has_no_bounds_where_late_entry_leaves_it_free():
    """The one failure is as likely to have come before the second unit was observed as after."""
    after = np.array([0, np.nan, np.nan])
    curve = turnbull(Lives(np.array([2, 1.5, 3]), after == 0, np.array([0, 1.0, 0]), after))
    free, fixed = curve.at(np.array([1.2, 2.5]), 0.9)
    assert (free.lower, free.upper, fixed.value) == pytest.approx((0, 1, 0.5), abs=1e-6)
