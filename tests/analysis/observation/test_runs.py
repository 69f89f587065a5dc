from datetime import date, timedelta

import numpy as np
import pytest

from analysis.observation.cuts import known_by
from analysis.observation.points import Points
from analysis.observation.refreshing import refreshed
from analysis.observation.runs import Runs
from analysis.observation.windows import Windows
from fleet import clock
from fleet.demo import storage
from fleet.models import Reading, Wagon, WagonModel
from tests.records import codes, load


def test_run_is_linear_between_readings_placed_at_noon(wagon, study):
    assert study("indicators", to="2023-01-10")["run_km"] == pytest.approx(1000)


def test_run_is_never_extrapolated(wagon, study):
    assert study("indicators", **{"from": "2024-01-01", "to": "2024-12-31"})["run_km"] == pytest.approx(50)


def test_the_points_of_one_day_stand_in_rising_order(db, study):
    load(
        "number,model\nA,M",
        "number,date,run_km\nA,2023-05-01,700\nA,2023-05-01,500\nA,2023-06-01,950\nA,2023-06-01,900",
    )
    assert study("indicators")["run_km"] == 450
    assert [month["exposure"] for month in study("flow")["months"][3:7]] == pytest.approx(
        [0, 200 + 200 * 61 / 62, 50 + 200 / 62, 0]
    )


def test_a_card_with_no_run_takes_its_days_but_only_inside_the_known_span(wagon, study):
    load(f"number,detected_at\n{wagon},2023-01-11 03:00\n{wagon},2024-02-01")
    result = study("screening", to="2024-12-31")
    assert (result["n"], result["mean"], result["cards"]["counted"]) == (1, pytest.approx(101_050), 2)
    assert "cards_without_run" in codes(result)


def test_wagons_that_never_failed_count_like_all_others(wagon, study):
    load(
        f"number,detected_at\n{wagon},2023-06-01",
        "number,model,built_on\nB,M,2023-01-01",
        "number,date,run_km\nB,2023-12-31,63500",
    )
    assert study("indicators")["mtbf_km"]["value"] == pytest.approx(100_000)


def test_a_likely_slip_in_a_run_or_a_restoration_time_is_named(wagon, study):
    assert not {"implausible_run", "long_restoration"} & codes(study("indicators"))
    load(
        f"number,date,run_km\n{wagon},2024-03-01,1400000",
        f"number,detected_at,restoration_hours\n{wagon},2023-05-01,48000",
    )
    named = {note["code"] for note in study("indicators")["notes"] if wagon in note["message"]}
    assert named == {"implausible_run", "long_restoration"}


def test_missing_readings_are_said_to_overstate_the_flow(db, study):
    load("number,model,built_on\nA,M,2023-01-01\nB,M,2023-01-01", "number,detected_at,run_km\nA,2023-03-01,9000")
    assert {"no_later_reading", "wagons_without_run"} <= codes(study("indicators"))
    load("number,date,run_km\nA,2023-12-31,50000\nB,2023-12-31,50000")
    assert not {"no_later_reading", "wagons_without_run"} & codes(study("indicators"))


@pytest.mark.parametrize("day", [date(1990, 1, 1), date(2012, 6, 15), date(2021, 3, 1), date(2024, 12, 31)])
def test_runs_seen_until_a_day_are_those_of_the_records_known_by_it(db, day):
    storage.load(40, last_day=date(2024, 12, 31))
    Wagon.objects.filter(id__in=Wagon.objects.order_by("id")[:8]).update(built_on=None)
    Reading.objects.filter(wagon__in=Wagon.objects.order_by("id")[4:12]).delete()
    columns = refreshed(list(WagonModel.objects.values_list("id", flat=True)), None).columns
    until = clock.start_of(day + timedelta(days=1)).timestamp()
    everyone, edges = np.arange(columns.wagons.id.size), np.linspace(0, 2e9, 50)
    windows = Windows.of(columns.wagons, date(1980, 1, 1), date(2025, 1, 1))

    def figures(runs):
        at = [runs.nearest(everyone, np.full(everyone.size, moment)) for moment in edges]
        return [
            runs.first_known,
            runs.last_known,
            runs.last_read,
            runs.between(windows, edges),
            runs.faster_than(200),
            at,
        ]

    np.testing.assert_equal(figures(Runs(Points.of(columns), until)), figures(Runs(Points.of(known_by(columns, day)))))
