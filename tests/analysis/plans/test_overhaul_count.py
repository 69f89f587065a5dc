from datetime import date

import numpy as np
import pytest

from fleet.demo import storage, truth
from fleet.models import FailureCard, PlannedRepair
from tests.records import codes, load

PERIOD = {"from": "2010-01-01", "to": "2020-12-31"}


@pytest.fixture
def fleet(db):
    """Three wagons with cycles of 100, 80 and 20 thousand km, and a young one. The price is 100,000."""

    def each(*rows):
        return "".join(f"\n{number},{row}" for number in "ABC" for row in rows)

    load(
        "model,price\nM,100000",
        f"number,model,built_on,retired_on{each('M,2010-01-01,2019-12-31')}\nD,M,2020-01-01,",
        f"number,date,run_km{each('2019-12-31,200000')}\nD,2020-12-31,20000",
        "number,kind,started_at,finished_at,run_km,cost"
        + each(
            "depot,2012-07-01,2012-07-02,50000,6000",
            "overhaul,2015-01-01,2015-01-02,100000,20000",
            "overhaul,2019-01-01,2019-01-02,180000,40000",
        ),
        f"number,detected_at,run_km,cost{each('2014-01-01,80000,4000', '2017-01-01,140000,')}",
    )


def test_the_costs_of_the_cycles_by_hand(fleet, study):
    result = study("overhaul-count", **PERIOD)
    cycles, [model] = result["cycles"], result["models"]
    assert [(row["ended"], row["written_off"], row["unfinished"]) for row in cycles] == [
        (3, 0, 1),
        (3, 0, 0),
        (3, 3, 0),
    ]
    assert [row["length_km"]["value"] for row in cycles] == pytest.approx([100_000, 80_000, 20_000])
    assert [row["running_cost"] for row in cycles] == pytest.approx([0.1, 0.05, 0])
    assert [row["unit_cost"] for row in cycles] == pytest.approx([1.1, 134 / 180, 174 / 200])
    assert (model["verdict"], model["overhauls"], model["repair_cost_coefficient"]) == (
        "minimum",
        1,
        pytest.approx(0.34),
    )
    assert model["yearly_repair_cost_coefficient"] == pytest.approx(3 * 0.74 / 31, rel=1e-3)
    lives = [
        (row["overhaul"], row["km"]["mean"]["value"], round(row["years"]["mean"]["value"], 1))
        for row in result["milestones"]
    ]
    assert lives == [(1, 100_000, 5), (2, 180_000, 9), (None, 200_000, 10)]


def test_a_dear_wagon_is_worth_another_overhaul_and_an_obsolete_one_is_not(fleet, study):
    dear = study("overhaul-count", price=1_000_000, **PERIOD)
    [model] = dear["models"]
    assert (model["verdict"], model["next_overhaul_worth"]) == ("no_minimum", pytest.approx(1074 / 200 * 20_000))
    assert "no_minimum" in codes(dear)
    assert study("overhaul-count", price=1_000_000, obsolescence_percent=30, **PERIOD)["models"][0]["overhauls"] == 1


def test_missing_costs_and_unwatched_cycles_give_no_verdict(fleet, study):
    late = study("overhaul-count", **PERIOD | {"from": "2013-01-01"})
    assert (late["models"][0]["verdict"], "too_few_cycles" in codes(late)) == ("no_data", True)
    PlannedRepair.objects.update(cost=None)
    free = study("overhaul-count", **PERIOD)
    assert (free["models"][0]["verdict"], free["models"][0]["overhauls"]) == ("no_costs", None)
    assert {"no_cycle_costs", "lesser_repairs_free"} <= codes(free)


def test_the_planted_tiring_model_is_retired_and_worn_wagons_are_listed(study):
    wearing, tiring = truth.MODELS[0], truth.MODELS[3]
    planted = truth.Planted(overhaul_cost_growth=2.2, cycle_shrinkage=0.8, frailty_variance=0.5)
    storage.load(900, [wearing, tiring], last_day=date(2025, 12, 31), planted=planted)
    result = study("overhaul-count", model=None, to=None, limit=1000, **{"from": None})
    verdicts = {each["model"]: (each["verdict"], each["overhauls"]) for each in result["models"]}
    assert (verdicts[tiring.name], verdicts[wearing.name][0]) == (("minimum", 2), "no_minimum")
    lengths = [
        row["length_km"]["value"] for row in result["cycles"] if row["model"] == tiring.name and row["overhauls"] < 3
    ]
    assert lengths == pytest.approx(0.975 * tiring.overhaul_norm_km * 0.8 ** np.arange(3), rel=0.05)
    law = study("overhaul", model=wearing.name, to=None, **{"from": None})["power_law"]
    a, b, wagons = law["a"], law["b"]["value"], result["wagons"]
    assert len(wagons) == result["wagons_past_limit"] > 30
    for each in wagons:
        assert (
            each["limiting_flow"]
            < each["flow"]
            == pytest.approx(each["history_factor"] * a * b * each["age"] ** (b - 1))
        )
    assert max(each["age"] for each in wagons if each["advice"] == "inspect") < wearing.optimum_km


def test_the_worth_of_one_more_overhaul_takes_its_own_lower_productivity(fleet, study):
    result = study("overhaul-count", price=1_000_000, obsolescence_percent=5, **PERIOD)
    last, years = result["cycles"][-1], 1  # of a cycle of 20,000 km
    worth = last["unit_cost"] * 20_000 * last["productivity"] * 0.95**years
    assert result["models"][0]["next_overhaul_worth"] == pytest.approx(worth, rel=1e-3)


@pytest.mark.parametrize(
    "blanked",
    [FailureCard.objects.all, lambda: PlannedRepair.objects.filter(kind="overhaul")],
    ids=["cards", "overhauls"],
)
def test_a_part_of_the_costs_does_not_pass_for_a_years_repairs(fleet, study, blanked):
    blanked().update(cost=None)
    result = study("overhaul-count", **{"from": "2014-01-01", "to": "2015-12-31"})
    assert result["models"][0]["yearly_repair_cost_coefficient"] is None
    assert "no_cycle_costs" in codes(result)


def test_free_depot_repairs_are_named_though_no_cycle_is_finished(fleet, study):
    PlannedRepair.objects.filter(kind="depot").update(cost=None)
    result = study("overhaul-count", **{"from": "2010-01-01", "to": "2014-12-31"})
    assert result["models"][0]["yearly_repair_cost_coefficient"] == pytest.approx(0.04 / 5, rel=1e-3)
    assert "lesser_repairs_free" in codes(result)


def test_a_service_life_of_wagons_first_seen_when_old_is_doubted(fleet, study):
    assert "resources_unwatched" not in codes(study("overhaul-count", **PERIOD))
    assert "resources_unwatched" in codes(study("overhaul-count", **PERIOD | {"from": "2016-01-01"}))
