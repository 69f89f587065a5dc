import math

import numpy as np
import pytest

from analysis.stats.samples import Lives
from analysis.studies.reliability.life_fit import fit_lives
from fleet.models import Wagon
from tests.records import codes, load


def test_each_component_has_the_law_that_choosing_it_gives(wagon, study):
    days = {"brake": (10, 40, 60, 100, 170, 200), "bogie": (30, 120, 190, 300)}
    cards = (f"{wagon},2023-{1 + day // 28:02}-{1 + day % 28:02},{name}" for name in days for day in days[name])
    load("number,detected_at,component\n" + "\n".join(cards))
    components = study("life", life="between")["components"]
    assert [(each["name"], each["failures"]) for each in components] == [("brake", 5), ("bogie", 3)]
    for each in components:
        alone = study("life", life="between", component=each["name"])
        assert each["shape"] == alone["laws"]["weibull"]["parameters"]["shape"]


def test_equal_gaps_in_days_stay_equal(wagon, study):
    load("number,detected_at\n" + "\n".join(f"{wagon},2023-01-{day:02} 07:10" for day in range(1, 30, 7)))
    result = study("life", life="between", scale="days", to="2023-01-31")
    assert (result["failures"], result["moments"]["sd"], result["laws"]["weibull"]) == (4, 0, None)


def test_cards_that_give_no_life_are_not_called_missing(db, study):
    load("number,model\nA,M", "number,detected_at\nA,2023-05-01")
    [note] = (note for note in study("life")["notes"] if note["code"] == "no_failures")
    assert note["message"].startswith("Cards are counted")


def test_the_chance_of_no_failure_between_two_ages_and_k_og(wagon, study):
    load(f"number,detected_at,run_km,restoration_hours\n{wagon},2023-03-01,106000,87.6")
    mission = study("flow", mission_from=105_000, mission_to=110_000)["mission"]
    assert (mission["no_failure"]["value"], mission["k_og"]) == pytest.approx((1 / math.e, 0.99 / math.e))
    assert "mission_unwatched" in codes(study("flow", mission_to=110_000))


def test_wagons_known_from_cards_alone_are_warned_of(wagon, study):
    assert "only_failed_wagons" not in codes(study("indicators"))
    Wagon.objects.update(from_cards=True)
    assert "only_failed_wagons" in codes(study("indicators"))


def test_restoration_times_have_no_pattern_and_no_bend(wagon, study):
    hours = [*(5 + step / 20 for step in range(20)), *(10 * 1.3**step for step in range(20))]
    load("number,detected_at,restoration_hours\n" + "\n".join(f"{wagon},2023-02-01,{each:.2f}" for each in hours))
    assert fit_lives(Lives.complete(np.array(hours)), 0.9).bend
    result = study("life", values="restoration")
    assert (result["pattern"], result["bend"], "mixed_modes" in codes(result)) == ("unknown", None, False)
