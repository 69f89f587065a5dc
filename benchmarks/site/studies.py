"""A model's five main studies, uncached, against a binary COPY of the rows that they need."""

import os
from functools import partial
from typing import Any

from django.db import connection

from analysis.registry import reliability
from benchmarks.site.figures import medians, print_table, ratio_text, require, seconds, time_text
from benchmarks.site.fleets import LARGEST, Size, renew, sql, using
from benchmarks.site.server import Server, serving

GOAL = 2
OWN = f"model_id = (SELECT id FROM fleet_wagonmodel WHERE name = '{LARGEST}')"
COLUMNS = {
    "reading": "date, run_km",
    "plannedrepair": "kind, started_at, finished_at, run_km, cost",
    "idleperiod": "started_at, finished_at",
    "failurecard": "id, detected_at, run_km, fault_code, component_id, restoration_hours, labour_hours, cost, "
    "cause_group, dependent, repeat, damage, in_repair, excluded_reason",
}


def report(sizes: list[Size]) -> None:
    headings = ["size", "five studies", "COPY", f"ratio (goal {GOAL}×)", "COPY, left unread"]
    print_table("The largest model's five main studies, uncached", headings, map(_row, sizes))


def _row(size: Size) -> list[str]:
    with using(size.name), serving() as server:
        _check(server)

        def studies() -> float:
            renew()
            return sum(server.time(f"/api/v1/analysis/{study.name}/?model={LARGEST}") for study in reliability.STUDIES)

        ours, copy, unread = medians(size.rounds, studies, partial(seconds, _copy), partial(seconds, _copy_unread))
    return [size.name, time_text(ours), time_text(copy), ratio_text(ours / copy, GOAL), time_text(unread)]


def _queries() -> list[str]:
    """The model's id is spelt out, so that they are planned as well as the product's."""
    [(model,)] = sql("SELECT id FROM fleet_wagonmodel WHERE name = %s", LARGEST)
    own = f"FROM fleet_wagon WHERE model_id = {model}"
    return [
        f"SELECT id, built_on, observed_from, retired_on {own}",
        *(
            f"SELECT wagon_id, {columns} FROM fleet_{table} WHERE wagon_id IN (SELECT id {own})"
            for table, columns in COLUMNS.items()
        ),
    ]


def _copy() -> None:
    """Received through the product's driver, and not parsed."""
    for query in _queries():
        with connection.cursor() as cursor, cursor.copy(f"COPY ({query}) TO STDOUT (FORMAT binary)") as copy:
            for _row_bytes in copy:
                pass


def _copy_unread() -> None:
    """PostgreSQL's own part of it: the rows go to no client."""
    for query in _queries():
        sql(f"COPY ({query}) TO %s (FORMAT binary)", os.devnull)


def _check(server: Server) -> None:
    """Against plain SQL, over all the model's cards."""
    found: dict[str, Any] = server.api(f"analysis/indicators/?model={LARGEST}&purpose=all")
    [(cards, hours)] = sql(
        "SELECT count(*), avg(restoration_hours) FROM fleet_failurecard "
        f"WHERE wagon_id IN (SELECT id FROM fleet_wagon WHERE {OWN})"
    )
    require(found["failures"] == cards, f"{found['failures']} failures, but {cards} cards")
    require(abs(found["mttr_hours"]["value"] / hours - 1) < 1e-9, "MTTR is not the cards' mean")
