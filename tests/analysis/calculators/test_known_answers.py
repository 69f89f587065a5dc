import math

import numpy as np
import pytest
from scipy import linalg, stats

approx = pytest.approx


def column(result, name):
    return [point[name] for point in result["curve"]]


def test_the_mean_life_has_students_interval(calc):
    found = calc("mean-life", n=10, mean=500, sd=80, confidence=0.95)["mean"]
    assert (found["lower"], found["upper"]) == approx(stats.t.interval(0.95, 9, 500, 80 / math.sqrt(10)))
    assert calc("mean-life", n=2, mean=500, sd=400)["codes"] == ["mean_not_bounded"]


def test_at_the_least_mean_life_a_test_without_failures_is_just_plausible(calc):
    found = calc("zero-failure", n=30, time=700, cv=0.2, confidence=0.95)
    assert stats.norm.sf(700, found["mean_lower"], 0.2 * found["mean_lower"]) ** 30 == approx(0.05)
    assert math.exp(-30 * 700 / found["exponential_mean_lower"]) == approx(0.05)
    assert calc("zero-failure", n=100, time=1, cv=0.49)["codes"] == ["negative_lives", "bound_rests_on_cv"]
    assert calc("zero-failure", n=100, time=1, cv=0.6)["codes"] == ["scatter_too_wide"]


def test_availability_solves_kolmogorovs_equations(calc):
    found = calc("availability", mtbf=50, mttr=8, at=[5], mission=10)
    moved = linalg.expm(5 * np.array([[-1 / 50, 1 / 50], [1 / 8, -1 / 8]]))
    assert column(found, "from_working") + column(found, "from_failed") == approx(moved[:, 0])
    assert column(found, "restored") == approx([stats.expon.cdf(5, scale=8)])
    assert found["k_og"] == approx(50 / 58 * math.exp(-0.2))


def test_coefficients_are_ratios_of_the_sums(calc):
    more = {"output": 1500, "rated_output": 20, "repair_cost": 3, "price": 4, "repair_metal": 6, "mass": 24}
    rates = {"income_rate": 10, "repair_rate": 8, "planned_rate": 4}
    found = calc("coefficients", work=60, repair=15, planned=5, idle=20, **rates, **more)
    expected = {"k_g": 0.8, "k_tv": 0.75, "k_v": 0.6, "k_prof": 1 / 12, "economic_use": 0.46, "economic_loss": 14 / 60}
    expected |= {"productivity": 0.75, "repair_cost_coefficient": 0.75, "metal_coefficient": 0.25}
    assert {name: found[name] for name in expected} == approx(expected)


def test_a_cost_that_was_not_given_is_not_taken_to_be_nothing(calc):
    found = calc("coefficients", work=60, repair=15, income_rate=10)
    assert (found["economic_use"], found["codes"]) == (None, ["half_given"])


def test_the_overhaul_run_is_the_least_of_the_unit_cost(calc):
    ages = np.linspace(1, 2000, 200_000)
    costs = (900 + 40 * 1e-5 * ages**2.3) / ages
    points = [[age, 1e-5 * age**2.3] for age in (100, 900, 400)]
    found = calc("overhaul-run", points=points, overhaul_cost=900, failure_cost=40, running_cost=2)
    best, cheap = found["optimum"], ages[costs <= 1.05 * costs.min()]
    assert (found["a"], found["b"], found["verdict"]) == (approx(1e-5), approx(2.3), "optimum")
    assert [best["age"]["value"], best["unit_cost"]] == approx([ages[costs.argmin()], costs.min() + 2], rel=1e-4)
    assert [best["band"]["lower"], best["band"]["upper"]] == approx([cheap[0], cheap[-1]], rel=1e-4)


@pytest.mark.parametrize(
    ("data", "verdict"),
    [
        (
            {"points": [[7 * each, 0.3 * each] for each in range(1, 8)], "overhaul_cost": 9, "failure_cost": 1},
            "no_wear",
        ),
        ({"points": [[1, 1], [2, 4]], "overhaul_cost": 9, "failure_cost": 1}, "extrapolated"),
        ({"a": 1e-120, "b": 20, "overhaul_cost": 9, "failure_cost": 1}, "optimum"),
        ({"a": 1, "b": 2, "overhaul_cost": 9}, "no_costs"),
    ],
)
def test_the_overhaul_run_has_the_verdicts_of_the_study(calc, data, verdict):
    assert calc("overhaul-run", **data)["verdict"] == verdict


def test_obsolescence_brings_retirement_forward(calc):
    cycles = {"costs": [100, 60, 60], "cycles": [10, 10, 10]}
    assert calc("overhaul-count", **cycles)["codes"] == ["no_minimum"]
    found = calc("overhaul-count", **cycles, yearly_loss=0.5, yearly_run=10)
    assert found["unit_costs"] == approx(np.array([100 / 5, 160 / 7.5, 220 / 8.75]) * math.log(2))
    assert found["overhauls"] == 0


def test_the_demand_for_spares_nears_its_asymptote(calc):
    found = calc("renewal", law="weibull", shape=2, at=[20], gamma=80)
    assert column(found, "demand") == approx([20 + (4 / math.pi - 2) / 2], rel=1e-5)
    assert found["gamma_life"] == approx(math.sqrt(-math.log(0.8) * 4 / math.pi))
    assert column(calc("renewal", law="normal", cv=0.01, at=[0.5, 1, 2.5]), "demand") == approx([0, 0.5, 2])


