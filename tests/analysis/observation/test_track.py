"""Runs and ages from counters, months and replaced meters, on records small enough to work out by hand."""

from datetime import date

import numpy as np
import pytest

from analysis.observation.columns import Cards, Columns, Form, Idle, Readings, Repairs, Wagons
from analysis.observation.segments import cut_ages
from analysis.observation.service import Service
from analysis.observation.track import Track
from analysis.stats.flows.power_law import PowerLaw
from benchmarks import thin_records
from benchmarks.plans.fleets import NOW, TODAY, Fleet, Truth, blank_table
from fleet import clock

FIRST, LAST = date(2023, 1, 1), date(2023, 12, 31)
NAN = np.nan


def day(text):
    return float(clock.day_number(date.fromisoformat(text)))


def noon(texts):
    return clock.instants(np.array([day(text) for text in texts]), clock.NOON)


def records(readings=(), cards=(), repairs=(), idle=(), wagons=1, built="2000-01-01", form=Form.COUNTER):
    """Rows are (wagon, day, counter), and a repair adds whether it is an overhaul. A card may give a month."""

    def column(rows, place, kind=float):
        return np.array([row[place] for row in rows], kind)

    read = Readings(
        column(readings, 0, np.int32),
        np.array([day(row[1]) for row in readings], np.int32),
        column(readings, 2),
        np.array([row[3] if len(row) > 3 else form for row in readings], np.int8),
    )
    overhaul, start = column(repairs, 3, bool), noon([row[1] for row in repairs])
    return Columns(
        blank_table(Wagons, id=np.arange(float(wagons)), model=np.ones(wagons), built=np.full(wagons, day(built))),
        read,
        blank_table(
            Cards,
            wagon=column(cards, 0, np.intp),
            id=np.arange(float(len(cards))),
            detected=noon([f"{row[1]}-15"[:10] for row in cards]),
            month=np.array([day(f"{row[1]}-01") if len(row[1]) == 7 else NAN for row in cards]),
            counter=column(cards, 2),
        ),
        blank_table(
            Repairs,
            wagon=column(repairs, 0, np.intp),
            start=start,
            finish=start,
            counter=column(repairs, 2),
            depot=~overhaul,
            overhaul=overhaul,
        ),
        blank_table(
            Idle, wagon=column(idle, 0, np.intp), start=noon([r[1] for r in idle]), finish=noon([r[2] for r in idle])
        ),
    )


def ages(service, cycle="planned"):
    found = cut_ages(service, service.card_in_window, "km", cycle).segments
    return np.column_stack([found.entry, found.exit]).round().tolist(), found.failure_age.round().tolist()


YEAR = [(0, "2022-12-31", 99_950), (0, "2024-01-01", 18_450)]  # 100 km a day, with a repair on 1 July


@pytest.mark.parametrize("run", ["measured", "estimated"])
def test_a_counter_is_the_age_and_a_repairs_own_counter_ends_its_cycle(run):
    cards = [(0, "2023-03-01", 105_950), (0, "2023-07-01", 118_100), (0, "2023-07-01", 30), (0, "2023-10-01", 9_250)]
    service = Service(records(YEAR, cards, [(0, "2023-07-01", 118_100, False)]), FIRST, LAST, run=run)
    assert ages(service) == ([[100_000, 118_100], [0, 18_400]], [105_950, 118_100, 30, 9_250])
    assert (service.run_km.round().tolist(), service.measured_share, service.run_error) == ([36_500], 1, 0)
    assert ages(service, "overhaul") == ages(service, "life") == ([], [])


def test_the_gap_before_a_repair_with_no_run_is_estimated_or_left_out():
    columns = records([*YEAR, (0, "2023-06-01", 115_150)], [(0, "2023-06-15", NAN)], [(0, "2023-07-01", NAN, False)])
    measured, estimated = (Service(columns, FIRST, LAST, run=run) for run in ("measured", "estimated"))
    assert ages(measured) == ([[100_000, 115_150], [0, 18_400]], [])
    assert measured.days_with_run.round().tolist() == [335]
    assert estimated.run_km[0] == pytest.approx(36_550, abs=10)
    assert ages(estimated)[1] == [pytest.approx(116_550, abs=10)]
    assert estimated.measured_share == pytest.approx(335 / 365, abs=0.001)


