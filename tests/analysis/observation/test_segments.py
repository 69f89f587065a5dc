from datetime import date

import pytest

from analysis.observation.lives import life_sample
from analysis.observation.observed import Observation
from analysis.observation.selection import Selection
from fleet.models import WagonModel
from tests.records import load

REPAIRS = "number,kind,started_at,finished_at,run_km\n"


def observed(**selection):
    selection = Selection("M", date(2023, 1, 1), date(2023, 12, 31), **selection)
    return Observation.load(selection, list(WagonModel.objects.all())).ages


def stretches(**selection):
    segments = observed(**selection).segments
    return [
        (round(entry), round(exit), sorted(segments.failure_age[segments.failure_segment == place].round()))
        for place, (entry, exit) in enumerate(zip(segments.entry, segments.exit, strict=True))
    ]


@pytest.fixture
def repaired(wagon):
    load(
        f"{REPAIRS}{wagon},depot,2023-03-01 00:00,2023-03-03 00:00,105000\n"
        f"{wagon},overhaul,2023-07-01 00:00,2023-07-11 00:00,118000",
        f"number,detected_at,run_km\n{wagon},2023-01-01 12:00,100050\n{wagon},2023-07-05,\n"
        f"{wagon},2023-10-01 00:00,127000",
    )


@pytest.mark.parametrize(
    ("selection", "expected"),
    [
        ({}, [(100_000, 118_000, [100_050, 118_000]), (0, 18_498, [9000])]),
        ({"cycle": "planned"}, [(100_000, 105_000, [100_050]), (0, 13_000, [13_000]), (0, 18_498, [9000])]),
        ({"cycle": "life"}, [(100_000, 136_498, [100_050, 118_391, 127_000])]),
        ({"scale": "days"}, [(1096, 1277, [1096, 1277]), (0, 174, [82])]),
    ],
)
def test_repairs_cut_cycles_and_a_card_found_during_one_takes_the_last_age(repaired, selection, expected):
    assert stretches(**selection) == expected


def test_an_unfinished_overhaul_begins_no_cycle(wagon):
    load(f"{REPAIRS}{wagon},overhaul,2023-07-01,,118150")
    assert stretches() == [(100_000, 118_150, [])]


def test_overlapping_overhauls_begin_one_cycle_when_the_last_finishes(wagon):
    load(
        f"{REPAIRS}{wagon},overhaul,2023-07-01 00:00,2023-12-01 00:00,\n{wagon},overhaul,2023-07-02,2023-07-03,",
        f"number,detected_at\n{wagon},2023-08-01\n{wagon},2023-12-11 00:00",
    )
    assert stretches(scale="days") == [(1096, 1277, [1277]), (0, 31, [10])]


def test_with_no_build_date_the_first_cycle_has_an_age_in_km_but_none_in_days(db):
    load("number,model\nA,M", "number,detected_at,run_km\nA,2023-02-01,500\nA,2023-03-01,800")
    assert stretches() == [(500, 800, [800])]
    in_days = observed(scale="days")
    assert (in_days.segments.entry.size, in_days.unknown_cycles, in_days.unknown_age_cards.size) == (0, 1, 2)


def test_a_cycle_begun_before_the_run_is_known_is_left_out(db):
    load(
        "number,model\nA,M",
        f"{REPAIRS}A,overhaul,2020-01-01,2020-02-01,",
        "number,date,run_km\nA,2023-02-01,500\nA,2023-03-01,800",
    )
    assert (stretches(), observed().unknown_cycles) == ([], 1)


@pytest.mark.parametrize(
    ("life", "expected"),
    [
        ("first", {(0, 100, True), (500, 700, True), (0, 400, False)}),
        ("between", {(0, 100, True), (0, 250, True), (0, 650, False), (0, 300, False), (0, 400, False)}),
    ],
)
def test_lives_keep_suspensions_and_late_entries(db, life, expected):
    load(
        "number,model,built_on\nNew,M,2023-01-01\nOld,M,\nSound,M,2023-01-01",
        "number,date,run_km\nNew,2023-12-31,1000\nOld,2023-01-01,500\nOld,2023-12-31,1000\nSound,2023-12-31,400",
        "number,detected_at,run_km\nNew,2023-02-01,100\nNew,2023-04-01,350\nNew,2023-04-01,350\nOld,2023-05-01,700",
    )
    lives = life_sample(observed(), life).lives
    assert sorted(zip(lives.entry, lives.age, lives.failed, strict=True)) == sorted(expected)
