"""The watch list and the spares on counters, where a wagon's age is mostly known because it failed."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from analysis.observation.columns import Cards
from analysis.observation.cuts import known_by
from analysis.observation.selection import Selection
from analysis.observation.service import Service
from analysis.observation.split_stops import stops
from analysis.studies.plans.backtest import trials
from analysis.studies.plans.spares import spares
from analysis.studies.plans.watch_list import watch_list
from benchmarks.plans.fleets import Unstored, blank_table
from benchmarks.thin_records import EARLIER_DAYS, FIRST, Fleet, World
from fleet import clock
from fleet.models import WagonModel

DAY = date(2025, 4, 30)
THIN = World(wagons=5000, failures_a_cycle=2.5, dated_repairs=False, read_share=0.1)


def observed(columns, cycle="planned", scale="km", day=DAY):
    service = Service(known_by(columns, day), FIRST, day)
    selection = Selection("M", FIRST, day, purpose="maintenance", cycle=cycle, scale=scale, run=service.run)
    return Unstored(selection, [WagonModel(id=1, name="M")], {}, service)


def later_failures(fleet, days):
    after = fleet.card_day - EARLIER_DAYS - (DAY - FIRST).days
    return np.bincount(fleet.card_wagon[(after > 0) & (after <= days)], minlength=fleet.world.wagons)


@pytest.fixture(scope="module", params=[THIN, replace(THIN, frailty_variance=0.5)], ids=["alike", "unlike"])
def fleet(request):
    return Fleet(request.param, seed=1)


@pytest.mark.parametrize(("cycle", "scale"), [("planned", "km"), ("planned", "days"), ("overhaul", "km")])
def test_wagons_of_unknown_age_do_not_inflate_the_level(fleet, cycle, scale):
    observation, came = observed(fleet.thin_columns(), cycle, scale), later_failures(fleet, 90)
    listed = watch_list(observation, "90", 5000)
    unaged = [each for each in listed.wagons if each.age is None]
    assert listed.ranked == 5000
    assert len(unaged) > 1500
    assert listed.expected_wagons == pytest.approx((came > 0).sum(), rel=0.1 if scale == "km" else 0.15)
    assert sum(each.chance for each in unaged) == pytest.approx(sum(came[each.wagon] > 0 for each in unaged), rel=0.15)
    assert spares(observation, months=3).demand == pytest.approx(came.sum(), rel=0.15)


def test_a_stop_on_two_cards_is_forecast_as_one(fleet):
    columns = fleet.thin_columns()
    twice = Cards(**{name: np.repeat(each, 2) for name, each in vars(columns.cards).items()})
    twice = replace(twice, id=np.arange(twice.id.size, dtype=float))
    once, split = observed(columns), observed(replace(columns, cards=twice))
    assert spares(split).demand == pytest.approx(spares(once).demand, rel=0.01)
    listed = watch_list(split, "30")
    assert listed.expected_wagons == pytest.approx(watch_list(once, "30").expected_wagons, rel=0.01)
    assert [note.is_warning for note in listed.notes if note.code in ("split_stops", "unaged_run")] == [False, False]


def test_cards_dated_to_the_month_are_one_stop_by_their_runs():
    months = np.array(["2025-01", "2025-01", "2025-01", "2025-02", "2025-04", "2025-04"], "datetime64[M]")
    month = months.astype("datetime64[D]").astype(float)
    cards = blank_table(
        Cards,
        wagon=np.array([0, 0, 0, 0, 0, 1]),
        month=month,
        detected=clock.instants(month + 14, clock.NOON),
        counter=np.array([9000.0, 5000, 5040, 9100, 9200, 9200]),
    )
    first, stop = stops(cards, np.arange(6))
    assert (first.tolist(), stop.tolist()) == ([1, 0, 4, 5], [1, 0, 0, 1, 2, 3])


def test_trials_do_not_cut_a_month_that_dates_the_cards():
    columns = Fleet(replace(THIN, wagons=200), seed=1).thin_columns()
    made = trials(observed(columns, day=date(2025, 5, 31)), 30)
    assert [each.day for each in made] == [date(2025, 3, 31), date(2025, 4, 30)]
