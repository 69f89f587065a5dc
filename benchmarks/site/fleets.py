"""A simulated depot, and larger fleets made of its copies: each in a database of its own.

Each copy's runs, hours and costs are scaled a little, so that its ages are new ones. Records lie in the tables in the
order of their dates, as they do when an office enters them over years, so a model's rows are scattered among the rest.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from django.core.management import call_command
from django.db import connection, transaction
from django.db.models import F
from stdnum import luhn

from benchmarks.site.figures import megabytes, print_table
from fleet import kinds
from fleet.demo import storage, truth
from fleet.models import Component, FailureCard, Wagon, WagonModel
from relsite.backups.folder import make_daily

DEPOT_WAGONS, READINGS_A_YEAR, LAST_DAY = 5000, 7.1, date(2024, 12, 31)
LARGEST = "SIM-G1"
# Failures are more frequent than in the demo, to come to ten cards a wagon.
MODELS = [
    replace(model, share=1 / 3 if model.name == LARGEST else 1 / 6, first_failure_km=0.93 * model.first_failure_km)
    for model in (*truth.MODELS, replace(truth.MODELS[0], name="SIM-P5", kind="flat wagon"))
]
HOME, SEED = "relsite", "seed"  # databases
SCALED = ("run_km", "restoration_hours", "cost")
WORDED = {
    "card_no": "'C' || id || '-' || copy",
    "symptoms": "(ARRAY['', 'Стукіт під час руху', 'Нагрівання', 'Found at inspection'])[1 + id % 4]",
    "cause": "(ARRAY['Знос', 'Тріщина', '', 'Fatigue', ''])[1 + id % 5]",
}


@dataclass(frozen=True)
class Size:
    name: str
    copies: int
    models: int
    rounds: int  # of each timing


DEPOT, TENFOLD, RAILWAY = Size("depot", 1, 5, 7), Size("tenfold", 10, 5, 3), Size("railway", 40, 20, 3)
MANY_MODELS = Size("many_models", 1, 401, 7)  # the depot, with its smaller models split into a hundred each
SIZES = DEPOT, TENFOLD, RAILWAY, MANY_MODELS


def sql(statement: str, *parameters: Any) -> list[Any]:
    with connection.cursor() as cursor:
        cursor.execute(statement, parameters or None)
        return cursor.fetchall() if cursor.description else []


@contextmanager
def using(database: str) -> Iterator[None]:
    def connect_to(name: str) -> None:
        connection.close()
        connection.close_pool()  # type: ignore[attr-defined]
        connection.settings_dict["NAME"] = name

    before = connection.settings_dict["NAME"]
    connect_to(database)
    try:
        yield
    finally:
        connect_to(before)


@contextmanager
def using_a_copy(template: str, kept_as: str = "") -> Iterator[None]:
    """It gets its lasting name only when it is complete, so an interrupted run leaves no half of a fleet."""
    sql("DROP DATABASE IF EXISTS draft")
    sql(f"CREATE DATABASE draft TEMPLATE {template} STRATEGY file_copy")
    with using("draft"):
        _migrate()
        yield
    sql(f"ALTER DATABASE draft RENAME TO {kept_as}" if kept_as else "DROP DATABASE draft")


def prepare(sizes: list[Size]) -> None:
    made = {name for (name,) in sql("SELECT datname FROM pg_database")}
    if SEED not in made:
        with using_a_copy("template0", SEED):
            storage.load(DEPOT_WAGONS, MODELS, READINGS_A_YEAR, LAST_DAY)
    with using(SEED):
        _migrate()
        make_daily()  # or each server would start by making one, while it is being timed
    for size in sizes:
        if size.name not in made:
            with using_a_copy(SEED, size.name):
                _multiply(size)
    counted = (kinds.MODELS, kinds.WAGONS, kinds.READINGS, kinds.REPAIRS, kinds.IDLE, kinds.CARDS)
    print_table(
        "Fleets", ["size", *(kind.name for kind in counted), "on disk"], [_row(each, counted) for each in sizes]
    )


def renew() -> None:
    """A write to a catalogue that changes no figure, after which nothing that any process kept can be used."""
    Component.objects.update(name=F("name"))


def rewrite_a_card() -> None:
    """A write to one of the largest model's cards that changes no figure. To a process it is as a new card."""
    wagon = Wagon.objects.filter(model__name=LARGEST, retired_on=None).order_by("id")[1]
    card = FailureCard.objects.filter(wagon=wagon).latest("detected_at")
    FailureCard.objects.filter(id=card.id).update(cost=F("cost"))


