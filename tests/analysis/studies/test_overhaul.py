import math

import pytest

from tests.records import codes, load

COSTS = {"overhaul_cost": 100, "failure_cost": 100}


def fleet_failing_at(runs):
    """One wagon watched from 0 to 1,000 km, so that B = N / Σ ln(1000 / run)."""
    load(
        "model,overhaul_norm_km\nM,900",
        "number,model,built_on\nA,M,2023-01-01",
        "number,date,run_km\nA,2023-12-31,1000",
        "number,detected_at,run_km\n" + "\n".join(f"A,2023-06-01,{run}" for run in runs),
    )


WEARING = [1000 * ((place + 0.5) / 20) ** (1 / 3) for place in range(20)]


@pytest.mark.parametrize(
    ("runs", "query", "verdict"),
    [
        ([], COSTS, "no_data"),
        ([1000], COSTS, "no_data"),
        ([10, 50, 300], COSTS, "no_wear"),
        (WEARING, {"overhaul_cost": 100}, "no_costs"),
        ([300, 600], COSTS, "not_significant"),
        (WEARING, COSTS | {"overhaul_cost": 100_000}, "extrapolated"),
        (WEARING, COSTS, "optimum"),
    ],
)
def test_each_verdict_gives_only_what_it_supports(db, study, runs, query, verdict):
    fleet_failing_at(runs)
    result = study("overhaul", **query)
    assert result["verdict"] == verdict
    assert (result["optimum"] is None) == verdict.startswith("no_")
    if result["optimum"]:
        assert (result["optimum"]["age"]["lower"] is None) == (verdict == "not_significant")


def test_the_optimum_and_the_saving_follow_their_formulas(db, study):
    fleet_failing_at(WEARING)
    result = study("overhaul", running_cost=2, **COSTS)
    b = 20 / sum(math.log(1000 / run) for run in WEARING)
    best = 1000 * (20 * (b - 1)) ** (-1 / b)

    def cost(age):
        return (100 + 100 * 20 * (age / 1000) ** b) / age + 2

    assert (result["optimum"]["age"]["value"], result["optimum"]["unit_cost"]) == pytest.approx((best, cost(best)))
    assert result["optimum"]["limiting_flow"] == pytest.approx(20 * b * best ** (b - 1) / 1000**b)
    assert result["norm"]["saving"] == pytest.approx(cost(900) - cost(best))
    assert result["norm"]["saving_per_wagon_year"] == pytest.approx(result["norm"]["saving"] * 1000 / 364.5 * 365.25)


def test_one_component_is_not_weighed_against_a_whole_overhaul_in_silence(db, study):
    fleet_failing_at(WEARING)
    assert "one_component" in codes(study("overhaul", component="brake"))
    assert "one_component" not in codes(study("overhaul", component="brake", overhaul_cost=5))


def test_costs_are_the_means_of_those_known_and_zeros_give_no_optimum(db, study):
    fleet_failing_at(WEARING)
    load(
        "number,kind,started_at,cost\nA,overhaul,2024-02-01,100\nA,overhaul,2024-03-01,\nA,overhaul,2024-04-01,300\nA,depot,2024-05-01,7",
        "number,detected_at,run_km,cost\nA,2023-12-31,1000,0",
    )
    result = study("overhaul")
    assert (result["overhaul_cost"], result["verdict"], "no_failure_cost" in codes(result)) == (200, "no_costs", True)


def test_a_changed_cost_moves_the_optimum_as_asking_again_does(db, study):
    fleet_failing_at(WEARING)
    result = study("overhaul", **COSTS)
    change, best = result["cost_changes"][-1], result["optimum"]["age"]["value"]
    losses = []
    for name in COSTS:
        again = study("overhaul", at=best, **COSTS | {name: 100 * change["factor"]})
        assert change[f"by_{name}"] == pytest.approx(again["optimum"]["age"]["value"])
        losses.append(again["curve"][0]["unit_cost"] / again["optimum"]["unit_cost"] - 1)
    assert change["excess"] == pytest.approx(max(losses))


def test_an_optimum_from_few_failures_is_not_offered_as_a_norm(db, study, pages):
    fleet_failing_at(WEARING)
    assert "rough_optimum" in codes(study("overhaul", **COSTS))
    page = pages.get("/analysis/overhaul/", {"model": "M", "from": "2023-01-01"} | COSTS).text
    assert ("too weak to set a norm by" in page, "Overhaul at about" in page) == (True, False)


@pytest.mark.parametrize(("norm", "is_far"), [(1200, False), (1300, True)])
def test_a_saving_against_a_norm_that_no_wagon_came_near_is_doubted(db, study, norm, is_far):
    fleet_failing_at([1000 * ((place + 0.5) / 40) ** (1 / 3) for place in range(40)])
    load(f"model,overhaul_norm_km\nM,{norm}")
    assert ("norm_past_records" in codes(study("overhaul", **COSTS))) == is_far


@pytest.mark.parametrize("name", ["flow", "life", "overhaul", "spares", "overhaul-count", "requirements"])
def test_an_age_counted_from_the_build_for_want_of_an_earlier_overhaul_is_doubted(db, study, pages, name):
    load(
        "model,overhaul_norm_km,required_gamma_life_km\nM,1000,100",
        "number,model,built_on\nA,M,2020-01-01",
        "number,date,run_km\nA,2023-12-31,2400",
        "number,kind,started_at,finished_at,run_km\nA,overhaul,2023-06-01,2023-06-02,2000",
    )
    assert "overhauls_missing" in codes(study(name))
    assert "overhauls_missing" in codes(study("flow", scale="days")) - codes(study("flow", cycle="life"))
    assert "with no overhaul on record: 1 (A)" in pages.get("/", {"from": "2023-01-01"}).text
    load("number,kind,started_at,finished_at,run_km\nA,overhaul,2021-09-01,2021-09-02,1000")
    assert "overhauls_missing" not in codes(study(name, **{"from": "2020-01-01"}))