def test_an_overhaul_gives_the_age_since_it_across_later_depot_repairs():
    repairs = [(0, "2020-04-06", NAN, True), (0, "2023-07-01", 118_100, False)]
    service = Service(records(YEAR, [(0, "2023-10-01", 9_250)], repairs), FIRST, LAST)
    assert ages(service, "overhaul") == ([[100_000, 136_500]], [127_350])


def test_a_run_since_an_old_overhaul_is_not_made_up():
    repairs = [(0, "2012-01-01", NAN, True), (0, "2020-04-06", NAN, False), (0, "2023-07-01", 118_100, False)]
    assert ages(Service(records(YEAR, [(0, "2023-10-01", 9_250)], repairs), FIRST, LAST), "overhaul") == ([], [])


def test_a_counter_that_falls_begins_a_new_stretch_and_is_listed():
    readings = [*YEAR, (0, "2023-06-01", 115_150), (0, "2023-08-01", 3_100)]
    service = Service(records(readings, [(0, "2023-10-01", 9_250)]), FIRST, LAST)
    segments, failures = ages(service)
    assert segments == [[100_000, pytest.approx(118_150, abs=20)], [0, 18_400]]
    assert failures == [9_250]
    assert [each.tolist() for each in service.track.doubted_counters] == [[4], [3]]


@pytest.mark.parametrize("mistyped", [1_151_500, 11_515])
def test_a_lone_mistyped_counter_adds_no_run(mistyped):
    readings = [(0, "2022-12-31", 99_950), (0, "2023-05-20", 113_950), (0, "2023-06-01", mistyped)]
    service = Service(records([*readings, (0, "2023-06-11", 116_150), (0, "2024-01-01", 136_550)]), FIRST, LAST)
    assert ages(service)[0] == [[100_000, 136_500]]
    assert service.track.doubted_counters[0].tolist() == [3]


def test_a_slight_fall_is_no_repair():
    readings = [(0, "2022-12-31", 99_950), (0, "2023-06-01", 115_150), (0, "2023-06-02", 115_100)]
    assert ages(Service(records([*readings, (0, "2024-01-01", 136_550)]), FIRST, LAST))[0] == [[100_000, 136_500]]


def test_a_counter_that_is_reset_late_stays_in_the_old_cycle():
    columns = records([*YEAR, (0, "2023-07-05", 118_100)], repairs=[(0, "2023-07-01", NAN, False)])
    assert ages(Service(columns, FIRST, LAST))[0] == [[100_000, 118_100], [0, 18_400]]


def test_a_card_dated_to_the_month_is_placed_by_its_run():
    cards = [(0, "2023-03", 108_450), (0, "2023-07", 119_000), (0, "2023-07", 500), (0, "2023-09", NAN)]
    readings = [(0, "2022-12-31", 99_950), (0, "2024-01-01", 16_500)]
    service = Service(records(readings, cards, [(0, "2023-07-20", 120_050, False)]), FIRST, LAST)
    days = [str(clock.numbered_day(each)) for each in clock.days(service.columns.cards.detected)]
    assert days[0] == "2023-03-26"
    assert days[1] in ("2023-07-09", "2023-07-10")
    assert days[2:] == ["2023-07-25", "2023-09-15"]
    assert ages(service)[1][:3] == [108_450, 119_000, 500]


def test_months_add_up_and_a_missing_month_is_estimated():
    ends = [str(np.datetime64(f"2023-{month:02}") + 1 + np.timedelta64(-1, "D")) for month in range(1, 13)]
    readings = [(0, end, 100 * int(end[-2:])) for end in ends if not end.startswith("2023-06")]
    columns = records(readings, repairs=[(0, "2023-03-01", NAN, False)], form=Form.MONTH)
    assert Service(columns, FIRST, LAST, run="measured").run_km.round().tolist() == [33_500]
    assert ages(Service(columns, FIRST, LAST))[0] == [[0, 30_550]]


