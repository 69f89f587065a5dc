"""What the journal costs a large import, and how long undoing, exporting and checking it take.

`python -m benchmarks.history [CARDS]`, on simulated cards in a throwaway folder. Times are the processor's, in Python
and PostgreSQL together, and each stands beside that of storing the cards with the journal switched off.
"""

import sys
import time
from datetime import UTC, datetime, timedelta
from functools import partial
from typing import Any

import psutil

from benchmarks.folder import main

CARDS_A_WAGON, CARDS_AT_ONCE = 10, 100_000


def card_batches(wagons: list[int]) -> list[Any]:
    from fleet import kinds
    from fleet.batch import Batch

    days = [datetime(2020, 1, 1, 9, tzinfo=UTC) + timedelta(days=100 * each) for each in range(CARDS_A_WAGON)]
    runs = [30_000.0 * (each + 1) for each in range(CARDS_A_WAGON)]
    batches = []
    for first in range(0, len(wagons), CARDS_AT_ONCE // CARDS_A_WAGON):
        own = wagons[first : first + CARDS_AT_ONCE // CARDS_A_WAGON]
        columns: dict[str, list[Any]] = {"wagon": [wagon for wagon in own for _day in days]}
        columns |= {"detected_at": days * len(own), "run_km": runs * len(own)}
        columns["restoration_hours"] = [each / 7000 for each in columns["run_km"]]
        batches.append(Batch(kinds.CARDS, len(own) * CARDS_A_WAGON, columns))
    return batches


def measure(cards: int) -> None:
    from django.db import connection
    from django.test import Client

    from fleet.history import journal
    from fleet.history.undoing import undo
    from fleet.models import FailureCard, Wagon, WagonModel
    from fleet.storing import bulk
    from fleet.storing.lock import writing
    from relsite.accounts.models import User

    def sql(statement: str) -> Any:
        with connection.cursor() as cursor:
            cursor.execute(statement)
            return cursor.fetchone() if cursor.description else None

    def store() -> None:
        with writing("benchmark", ["cards.csv"]):
            for batch in batches:
                bulk.insert(batch)

    def change() -> None:
        with writing("benchmark", ["costs.csv"]):
            FailureCard.objects.filter(run_km=30_000).update(cost=100)

    def fetch(path: str) -> None:
        answer: Any = browser.get(path)
        assert answer.status_code == 200
        sum(map(len, answer))

    def seconds(work: Any) -> float:
        backend = psutil.Process(sql("SELECT pg_backend_pid()")[0])
        start = time.process_time() + sum(backend.cpu_times()[:2])
        work()
        return time.process_time() + sum(backend.cpu_times()[:2]) - start

    def report(name: str, work: Any) -> None:
        took = seconds(work)
        [journal_bytes] = sql("SELECT pg_total_relation_size('history_change')")
        print(f"{name:45} {took:7.2f} s {took / baseline:6.2f} ×   journal {journal_bytes / 2**20:.1f} MB", flush=True)

    model = WagonModel.objects.create(name="SIM", simulated=True)
    made = Wagon.objects.bulk_create(Wagon(number=f"SIM-{at}", model=model) for at in range(cards // CARDS_A_WAGON))
    batches, browser = card_batches([wagon.id for wagon in made]), Client(headers={"Host": "localhost"})
    browser.force_login(User.objects.create(username="benchmark"))
    fetch("/imports/")  # loads the views
    sql("SET max_parallel_workers_per_gather = 0")  # whose time would be missed
    sql("ALTER TABLE fleet_failurecard DISABLE TRIGGER history_on_insert")
    baseline = seconds(store)
    print(f"Storing {cards:,} cards with no journal: {baseline:.2f} s")
    sql("TRUNCATE fleet_failurecard; ALTER TABLE fleet_failurecard ENABLE TRIGGER history_on_insert")
    report("storing them", store)
    report("changing a tenth", change)
    for path in ("/changes/", "/analysis/data-quality/", "/records/failure-cards/export.csv"):
        report(path, partial(fetch, path))
    card = FailureCard.objects.earliest("id").pk
    report("a card's page", partial(fetch, f"/records/failure-cards/{card}/"))
    changing, storing = journal.imports()[:2]
    report("undoing the change", partial(undo, changing, "benchmark"))
    report("undoing the import", partial(undo, storing, "benchmark"))
    for path in ("/records/failure-cards/deleted/", "/records/failure-cards/deleted/?number=SIM-1"):
        report(path, partial(fetch, path))
    report("a deleted card's history", partial(fetch, f"/records/failure-cards/{card}/history/"))


if __name__ == "__main__":
    main(partial(measure, int(sys.argv[1]) if sys.argv[1:] else 50_000))
