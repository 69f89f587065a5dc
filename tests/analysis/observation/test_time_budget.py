from datetime import datetime, timedelta

import numpy as np
import pytest

from tests.records import codes, load


def test_overlapping_hours_count_once_planned_before_repair_before_idle(wagon, study):
    load(
        f"number,kind,started_at,finished_at\n{wagon},depot,2023-03-02 00:00,2023-03-04 00:00",
        f"number,detected_at,restoration_hours\n{wagon},2023-03-01 00:00,96",
        f"number,started_at,finished_at\n{wagon},2023-03-03 00:00,2023-03-07 00:00",
    )
    result = study("indicators")
    assert result["hours"] == {"calendar": 8760, "work": 8616, "repair": 48, "planned": 48, "idle": 48}
    assert (result["k_g"]["value"], result["k_tv"]["value"]) == pytest.approx((8616 / 8664, 8616 / 8712))
    assert (result["k_v"], result["k_prof"]) == pytest.approx((8616 / 8760, 48 / 8616))


def test_a_card_from_before_the_period_brings_its_hours_but_does_not_count(wagon, study):
    load(f"number,detected_at,restoration_hours\n{wagon},2022-12-31 20:00,10")
    result = study("indicators")
    assert (result["failures"], result["hours"]["repair"]) == (0, 6)


def test_what_is_unfinished_lasts_to_the_windows_end_and_is_noted_if_the_wagon_ran_on(wagon, study):
    load(
        f"number,detected_at,in_repair\n{wagon},2023-12-29 00:00,yes",
        f"number,kind,started_at,finished_at,run_km\n{wagon},maintenance,2023-12-31 00:00,,136400",
    )
    result = study("indicators")
    assert (result["hours"]["repair"], result["hours"]["planned"]) == (48, 24)
    assert "left_open" in codes(result)


def test_a_blank_restoration_takes_the_mean(wagon, study):
    load(f"number,detected_at,restoration_hours\n{wagon},2023-02-01,10\n{wagon},2023-03-01,30\n{wagon},2023-04-01,")
    result = study("indicators")
    assert (result["mttr_hours"]["value"], result["hours"]["repair"]) == (20, 60)
    assert "restoration_imputed" in codes(result)


def test_with_no_restoration_time_at_all_there_is_no_coefficient(wagon, study):
    load(f"number,detected_at\n{wagon},2023-02-01")
    result = study("indicators")
    assert [result[name] for name in ("k_g", "k_tv", "k_v", "k_prof", "k_og")] == [None] * 5
    assert "no_restoration_times" in codes(result)


def test_the_day_that_clocks_go_forward_has_23_hours(settings, db, study):
    settings.TIME_ZONE = "Europe/Kyiv"
    load("number,model\nA,M", "number,detected_at,restoration_hours\nA,2023-03-25 23:30,1\nA,2023-03-26 00:10,0")
    result = study("indicators", **{"from": "2023-03-26", "to": "2023-03-26"})
    assert (result["hours"]["calendar"], result["hours"]["repair"], result["failures"]) == (23, 0.5, 1)


@pytest.mark.parametrize("seed", range(5))
def test_the_budget_equals_a_count_of_the_hours_one_by_one(db, study, seed):
    random, hours = np.random.default_rng(seed), np.zeros((3, 24 * 51), int)
    files = {
        1: ["number,started_at,finished_at"],
        2: ["number,detected_at,restoration_hours"],
        3: ["number,started_at,finished_at,kind"],
    }
    for rank, rows in files.items():
        for start in random.choice(24 * 40, 15, replace=False).tolist():
            wagon, length = random.integers(3), int(random.integers(200))
            hours[wagon, start : start + length] = rank
            begin = datetime(2022, 12, 27) + timedelta(hours=start)
            end = length if rank == 2 else begin + timedelta(hours=length)
            rows.append(f"W{wagon},{begin},{end}" + ",depot" * (rank == 3))
    load("number,model\nW0,M\nW1,M\nW2,M", *("\n".join(rows) for rows in files.values()))
    found = study("indicators", to="2023-01-31")["hours"]
    assert [found[name] for name in ("work", "idle", "repair", "planned")] == np.bincount(
        hours[:, 120:864].ravel()
    ).tolist()