def _row(size: Size, counted: tuple[kinds.Kind, ...]) -> list[str]:
    with using(size.name):
        _migrate()
        [(on_disk,)] = sql("SELECT pg_database_size(current_database())")
        return [size.name, *(f"{kind.model.objects.count():,}" for kind in counted), megabytes(on_disk)]


def _migrate() -> None:
    call_command("migrate", verbosity=0, skip_checks=True)


def _multiply(size: Size) -> None:
    with transaction.atomic():
        sql("SET LOCAL session_replication_role = replica")  # no triggers: copies of checked records need no checks
        sql("SET LOCAL work_mem = '500MB'; SET LOCAL maintenance_work_mem = '500MB'")
        step = _multiply_wagons(size)
        sql("INSERT INTO fleet_wagonversion SELECT id, random() FROM fleet_wagon ON CONFLICT DO NOTHING")
        for kind in kinds.WAGON_RECORDS:
            if kind.model.objects.exists():
                _multiply_records(kind, size.copies, step)
    renew()
    sql("VACUUM ANALYZE")


def _multiply_wagons(size: Size) -> int:
    """Gives the step between the ids of a wagon's copies. Further models are namesakes of the smaller ones."""
    wagons, smaller = list(Wagon.objects.order_by("id")), list(WagonModel.objects.exclude(name=LARGEST).order_by("id"))
    namesakes = {model.id: [model.id] for model in WagonModel.objects.all()}
    for extra in range(size.models - len(MODELS)):
        original = smaller[extra % len(smaller)]
        model = WagonModel.objects.get(id=original.id)
        model.pk, model.name = None, f"{original.name}-{len(namesakes[original.id]) + 1}"
        model.save()
        namesakes[original.id].append(model.id)
    step, originals = wagons[-1].id, [(wagon, wagon.id, namesakes[wagon.model_id]) for wagon in wagons]
    sql("DELETE FROM fleet_wagon")
    for copy in range(size.copies):
        for wagon, own_id, models in originals:
            wagon.id, wagon.model_id = own_id + copy * step, models[(copy if size.copies > 1 else own_id) % len(models)]
            digits = str(5_000_000 + wagon.id)
            wagon.number = digits + luhn.calc_check_digit(digits)
        Wagon.objects.bulk_create(wagons)
    sql("SELECT setval(pg_get_serial_sequence('fleet_wagon', 'id'), %s)", step * size.copies)
    return step


def _multiply_records(kind: kinds.Kind, copies: int, step: int) -> None:
    table = kind.model._meta.db_table
    columns = [field.column for field in kind.model._meta.concrete_fields if not field.primary_key]
    changed = {name: f"round(({name} * (1 + copy / 997.0))::numeric, {int(name != 'run_km')})" for name in SCALED}
    changed |= WORDED | {"wagon_id": f"wagon_id + copy * {step}"}
    indexes = sql(
        "SELECT indexname, indexdef FROM pg_indexes WHERE tablename = %s AND indexname NOT LIKE '%%pkey'", table
    )
    sql(f"CREATE TEMPORARY TABLE original AS TABLE {table}; TRUNCATE {table} RESTART IDENTITY CASCADE")
    for name, _definition in indexes:
        sql(f'DROP INDEX "{name}"')
    sql(
        f"INSERT INTO {table} ({', '.join(columns)}) SELECT {', '.join(changed.get(name, name) for name in columns)} "
        f"FROM original, generate_series(0, {copies - 1}) AS copy ORDER BY {kind.dated_by}, copy, id"
    )
    for _name, definition in indexes:
        sql(definition)
    sql("DROP TABLE original")
