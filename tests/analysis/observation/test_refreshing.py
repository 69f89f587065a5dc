"""Columns that were brought up to date are those that a fresh reading gives."""

import random
from dataclasses import fields
from datetime import date, timedelta
from decimal import Decimal

import numpy as np
import pytest
from django.db import connection, transaction

from analysis.observation import reading, refreshing
from analysis.observation.refreshing import refreshed
from fleet import kinds
from fleet.demo import storage
from fleet.models import FailureCard, FaultCode, IdlePeriod, Reading, Wagon, WagonModel
from tests.records import load


def rows(table):
    """Within one wagon, the order of stops and readings means nothing."""
    columns = [np.nan_to_num(getattr(table, field.name).astype(float), nan=-1) for field in fields(table)]
    order = table.id if hasattr(table, "detected") or not hasattr(table, "wagon") else table.wagon
    assert (np.diff(order) >= 0).all()
    return sorted(zip(*columns, strict=True))


def tables(stamped):
    return {name: table and rows(table) for name, table in vars(stamped.columns).items()}


def write_something(pick):
    wagons, models = list(Wagon.objects.order_by("id")), list(WagonModel.objects.order_by("id"))
    wagon, kind = pick.choice(wagons), pick.choice([kinds.CARDS, kinds.READINGS, kinds.REPAIRS, kinds.IDLE])
    record = pick.choice(list(kind.model.objects.order_by("id")))
    own = kind.model.objects.filter(id=record.id)
    match pick.randrange(7):
        case 0:
            own.update(wagon=wagon)
        case 1:
            own.update(**{kind.dated_by: getattr(record, kind.dated_by) - timedelta(days=3)})
        case 2:
            own.delete()
        case 3:
            record.pk, record.wagon, record.card_no = None, wagon, ""
            record.save()
        case 4:
            Wagon.objects.filter(id=wagon.id).update(model=pick.choice(models))
        case 5:
            Wagon.objects.create(number=f"N{pick.random():.8f}", model=pick.choice(models))
        case 6:
            for each in kinds.WAGON_RECORDS:
                each.model.objects.filter(wagon=wagon).delete()
            wagon.delete()


def test_after_any_writes(db, monkeypatch):
    monkeypatch.setattr(reading, "WAGONS_AT_ONCE", 7)
    storage.load(40, last_day=date(2024, 12, 31))
    IdlePeriod.objects.bulk_create(
        IdlePeriod(wagon=each, started_at="2024-01-01 00:00Z") for each in Wagon.objects.all()
    )
    pick, ids = random.Random(1), list(WagonModel.objects.order_by("id").values_list("id", flat=True)[:3])
    kept = refreshed(ids, None)
    for _round in range(30):
        for _write in range(pick.randint(1, 3)):
            write_something(pick)
        kept = refreshed(ids, kept)
        assert tables(kept) == tables(refreshed(ids, None))


@pytest.fixture
def wagons_read(db, monkeypatch):
    load("number,model,built_on\nA,M,2020-01-01\nB,M,2020-01-01\nC,M,2020-01-01")
    load("number,detected_at,fault_code\nA,2023-01-10,777\nB,2023-01-11,777")
    counts = []

    def read(wagons, places):
        counts.append(places.size)
        return reading.read_records(wagons, places)

    monkeypatch.setattr(refreshing, "read_records", read)
    return counts


def test_a_new_card_has_its_wagon_alone_read_again(wagons_read, study):
    assert study("indicators")["failures"] == 2
    load("number,detected_at\nB,2023-02-01")
    assert study("indicators")["failures"] == 3
    assert wagons_read == [3, 1]


def test_a_changed_catalogue_reaches_every_kept_card(wagons_read, study):
    assert study("indicators")["failures"] == 2
    FaultCode.objects.create(code="777", name="no failure", no_failure=True)
    assert study("indicators")["failures"] == 0


def test_an_emptied_table_is_seen(wagons_read, study):
    assert study("indicators")["failures"] == 2
    with connection.cursor() as cursor:
        cursor.execute("SET CONSTRAINTS ALL IMMEDIATE; TRUNCATE fleet_failurecard CASCADE")
    assert study("indicators")["failures"] == 0


def test_a_write_that_was_rolled_back_leaves_no_trace(wagons_read, study):
    with transaction.atomic():
        load("number,detected_at\nC,2023-02-01")
        assert study("indicators")["failures"] == 3
        transaction.set_rollback(True)
    assert study("indicators")["failures"] == 2


def test_days_on_both_sides_of_1970_and_costs_arrive_exactly(db):
    load("number,model\nA,M\nB,M")
    last, days, costs = Wagon.objects.latest("id"), [-25567, -1, 0, 20000], ["0.01", "1234.29", "9999999999.99"]
    Reading.objects.bulk_create(Reading(wagon=last, date=date(1970, 1, 1) + timedelta(day), run_km=1) for day in days)
    for cost in costs:
        FailureCard.objects.create(wagon=last, detected_at="2023-01-01 00:00Z", cost=Decimal(cost))
    columns = refreshed([last.model_id], None).columns
    assert (sorted(columns.readings.day), list(columns.readings.wagon)) == (days, [1] * 4)
    assert list(columns.cards.cost) == list(map(float, costs))
