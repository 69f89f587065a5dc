"""Inspection data, thresholds, mixtures, a known shape, storage and replacement, over the API and on the page."""

import html
import json
import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.calculators import life
from analysis.calculators.mechanism.form import Form
from analysis.charts.life import sample_charts
from analysis.studies.reliability.life_fit import fit_lives
from analysis.studies.result import as_json
from analysis.units import pasted_units
from tests.analysis.stats.simulated import inspected_lives

SHARES = (np.arange(200) + 0.5) / 200
HAZARDS = -np.log(SHARES)
THRESHOLD = (150 + 60 * HAZARDS ** (1 / 1.5)).tolist()
MIXTURE = [*(25_000 * HAZARDS[::4] ** (1 / 1.5)), *(200_000 * (-np.log((np.arange(150) + 0.5) / 150)) ** (1 / 5))]


@pytest.fixture
def page(pages_as):
    client = pages_as("viewer")

    def text(name, **inputs):
        answer = client.get(f"/calculators/{name}/", inputs)
        assert answer.status_code == 200
        return " ".join(html.unescape(re.sub(r"(?s)<script.*?</script>|<[^>]+>", "", answer.text)).split())

    return text


def column(ages):
    return "\n".join(f"{age:.1f}" for age in ages)


def test_two_inspections_give_the_law_through_both_and_turnbulls_curve(calc):
    sample = {"ages": [10, 30, 30], "after": [0, 10, None], "failed": [True, True, False], "counts": [20, 50, 30]}
    found = calc("life", **sample, at=[10, 20, 30])
    assert found["laws"]["weibull"]["parameters"]["shape"]["value"] == pytest.approx(
        math.log(math.log(0.3) / math.log(0.8), 3)
    )
    assert [each["kaplan_meier"] and round(each["kaplan_meier"]["value"], 6) for each in found["curve"]] == [
        0.8,
        None,
        0.3,
    ]
    assert [each["failed_share"] for each in found["probability_plot"]] == pytest.approx([0.2, 0.7])
    assert (found["inspected"], found["moments"], found["goodness"]["weibull"]["kolmogorov_p"]) == (70, None, None)


@pytest.mark.parametrize("heading", ["From;To;Count", "Від;До;Кількість"])
def test_a_pasted_table_takes_from_and_to(heading):
    data = Form(life.CALCULATOR, {"table": f"{heading}\n0;10;2\n10;30;5\n12;12\n;14\n30;;3"}).data()
    assert data == {
        "after": [0, 10, 12, None, 30],
        "ages": [10, 30, 12, 14, 30],
        "counts": [2, 5, 1, 1, 3],
        "failed": [True, True, True, True, False],
    }


def test_a_row_with_no_age_is_refused_by_its_place():
    form = Form(life.CALCULATOR, {"table": "10;1\n;1"})
    assert form.answer("") is None
    assert "2" in form.errors["table"][0]


def test_one_inspection_age_says_why_there_is_no_law(calc):
    found = calc("life", ages=[10, 10], after=[0, None], failed=[True, False], counts=[6, 9])
    assert found["laws"]["weibull"] is None
    assert "two or more ages" in next(note["message"] for note in found["notes"] if note["code"] == "no_finite_maximum")


def test_a_threshold_is_not_called_mixed_modes(calc):
    plain, more = calc("life", ages=THRESHOLD), calc("life", ages=THRESHOLD, more_laws=True)
    assert (len(plain["laws"]), plain["pattern"], plain["explanation"]["law"]) == (6, "wear", "weibull_3")
    assert "threshold" in plain["codes"]
    assert "mixed_modes" not in plain["codes"]
    assert (more["best"], more["law"]) == ("weibull_3", "weibull_3")
    assert more["laws"]["weibull_3"]["parameters"]["threshold"]["value"] == pytest.approx(150, abs=2)


