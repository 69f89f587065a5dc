from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from analysis.stats.effects import changing_factors
from analysis.stats.effects.effect import treatment_effect
from analysis.stats.effects.spells import Spells
from analysis.stats.effects.untreated_flow import untreated_flow
from benchmarks.action_effect import simulate, verdicts


def table(failures, treated):
    """Units by periods, each spell of one unit of exposure and of no known age."""
    failures = np.asarray(failures, float)
    unit, period = np.divmod(np.arange(failures.size), failures.shape[1])
    treated = np.broadcast_to(treated, failures.shape).ravel()
    return Spells(unit, period, np.empty((0, failures.size)), np.ones(failures.size), failures.ravel(), treated)


def test_with_like_units_and_one_period_it_is_the_exact_ratio_of_two_poisson_rates():
    failures = np.repeat([1, 0, 1], [10, 30, 40])[:, None]
    effect = treatment_effect(table(failures, (np.arange(80) < 40)[:, None]), 0.9)
    limits = stats.beta.ppf([0.05, 0.95], [10, 11], 40)
    assert effect.ratio.value == pytest.approx(0.25, rel=1e-3)
    assert [effect.ratio.lower, effect.ratio.upper] == pytest.approx(limits / (1 - limits), rel=5e-3)
    assert (effect.verdict, effect.controlled, effect.growth) == ("better", True, None)


def test_the_untreated_flow_is_the_maximum_of_the_negative_binomial_likelihood():
    random = np.random.default_rng(1)
    failures = random.poisson(random.gamma(2, 0.5, (2000, 1)) * [2, 3])
    treated = np.column_stack([np.zeros(2000, bool), failures[:, 0] >= 4])

    def loss(logs):
        first, second, shape = np.exp(logs)
        before = stats.nbinom.logpmf(failures[:, 0], shape, shape / (shape + first))
        after = stats.nbinom.logpmf(failures[:, 1], shape + failures[:, 0], (shape + first) / (shape + first + second))
        return -before.sum() - after[~treated[:, 1]].sum()

    first, second, shape = np.exp(optimize.minimize(loss, np.zeros(3), method="Nelder-Mead").x)
    flow = untreated_flow(table(failures, treated))
    assert [*flow.typical[:2], flow.variance] == pytest.approx([first, second, 1 / shape], rel=5e-3)


def test_the_second_opinions_gradient_is_that_of_its_likelihood():
    random = np.random.default_rng(2)
    due = random.uniform(0, 2, (3, 50))
    data = random.poisson(due).astype(float), due
    at = np.concatenate([[0.1, -0.2, 0], random.uniform(0.1, 1, changing_factors.GRID.size), [0.7]])
    numeric = optimize.approx_fprime(at, lambda point: changing_factors._smoothed(point, *data)[0])
    assert changing_factors._smoothed(at, *data)[1] == pytest.approx(numeric, abs=1e-3)


@pytest.mark.parametrize("factors", ["gamma", "a bad batch", "drifting"])
@pytest.mark.parametrize("ratio", [1, 0.6])
def test_it_recovers_the_ratio_where_before_and_after_misleads(factors, ratio):
    spells = simulate(np.random.default_rng(3), factors, "the worst quarter", ratio, wagons=4000)
    effect = treatment_effect(spells, 0.99)
    before = ~spells.treated & spells.of_treated_unit
    assert spells.failures[spells.treated].sum() / spells.failures[before].sum() < 0.7 * ratio
    assert effect.ratio.value == pytest.approx(ratio, rel=0.12)
    assert effect.ratio.lower < ratio < effect.ratio.upper
    assert effect.gamma_fits == (factors == "gamma")
    assert spells.failures[effect.compared].sum() / effect.expected.sum() == pytest.approx(effect.ratio.value)


@pytest.mark.parametrize(
    "choice", ["the worst quarter", "each after its next failure", "the best, known from outside the records"]
)
def test_a_useless_action_is_seldom_called_better(choice):
    assert verdicts(30, "gamma", choice, wagons=100)["better"] <= 3


def test_with_every_unit_treated_at_once_only_before_and_after_is_left():
    effect = treatment_effect(table(np.tile([4, 4, 2, 2], (50, 1)), [False, False, True, True]), 0.9)
    assert (effect.controlled, effect.ratio.value) == (False, pytest.approx(0.5, rel=1e-3))
    wandering = treatment_effect(table(np.tile([7, 1, 2, 2], (50, 1)), [False, False, True, True]), 0.9)
    assert (effect.verdict, wandering.verdict) == ("better", "undecided")


def test_months_with_no_untreated_unit_are_left_out():
    treated = np.arange(4) >= np.repeat([1, 3], 20)[:, None]
    spells = table(np.tile([2, 2, 2, 9], (40, 1)), treated)
    effect = treatment_effect(spells, 0.9)
    assert (set(spells.period[effect.compared]), effect.ratio.value) == ({1, 2}, pytest.approx(1, rel=1e-3))


def test_the_stated_growth_brings_the_interval_to_one():
    def effect(copies):
        failures = np.repeat([1, 0, 1], np.array([32, 8, 40]) * copies)[:, None]
        return treatment_effect(table(failures, (np.arange(80 * copies) < 40 * copies)[:, None]), 0.9)

    assert effect(1).verdict == "undecided"
    assert effect(round(effect(1).growth)).ratio.upper == pytest.approx(1, abs=0.04)


def test_too_little_data_gives_no_figure_and_no_failure_gives_a_bound():
    spells = table([[1, 0], [1, 1]], [[False, True], [False, False]])
    assert treatment_effect(replace(spells, treated=np.zeros(4, bool)), 0.9) is None
    assert treatment_effect(replace(spells, failures=np.zeros(4)), 0.9) is None
    effect = treatment_effect(spells, 0.9)
    assert (effect.ratio.value, effect.ratio.lower, effect.verdict) == (0, 0, "undecided")


def test_a_part_that_was_just_replaced_does_not_make_the_action_look_good():
    random, failures = np.random.default_rng(4), np.zeros((3000, 8))
    for period in range(8):
        failures[:, period] = random.poisson(np.where(failures[:, max(period - 3, 0) : period].any(1), 0.06, 0.2))
    treated = (failures[:, 4:6].any(1) & (np.arange(3000) % 2 == 0))[:, None] & (np.arange(8) >= 6)
    effect = treatment_effect(table(failures, treated), 0.9)
    assert (effect.ratio.value < 0.6, effect.verdict) == (True, "undecided")
