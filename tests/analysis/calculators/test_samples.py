"""The calculators that take a pasted sample."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.calculators import life, recurrent, screening
from analysis.studies.result import as_json
from tests.analysis.stats.simulated import weibull_lives
from tests.records import codes


def answer(module, **data):
    return as_json(module.CALCULATOR.answer(data)[1])


@settings(max_examples=10)
@given(st.integers(0, 1000))
def test_counts_stand_for_repeated_rows(seed):
    random = np.random.default_rng(seed)
    lives, counts = weibull_lives(random, 12, 2), random.integers(0, 4, 12)
    columns = {"ages": lives.age, "failed": lives.failed, "entry": lives.entry}
    counted = answer(life, counts=counts.tolist(), **{name: each.tolist() for name, each in columns.items()})
    assert counted == answer(life, **{name: np.repeat(each, counts).tolist() for name, each in columns.items()})


def test_suspensions_and_late_entry_enter_the_exponential_mean():
    found = answer(life, ages=[10, 30, 50], failed=[True, True, False], entry=[0, 5, 20], counts=[1, 1, 2])
    assert found["laws"]["exponential"]["parameters"]["mean"]["value"] == pytest.approx((10 + 25 + 60) / 2)


def test_no_failure_gives_the_lower_bound_of_the_mean():
    found = answer(life, ages=[1000], failed=[False], counts=[20])
    assert (found["mean_lower"], codes(found)) == (pytest.approx(20_000 / math.log(20)), {"no_failures"})


@settings(max_examples=10)
@given(st.permutations(recurrent.UNITS), st.sampled_from([1e-3, 1e7]))
def test_the_unit_and_the_order_of_units_do_not_move_the_optimum(units, factor):
    def optimum(units, factor):
        rows = [
            {"entry": a * factor, "exit": b * factor, "ages": [age * factor for age in ages]} for a, b, *ages in units
        ]
        found = answer(recurrent, units=rows, overhaul_cost=5, failure_cost=1)["optimum"]
        return [part / factor for name in ("age", "age_robust") for part in found[name].values()]

    assert optimum(units, factor) == pytest.approx(optimum(recurrent.UNITS, 1))


def test_one_unit_has_the_closed_form_of_b():
    found = answer(recurrent, units=[{"exit": 100, "ages": [40, 80, 90]}])
    assert found["power_law"]["b"]["value"] == pytest.approx(3 / math.log(100**3 / (40 * 80 * 90)))
    assert found["verdict"] == "no_costs"


def test_an_outlier_is_told_by_its_place_and_may_be_negative():
    found = answer(screening, values=[*range(10, 20), -900, *range(10, 20)])
    assert ([(each["value"], each["place"]) for each in found["outliers"]], found["fits"]) == ([(-900, 11)], None)


@pytest.mark.parametrize(
    ("name", "data", "field"),
    [
        ("life", {"ages": [5, 0]}, "ages"),
        ("life", {"ages": [5, 6], "entry": [0, 6]}, "entry"),
        ("life", {"ages": [5, 6], "after": [0, 7]}, "after"),
        ("life", {"ages": [5, 6], "after": [0, 2], "failed": [True, False]}, "after"),
        ("life", {"ages": [5, 6], "after": [0]}, "after"),
        ("life", {"ages": [5, 6], "more_laws": "perhaps"}, "more_laws"),
        ("life", {"ages": [5, 6], "counts": [1]}, "counts"),
        ("life", {"ages": [5], "counts": [0]}, "counts"),
        ("life", {"ages": [5], "counts": [10**9]}, "counts"),
        ("recurrent", {"units": [{"entry": 5, "exit": 5}]}, "units"),
        ("recurrent", {"units": [{"entry": 5, "exit": 9, "ages": [5]}]}, "units"),
        ("screening", {"values": []}, "values"),
    ],
)
def test_an_impossible_sample_is_refused_at_its_field(api, name, data, field):
    refusal = api.post(f"/api/v1/calc/{name}/", data, format="json")
    assert (refusal.status_code, list(refusal.json())) == (400, [field])
