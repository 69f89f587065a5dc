"""From simulated records to figures, against the laws that made the records."""

from datetime import date

import pytest

from fleet.demo import storage, truth
from tests.records import codes

WEARING, SOUND = truth.MODELS[:2]


@pytest.fixture
def ask(db, study):
    storage.load(400, [WEARING, SOUND], last_day=date(2025, 12, 31))
    return lambda name, model, **query: study(
        name, model=model.name, to=None, confidence=0.99, **{"from": None}, **query
    )


def holds(estimate, value):
    return estimate["lower"] <= value <= estimate["upper"]


def test_the_wearing_models_law_and_optimum_are_recovered(ask):
    result = ask("overhaul", WEARING)
    assert (result["verdict"], codes(result)) == ("optimum", {"simulated"})
    assert holds(result["power_law"]["b"], WEARING.b)
    assert holds(result["optimum"]["age"], WEARING.optimum_km)
    assert holds(ask("indicators", WEARING)["mttr_hours"], truth.MTTR_HOURS)
    # The first failure of a power-law process follows the Weibull law of the same exponent.
    parameters = ask("life", WEARING, purpose="maintenance")["laws"]["weibull"]["parameters"]
    assert holds(parameters["shape"], WEARING.b)
    assert holds(parameters["scale"], WEARING.first_failure_km)


def test_the_model_that_does_not_wear_gets_no_optimum(ask):
    result = ask("overhaul", SOUND)
    assert (result["verdict"], result["optimum"]) == ("no_wear", None)
    assert holds(result["power_law"]["b"], SOUND.b)


def test_flows_by_age_month_and_component_add_up_to_the_indicators(ask):
    flow, indicators = ask("flow", WEARING), ask("indicators", WEARING)
    for parts in (flow["bins"], flow["months"]):
        assert sum(part["exposure"] for part in parts) == pytest.approx(indicators["run_km"])
        assert sum(part["failures"] for part in parts) == indicators["failures_on_run"]
    assert sum(part["flow"]["value"] for part in flow["components"]) == pytest.approx(
        indicators["flow_per_km"]["value"]
    )
    assert flow["trend"]["direction"] == "rising"
