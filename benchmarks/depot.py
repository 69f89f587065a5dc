"""Pages, import and memory at a depot's size, on a simulated fleet and a real server in a throwaway folder.

Machines differ, so each time stands beside that of a plain binary COPY of all the records in the same run.
"""

import csv
import io
import os
import socket
import statistics
import subprocess
import sys
import tempfile
import threading
import time
import urllib.request
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import psutil

from relsite.cli import set_up_django
from relsite.database.access import running_database
from relsite.upgrading import migrate

WAGONS, READINGS_A_YEAR, ROUNDS = 5000, 7.1, 7
MANAGE = Path(__file__).resolve().parent.parent / "manage.py"
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


@dataclass
class Server:
    address: str
    headers: dict[str, str]
    peak_bytes: int = 0

    def send(self, path: str, body: bytes | None = None, content_type: str = "text/plain") -> None:
        request = urllib.request.Request(self.address + path, body, self.headers | {"Content-Type": content_type})
        with DIRECT.open(request) as answer:
            answer.read()


def seconds(work: Callable[[], object], before: Callable[[], object] = lambda: None, rounds: int = ROUNDS) -> float:
    times = []
    for _ in range(rounds):
        before()
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


@contextmanager
def serving() -> Iterator[Server]:
    from django.test import Client

    from relsite.accounts.models import Token, User

    user, browser = User.objects.create(username="benchmark", role="admin"), Client()
    browser.force_login(user)
    headers = {
        "Cookie": f"sessionid={browser.cookies['sessionid'].value}",
        "Authorization": f"Token {Token.issue(user)}",
    }
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    server = Server(f"http://127.0.0.1:{port}", headers)
    with subprocess.Popen([sys.executable, MANAGE, "serve", "--port", str(port)]) as process:

        def watch_memory() -> None:
            with suppress(psutil.Error):
                while process.poll() is None:
                    server.peak_bytes = max(server.peak_bytes, psutil.Process(process.pid).memory_info().rss)
                    time.sleep(0.05)

        threading.Thread(target=watch_memory, daemon=True).start()
        try:
            for _ in range(200):
                with suppress(OSError):
                    server.send("/healthz/")
                    break
                time.sleep(0.1)
            yield server
        finally:
            process.terminate()


def copy_all() -> None:
    from django.db import connection

    from fleet.kinds import WAGON_RECORDS

    for kind in WAGON_RECORDS:
        with (
            connection.cursor() as cursor,
            cursor.copy(f"COPY {kind.model._meta.db_table} TO STDOUT (FORMAT binary)") as copy,
        ):
            for _block in copy:
                pass


def time_pages(server: Server, baseline: float) -> None:
    from analysis.registry import STUDIES
    from fleet.demo.truth import MODELS
    from fleet.models import WagonModel

    def uncached(path: str) -> str:
        took = seconds(partial(server.send, path), before=lambda: WagonModel.objects.update(maker=""))
        return f"{took:.2f} s ({took / baseline:.1f}×)"

    print("\n| page | largest model, uncached | whole fleet, uncached | cached |\n|---|---|---|---|")
    for name, path in {"dashboard": "/", **{study.name: f"/analysis/{study.name}/" for study in STUDIES}}.items():
        one = "" if path == "/" else uncached(f"{path}?model={MODELS[0].name}")
        print(f"| {name} | {one} | {uncached(path)} | {seconds(partial(server.send, path)):.2f} s |")


def time_imports(server: Server, baseline: float) -> None:
    from django.core.files.uploadedfile import SimpleUploadedFile
    from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

    from fleet import kinds

    print("\n| import | first | again |\n|---|---|---|")
    card_columns = ("detected_at", "run_km", "restoration_hours", "cost", "cause_group")
    for kind, columns in ((kinds.READINGS, ("date", "run_km")), (kinds.CARDS, card_columns)):
        text = io.StringIO()
        csv.writer(text).writerows([("number", *columns), *kind.model.objects.values_list("wagon__number", *columns)])
        kind.model.objects.all().delete()
        body = encode_multipart(BOUNDARY, {"file": SimpleUploadedFile("file.csv", text.getvalue().encode())})
        times = [seconds(partial(server.send, "/api/v1/imports/", body, MULTIPART_CONTENT), rounds=1) for _ in range(2)]
        print(f"| {kind.name} |", *(f"{took:.1f} s ({took / baseline:.0f}×) |" for took in times))


def measure() -> None:
    from fleet import kinds
    from fleet.demo import storage, truth

    # More frequent failures than in the demo, to come to ten cards a wagon.
    models = [replace(model, first_failure_km=0.9 * model.first_failure_km) for model in truth.MODELS]
    storage.load(WAGONS, models, READINGS_A_YEAR)
    print(", ".join(f"{kind.model.objects.count():,} {kind.name}" for kind in (kinds.WAGONS, *kinds.WAGON_RECORDS)))
    baseline = seconds(copy_all)
    print(f"COPY of all records: {baseline:.2f} s")
    with serving() as server:
        for part in (time_pages, time_imports):
            part(server, baseline)
            print(f"\nThe web process has peaked at {server.peak_bytes / 2**20:.0f} MB.")


def main(work: Callable[[], None] = measure) -> None:
    with tempfile.TemporaryDirectory() as home:
        os.environ["RELSITE_HOME"] = home
        os.environ.pop("DATABASE_URL", None)
        set_up_django()
        with running_database():
            migrate()
            work()


if __name__ == "__main__":
    main()
