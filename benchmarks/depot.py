"""Pages, import and memory at a depot's size, on a simulated fleet and a real server in a throwaway folder.

The fleet is one model, so every page reads all of it. Each time stands beside that of a plain binary COPY of the same
records in the same run.
"""

import csv
import io
import os
import socket
import statistics
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import psutil

from relsite.cli import set_up_django
from relsite.database.access import migrate, running_database

WAGONS, READINGS_A_YEAR, ROUNDS = 5000, 6.9, 7
MANAGE = Path(__file__).resolve().parent.parent / "manage.py"
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def seconds(work: Callable[[], object], before: Callable[[], object] = lambda: None, rounds: int = ROUNDS) -> float:
    times = []
    for _ in range(rounds):
        before()
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


@contextmanager
def server() -> Iterator[tuple[str, psutil.Process]]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with subprocess.Popen([sys.executable, MANAGE, "serve", "--port", str(port)], stderr=subprocess.DEVNULL) as process:
        try:
            for _ in range(200):
                with suppress(OSError), DIRECT.open(f"http://127.0.0.1:{port}/healthz/"):
                    break
                time.sleep(0.1)
            yield f"http://127.0.0.1:{port}", psutil.Process(process.pid)
        finally:
            process.terminate()


def measure() -> None:
    from django.db import connection
    from django.test import Client

    from analysis.registry import STUDIES
    from fleet import kinds
    from fleet.demo import storage, truth
    from fleet.importing.load import import_files
    from fleet.importing.report import Options
    from fleet.models import FailureCard, WagonModel
    from relsite.accounts.models import User

    def copy_all() -> None:
        for kind in kinds.WAGON_RECORDS:
            statement = f"COPY {kind.model._meta.db_table} TO STDOUT (FORMAT binary)"
            with connection.cursor() as cursor, cursor.copy(statement) as copy:
                for _block in copy:
                    pass

    model = replace(truth.MODELS[0], share=1, first_failure_km=210_000)
    storage.load(WAGONS, [model], READINGS_A_YEAR)
    print(", ".join(f"{kind.model.objects.count():,} {kind.name}" for kind in (kinds.WAGONS, *kinds.WAGON_RECORDS)))
    browser = Client()
    browser.force_login(User.objects.create(username="benchmark"))
    headers = {"Cookie": f"sessionid={browser.cookies['sessionid'].value}"}
    baseline = seconds(copy_all)
    print(f"COPY of the records: {baseline:.3f} s\n\n| page | uncached, s | to COPY | cached, s |\n|---|---|---|---|")
    with server() as (address, process):
        for name, path in {
            "dashboard": "/",
            **{s.name: f"/analysis/{s.name}/?model={model.name}" for s in STUDIES},
        }.items():
            request = urllib.request.Request(address + path, headers=headers)
            load = partial(lambda request: DIRECT.open(request).read(), request)
            uncached = seconds(load, before=lambda: WagonModel.objects.update(maker=""))
            print(f"| {name} | {uncached:.2f} | {uncached / baseline:.1f}× | {seconds(load):.3f} |")
        print(f"\nThe web process holds {process.memory_info().rss / 2**20:.0f} MB.")

    columns = {"number": "wagon__number", "component": "component__name"}
    columns |= {name: name for name in ("detected_at", "run_km", "restoration_hours", "cost", "cause_group")}
    rows: list[Any] = [columns, *FailureCard.objects.values_list(*columns.values())]
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    FailureCard.objects.all().delete()
    for name in ("Importing the cards", "Importing them again"):
        took = seconds(lambda: import_files([("cards", io.BytesIO(text.getvalue().encode()))], Options()), rounds=1)
        print(f"{name}: {took:.1f} s, {took / baseline:.0f}× the COPY; {FailureCard.objects.count():,} are stored.")


def main() -> None:
    with tempfile.TemporaryDirectory() as home:
        os.environ["RELSITE_HOME"] = home
        os.environ.pop("DATABASE_URL", None)
        set_up_django()
        with running_database():
            migrate()
            measure()


if __name__ == "__main__":
    main()
