import json
from dataclasses import astuple

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.stats.samples import Lives
from analysis.studies.reliability.life_fit import fit_lives
from analysis.studies.result import as_json
from tests.analysis.stats.simulated import holds, lives_of, weibull_lives


@pytest.mark.parametrize(
    ("shape", "size", "pattern"), [(0.5, 300, "early"), (1, 600, "random"), (3, 300, "wear"), (1, 15, "unknown")]
)
def test_the_fit_is_put_in_words(shape, size, pattern):
    assert fit_lives(weibull_lives(np.random.default_rng(1), size, shape), 0.9).pattern == pattern


def test_two_close_failures_do_not_prove_wear():
    found = fit_lives(lives_of([41, 43]), 0.9)
    assert (found.laws["weibull"].parameters["shape"].lower > 1, found.pattern, found.is_vague) == (
        True,
        "unknown",
        True,
    )


def test_the_law_shown_is_weibulls_unless_another_is_clearly_better():
    random = np.random.default_rng(2)
    exponential, lognormal = (
        fit_lives(Lives.complete(draw(size=300)), 0.9) for draw in (random.exponential, random.lognormal)
    )
    assert (exponential.best, exponential.law, lognormal.best, lognormal.law) == (
        "exponential",
        "weibull",
        *["lognormal"] * 2,
    )
    assert "poor_fit" not in exponential.codes | lognormal.codes


def test_the_curve_gives_p_q_f_and_the_rate_of_the_chosen_law():
    [point] = fit_lives(lives_of([10, 20, 30], [40]), 0.9, law="exponential", at=(50,)).curve
    values = [each.value for each in (point.survival, point.failed, point.density, point.rate)]
    assert values == pytest.approx([np.exp(-1.5), 1 - np.exp(-1.5), 0.03 * np.exp(-1.5), 0.03])
    assert point.rate.upper == pytest.approx(0.03 * np.exp(1.644854 / np.sqrt(3)))


def test_a_law_that_ranks_first_and_fits_badly_is_said_to():
    random = np.random.default_rng(3)
    found = fit_lives(Lives.complete(np.append(random.normal(20, 3, 150), random.normal(90, 5, 150))), 0.9)
    assert {"poor_fit.best", "mixed_modes.mixture"} <= {note.key for note in found.notes}
    assert found.pattern == "mixed"


def test_one_law_without_a_maximum_leaves_the_others():
    found = fit_lives(Lives.complete(np.random.default_rng(4).lognormal(0, 2, 100)), 0.9)
    assert [name for name, fit in found.laws.items() if not fit] == ["truncated_normal"]
    assert [note.is_warning for note in found.notes if note.code == "no_finite_maximum"] == [False]


def test_a_thousand_suspensions_to_a_failure():
    life = np.random.default_rng(5).weibull(2, 50_000)
    found = fit_lives(Lives(np.minimum(life, 0.0316), life < 0.0316, np.zeros(life.size)), 0.9)
    assert holds(found.laws["weibull"].parameters["shape"], 2)
    assert found.is_vague
    assert "extrapolated" in found.codes


@settings(max_examples=15)
@given(st.integers(0, 1000), st.sampled_from([1e-3, 7.0, 1e10]))
def test_the_unit_and_the_order_of_rows_change_no_result(seed, unit):
    random = np.random.default_rng(seed)
    lives, order = weibull_lives(random, 40, 2), random.permutation(40)
    plain = fit_lives(lives, 0.9)
    changed = fit_lives(Lives(lives.age[order] * unit, lives.failed[order], lives.entry[order] * unit), 0.9)
    assert (changed.best, changed.law, changed.pattern, changed.codes) == (
        plain.best,
        plain.law,
        plain.pattern,
        plain.codes,
    )
    for name, fit in plain.laws.items():
        assert (fit is None) == (changed.laws[name] is None)
        if fit:
            assert np.array(astuple(changed.laws[name].gamma_life)) / unit == pytest.approx(
                astuple(fit.gamma_life), 1e-4
            )
            assert as_json(changed.goodness[name].chi_square) == pytest.approx(
                as_json(plain.goodness[name].chi_square), 1e-4
            )
            assert changed.goodness[name].kolmogorov_p == plain.goodness[name].kolmogorov_p


@settings(max_examples=40)
@given(
    st.integers(0, 10_000), st.sampled_from([0.1, 0.5, 3, 50, 600]), st.sampled_from([1e-3, 1e10]), st.integers(1, 40)
)
def test_hard_samples_give_figures_or_nulls_and_never_a_fault(seed, shape, scale, size):
    found = fit_lives(weibull_lives(np.random.default_rng(seed), size, shape, scale), 0.9)
    assert json.dumps(as_json(found), allow_nan=False)
    assert (found.laws["exponential"] is None) == (found.failures == 0)
    assert all(found.laws.values()) or not found.failures or "no_finite_maximum" in found.codes


def test_a_mixture_with_a_tiny_part_explains_nothing():
    random = np.random.default_rng(5)
    ages = np.append(60 * random.weibull(1.7, 2000), random.normal(160, 0.5, 40))
    found = fit_lives(Lives.complete(ages), 0.9, more_laws=True)
    assert found.laws["weibull_mixture"].parameters["share"].value == pytest.approx(0.98, abs=0.01)
    assert found.explanation is None
    assert found.law != "weibull_mixture"


def test_a_mixture_that_fits_badly_too_explains_nothing():
    ages = np.random.default_rng(6).normal([20, 60, 100, 300], 2, (150, 4)).ravel()
    found = fit_lives(Lives.complete(ages), 0.9, more_laws=True)
    assert (found.best, found.explanation) == ("weibull_mixture", None)
    assert "poor_fit" in found.codes


def test_a_lognormal_sample_on_which_the_threshold_law_ranks_first_gets_no_failure_free_period():
    random = np.random.default_rng(7)
    samples = (Lives.complete(random.lognormal(0, 0.5, 210)) for _ in range(40))
    first = [found for lives in samples if (found := fit_lives(lives, 0.9, more_laws=True)).best == "weibull_3"]
    assert len(first) >= 3
    for found in first:
        assert (found.explanation, found.codes & {"threshold", "threshold_unproven"}) == (None, {"threshold_unproven"})
        assert found.law != "weibull_3"