def test_a_threshold_with_a_constant_rate_after_it_is_named_without_a_fit(calc):
    found = calc("life", ages=(150 + 60 * HAZARDS**1.1).tolist(), more_laws=True)
    assert (found["laws"]["weibull_3"], found["explanation"]["cause"]) == (None, "threshold")
    assert "no_finite_maximum" in found["codes"]


def test_a_mixture_is_put_in_words_and_leads_to_its_fit(page):
    plain, fitted = page("life", table=column(MIXTURE)), page("life", table=column(MIXTURE), more_laws="true")
    for text in (plain, fitted):
        assert re.search(r"About a quarter fail early, around (19|20),000 km", text)
    assert "Show the law that describes this" in plain
    assert ["without a failure." in text for text in (plain, fitted)] == [False, True]
    assert "Fitted law: Weibull mixture" in fitted


def test_a_plain_sample_keeps_its_law_when_more_are_tried(calc):
    found = calc("life", ages=(HAZARDS**0.5).tolist(), more_laws=True)
    assert (len(found["laws"]), found["best"], found["law"], found["explanation"]) == (8, "weibull", "weibull", None)


def test_a_known_shape_fits_one_failure_and_an_empty_suspension_is_left_out(calc):
    found = calc("life", ages=[30, 40, 0, 7], failed=[False, True, False, False], entry=[0, 0, 0, 7], shape=2)
    assert found["laws"]["weibull"]["parameters"]["scale"]["value"] == pytest.approx(50)
    assert (found["law"], found["suspensions"], found["pattern"]) == ("weibull", 1, "unknown")
    assert {"zero_age", "shape_given"} <= set(found["codes"])


def test_a_known_shape_with_no_failure_gives_a_lower_bound(page):
    least = 1000 * math.sqrt(20 / math.log(20) * -math.log(0.9))
    assert f"last at least {round(least, -1):.0f} km" in page("life", table="1000;0;0;20", shape="2")


def test_a_shape_that_the_failures_contradict_draws_a_warning(calc):
    ages = (HAZARDS**0.5).tolist()
    assert ["shape_contradicted" in calc("life", ages=ages, shape=shape)["codes"] for shape in (2, 3)] == [False, True]


def test_ages_may_be_time_in_storage(page):
    text = page("life", table=column(40 * HAZARDS**0.5), ages_are="storage", unit="years")
    assert all(
        words in text for words in ("13 years in storage", "Mean storage life", "γ-percent storage life, γ = 90")
    )


@pytest.mark.parametrize(
    ("shape", "failure_cost", "verdict", "has_age"),
    [(3, 50, "replace", True), (1.2, 20, "little_gain", True), (1, 50, "no_wear", False), (3, 10, "no_gain", False)],
)
def test_replacement_says_whether_it_pays(calc, shape, failure_cost, verdict, has_age):
    found = calc("replacement", shape=shape, scale=100, planned_cost=10, failure_cost=failure_cost)
    assert (found["verdict"], found["age"] is not None) == (verdict, has_age)
    assert found["run_to_failure_cost"] == pytest.approx(failure_cost / 100 / math.gamma(1 + 1 / shape))
    if has_age:  # at the optimum the unit cost is (failure − planned)·λ(T)
        assert found["unit_cost"] == pytest.approx(
            (failure_cost - 10) * shape / 100 * (found["age"] / 100) ** (shape - 1)
        )


@settings(max_examples=25)
@given(st.integers(0, 10_000), st.sampled_from([0.15, 2, 200]), st.sampled_from([1e-6, 1e8]), st.integers(1, 40))
def test_hard_inspection_data_give_figures_or_nulls_and_never_a_fault(seed, shape, scale, size):
    random = np.random.default_rng(seed)
    lives = inspected_lives(
        random, size, shape, scale, steps=random.choice([1e-7, 0.1, 3]) * np.array([1, 2]), exact=0.3
    )
    found = fit_lives(lives, 0.9, more_laws=True, shape=random.choice([None, 2]))
    assert json.dumps([as_json(found), sample_charts(found, pasted_units("km", ""))], allow_nan=False)
    assert all(found.laws.values()) or not found.failures or "no_finite_maximum" in found.codes
