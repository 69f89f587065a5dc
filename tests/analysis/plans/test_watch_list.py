from datetime import date, timedelta

import numpy as np
import pytest
from django.db.models import F
from scipy import stats

from analysis.observation.observed import Observation
from analysis.observation.selection import Selection, selected_models
from analysis.studies.plans.backtest import trials
from fleet import clock
from fleet.demo import storage, truth
from fleet.models import FailureCard, IdlePeriod, PlannedRepair, Reading, Wagon
from tests.records import codes, load

LAST_DAY = date(2025, 12, 31)
UNLIKE = truth.Planted(frailty_variance=0.5)
WHOLE = {"model": None, "from": None, "limit": 1000}


def test_the_planted_unlike_wagons_are_found(study):
    factors = storage.load(800, truth.MODELS[:1], last_day=LAST_DAY, planted=UNLIKE)
    result = study("watch-list", to=None, **WHOLE)
    wagons, top = result["wagons"], result["wagons"][:30]
    assert result["laws"][0]["frailty_variance"] == pytest.approx(0.5, abs=0.12)
    assert (
        stats.pearsonr([each["history_factor"] for each in wagons], [factors[each["number"]] for each in wagons])[0]
        > 0.8
    )
    assert np.mean([factors[each["number"]] for each in top]) > 1.7
    assert sum(each["reason"] == "history" for each in top) >= 15
    assert (result["backtest"]["verdict"], codes(result)) == ("better", {"simulated"})


@pytest.mark.parametrize("scale", ["km", "days"])
def test_nothing_dated_later_changes_a_past_ranking(study, scale):
    storage.load(150, truth.MODELS[:2], last_day=LAST_DAY, planted=UNLIKE)
    day = LAST_DAY - timedelta(days=3 * 90)
    end, later = clock.last_moment_of(day), clock.instant_of(day + timedelta(days=1))
    first, second, third = Wagon.objects.filter(retired_on=None, built_on__lt=date(2020, 1, 1)).order_by("id")[:3]
    PlannedRepair.objects.create(wagon=first, kind="overhaul", started_at=end - timedelta(days=5), finished_at=later)
    FailureCard.objects.create(wagon=second, detected_at=end - timedelta(hours=2))  # its run is not known

    def rankings():
        selection = Selection(None, date(2016, 1, 1), LAST_DAY, purpose="maintenance", scale=scale)
        made = trials(Observation.load(selection, selected_models(None)), 90)
        [trial] = [each for each in made if each.day == day]
        asked = study("watch-list", to=day, scale=scale, **WHOLE)["wagons"]
        return (trial.wagon.tolist(), trial.chance.tolist(), trial.age.tolist(), asked), trial.failures.sum()

    before, failures = rankings()
    Reading.objects.filter(date__gt=day).update(run_km=F("run_km") * 2)
    FailureCard.objects.filter(detected_at__gt=end, id__regex="[02468]$").delete()
    FailureCard.objects.filter(detected_at__gt=end).update(run_km=None)
    PlannedRepair.objects.filter(started_at__gt=end).update(kind="overhaul", run_km=F("run_km") * 2)
    PlannedRepair.objects.filter(finished_at__gt=end).update(finished_at=None)
    IdlePeriod.objects.filter(started_at__gt=end).delete()
    Wagon.objects.filter(retired_on__gt=day).update(retired_on=None)
    Wagon.objects.filter(id=third.id).update(retired_on=day + timedelta(days=1))
    Wagon.objects.create(number="NEW", model=first.model, built_on=day + timedelta(days=1))
    after, fewer = rankings()
    assert after == before
    assert fewer < failures


def test_a_trial_ranks_as_the_list_did_on_its_day(study):
    storage.load(150, truth.MODELS[:2], last_day=LAST_DAY, planted=UNLIKE)
    selection = Selection(None, date(2016, 1, 1), LAST_DAY, purpose="maintenance")
    trial = trials(Observation.load(selection, selected_models(None)), 30)[0]
    asked = study("watch-list", to=trial.day, horizon=30, **WHOLE | {"from": "2016-01-01"})
    assert [each["chance"] for each in asked["wagons"]] == sorted(trial.chance, reverse=True)


def test_a_chance_by_hand(study):
    """Three failures in 109,500 km. A's two cards of one day are one, and C counts though it has no reading."""
    load(
        "number,model,built_on,retired_on\nA,M,2023-01-01,\nB,M,2023-01-01,\nC,M,2023-01-01,\nD,M,2020-01-01,2022-01-01",
        "number,date,run_km\nA,2023-07-01,27225\nB,2023-07-01,9075",
        "number,detected_at\nA,2023-03-01 10:00\nA,2023-03-01 15:00\nA,2023-11-01\nB,2023-05-01",
    )
    result = study("watch-list")
    flow = 3 / (365 * (150 + 50 + 100))
    assert [(each["number"], each["reason"]) for each in result["wagons"]] == [
        ("A", "daily_run"),
        ("C", "none"),
        ("B", "none"),
    ]
    assert [each["chance"] for each in result["wagons"]] == pytest.approx(
        1 - np.exp(-flow * 90 * np.array([150, 100, 50])), rel=1e-3
    )
    assert {"not_backtested", "constant_flow"} <= codes(result)


def test_with_no_run_the_list_needs_days(study):
    load("number,model,built_on\nA,M,2023-01-01", "number,detected_at\nA,2023-03-01")
    by_run = study("watch-list")
    assert (by_run["wagons"], by_run["mean_chance"], "no_forecast" in codes(by_run)) == ([], None, True)
    assert study("watch-list", scale="days")["mean_chance"] == pytest.approx(1 - np.exp(-90 / 365))


@pytest.mark.parametrize("name", ["watch-list", "overhaul-plan", "spares"])
def test_a_fleet_that_is_written_off_has_no_plan(study, name):
    load("number,model,built_on,retired_on\nA,M,2023-01-01,2023-12-31", "number,detected_at,run_km\nA,2023-03-01,900")
    assert "none_in_service" in codes(study(name))


@pytest.mark.parametrize(
    ("name", "field", "value"),
    [
        ("watch-list", "horizon", 45),
        ("watch-list", "limit", 20_001),
        ("overhaul-plan", "month", 25),
        ("spares", "probability", 95),
        ("overhaul-count", "obsolescence_percent", 100),
    ],
)
def test_bad_input_is_refused_by_name(api, name, field, value):
    answer = api.get(f"/api/v1/analysis/{name}/", {field: value})
    assert (answer.status_code, list(answer.json())) == (400, [field])