def test_a_replaced_meter_carries_the_lifetime_run_on():
    readings = [(0, "2022-12-31", 299_950), (0, "2023-07-01", 318_150, Form.OLD_METER), (0, "2023-07-01", 10)]
    service = Service(records([*readings, (0, "2024-01-01", 18_410)], form=Form.LIFETIME), FIRST, LAST)
    assert (service.run, ages(service, "life")[0]) == ("measured", [[300_000, 336_500]])


def test_an_unread_wagon_takes_its_models_pace_except_while_it_stands():
    readings = [(0, "2022-12-31", 99_950), (0, "2024-01-01", 136_550)]
    service = Service(records(readings, idle=[(2, "2023-02-01", "2023-05-12")], wagons=3), FIRST, LAST)
    assert service.run_km.round().tolist() == [36_500, 36_500, 26_500]
    assert service.run_error > 0.2
    assert len(ages(service)[0]) == 1


def test_with_no_two_runs_there_is_no_pace():
    service = Service(records(cards=[(0, "2023-03-01", 105_950)], wagons=2), FIRST, LAST)
    assert (service.run_km.tolist(), service.card_on_run.tolist(), service.measured_share) == ([0, 0], [False], None)


@pytest.mark.parametrize("cycle", ["overhaul", "planned", "life"])
def test_lifetime_runs_give_the_same_ages_when_they_are_worked_out(cycle, monkeypatch):
    columns, first = Fleet(Truth(wagons=60), 1).columns, clock.numbered_day(NOW - 2000)
    for table in (columns.cards, columns.repairs):
        table.lifetime[::7] = NAN
    plain = Service(columns, first, TODAY)
    monkeypatch.setattr("analysis.observation.service.needs_track", lambda columns: True)
    worked = Service(columns, first, TODAY)
    assert (plain.track, type(worked.track)) == (None, Track)
    np.testing.assert_allclose(worked.run_km, plain.run_km, atol=0.1)
    for found, expected in zip(ages(worked, cycle), ages(plain, cycle), strict=True):
        np.testing.assert_allclose(found, expected, atol=1)


def test_wagons_of_unknown_age_take_the_ages_of_like_ones():
    world = thin_records.World(wagons=1500, failures_a_cycle=2, dated_repairs=False)
    service = Service(thin_records.Fleet(world, 1).thin_columns(), thin_records.FIRST, thin_records.LAST)
    left_out, completed = (cut_ages(service, service.card_on_run, "km", "planned", each) for each in (False, True))
    over, right = (PowerLaw(each.segments).mean_failures(np.array([150_000]))[0] for each in (left_out, completed))
    assert over > 2.3
    assert right == pytest.approx(2, rel=0.06)
    assert (left_out.imputed_share, 0.1 < completed.imputed_share < 0.4) == (0, True)
    assert left_out.segments.largest_exit > 155_000 > 152_000 > completed.segments.largest_exit


def test_a_counter_that_a_repair_did_not_reset_adds_no_run():
    readings = [(0, "2022-12-31", 99_950), (0, "2023-06-01", 115_150), (0, "2023-08-25", 123_650)]
    columns = records([*readings, (0, "2024-01-01", 136_550)], repairs=[(0, "2023-07-01", NAN, True)])
    service = Service(columns, FIRST, LAST)
    assert service.run_km[0] == pytest.approx(36_500, abs=10)
    assert ages(service)[0][-1] == [pytest.approx(118_150, abs=10), 136_500]
    assert service.track.doubted_counters[0].tolist() == [3]


def test_the_oldest_ages_are_not_left_to_the_run_that_cards_measure():
    fleet = thin_records.Fleet(thin_records.World(wagons=1500, read_share=0.02), 2)
    columns = fleet.thin_columns()
    columns.cards.counter[:] *= np.random.default_rng(0).uniform(1, 1.04, 1500)[columns.cards.wagon]
    service = Service(columns, thin_records.FIRST, thin_records.LAST)
    segments = cut_ages(service, service.card_on_run, "km", "planned", True).segments
    oldest = segments.between(np.quantile(segments.failure_age, 0.995), np.inf)
    assert oldest.failure_age.size / (oldest.exit - oldest.entry).sum() < 2 * fleet.level * 2 * 150_000