@pytest.mark.parametrize(
    ("data", "law"),
    [
        ({"law": "binomial", "n": 40, "chance": 0.1, "m": 0}, stats.binom(40, 0.1)),
        ({"law": "binomial", "n": 40, "chance": 0.1, "m": 40}, stats.binom(40, 0.1)),
        ({"law": "binomial", "n": 5, "chance": 1, "m": 4}, stats.binom(5, 1)),
        ({"law": "binomial", "n": 10**9, "chance": 0.3, "m": 300_010_000}, stats.binom(10**9, 0.3)),
        ({"law": "poisson", "mean": 6.5, "m": 9}, stats.poisson(6.5)),
        ({"law": "poisson", "mean": 0, "m": 0}, stats.poisson(0)),
    ],
)
def test_counts_follow_their_laws(calc, data, law):
    found, m = calc("counts", **data), data["m"]
    expected = [law.pmf(m), law.cdf(m), law.sf(m - 1), math.sqrt(law.var())]
    assert [found[name] for name in ("exactly", "at_most", "at_least", "sd")] == approx(expected, rel=1e-6, abs=0)
    assert found["not_exceeded"] == law.ppf(0.9)


@pytest.mark.parametrize(
    ("data", "law"),
    [
        ({"law": "weibull", "shape": 0.1, "scale": 30}, stats.weibull_min(0.1, scale=30)),
        ({"law": "exponential", "mean": 30}, stats.expon(scale=30)),
        ({"law": "lognormal", "mu": 3, "sigma": 10}, stats.lognorm(10, scale=math.exp(3))),
        ({"law": "normal", "mu": 30, "sigma": 7}, stats.norm(30, 7)),
        ({"law": "truncated_normal", "mu": -10, "sigma": 20}, stats.truncnorm(0.5, np.inf, -10, 20)),
        ({"law": "gamma", "shape": 0.05, "scale": 12}, stats.gamma(0.05, scale=12)),
    ],
)
def test_a_laws_indicators_are_those_of_scipy(calc, data, law):
    found = calc("law", **data, at=[20], gamma=80)
    figures = [found[name] for name in ("mean", "sd", "median", "gamma_life")]
    assert figures == approx([law.mean(), law.std(), law.median(), law.isf(0.8)], abs=0, rel=1e-6)
    assert list(found["curve"][0].values()) == approx(
        [20, law.sf(20), law.cdf(20), law.pdf(20), law.pdf(20) / law.sf(20)]
    )


@pytest.mark.parametrize(
    ("data", "total", "degrees"),
    [
        ({"plan": "NUN", "n": 3}, 90, 6),
        ({"plan": "NUT", "n": 5, "time": 60}, 210, 8),
        ({"plan": "NUT", "n": 3, "time": 60}, 90, 6),
        ({"plan": "NUr", "n": 5, "r": 3}, 190, 6),
        ({"plan": "NUrT", "n": 5, "r": 3, "time": 60}, 190, 6),
        ({"plan": "NUrT", "n": 5, "r": 4, "time": 60}, 210, 8),
        ({"plan": "NRT", "n": 3, "time": 60}, 180, 8),
        ({"plan": "NRr", "n": 2, "r": 3}, 100, 6),
    ],
)
def test_each_plan_has_its_time_on_test_and_its_degrees_of_freedom(calc, data, total, degrees):
    found = calc("test-result", **data, failures=[30, 50, 10])
    bounds = {"lower": 2 * total / stats.chi2.ppf(0.95, degrees), "upper": 2 * total / stats.chi2.ppf(0.05, 6)}
    assert (found["total_time"], found["mtbf"]) == (total, approx({"value": total / 3, **bounds}))


def test_a_test_without_failures_gives_a_lower_bound_alone(calc):
    found = calc("test-result", plan="NRT", n=4, time=100, failures=[])
    assert found["mtbf"] == {"value": None, "lower": approx(400 / math.log(20)), "upper": None}


def test_a_plan_has_the_least_number_of_units(calc):
    assert calc("test-plan", goal="no_failures", reliability=0.99, confidence=0.95)["n"] == 299
    assert calc("test-plan", goal="no_failures", reliability=0.1, confidence=0.9999)["n"] == 4
    sizes = np.arange(2, 500)
    least = sizes[stats.t.ppf(0.95, sizes - 1) * 0.5 / np.sqrt(sizes) <= 0.07][0]
    assert calc("test-plan", goal="mean", cv=0.5, error=0.07)["n"] == least


def test_a_control_test_is_the_shortest_that_meets_both_risks(calc):
    found = calc("test-plan", goal="control", good_mtbf=30, bad_mtbf=10, maker_risk=0.05, customer_risk=0.2)
    counts, times = np.meshgrid(np.arange(20), np.arange(1, 200, 0.01))
    meets = (stats.poisson.sf(counts, times / 30) <= 0.05) & (stats.poisson.cdf(counts, times / 10) <= 0.2)
    assert found["accept_failures"] == counts[meets].min()
    assert found["total_time"] == approx(times[meets].min(), abs=0.01)
