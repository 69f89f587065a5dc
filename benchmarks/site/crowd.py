"""Fifty readers and five writers for a minute, on two web processes, with no pause between requests.

Each writer has a model of its own, so it knows exactly how many failures that model has. After each card it asks both
processes, and any other count is stale. Readers check that no count is below what had been stored when they asked.
"""

import random
import statistics
import threading
import time
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from django.urls import reverse

from analysis.registry import reliability
from benchmarks.site.figures import WrongAnswerError, megabytes, print_table, require, seconds, time_text
from benchmarks.site.fleets import LAST_DAY, MODELS, Size, using
from benchmarks.site.pages import MARK, remove_added_cards, wagons_in_service
from benchmarks.site.server import Server, serving

READERS, SECONDS = 50, 60


class Crowd:
    def __init__(self, servers: list[Server]) -> None:
        self.servers = servers
        self.wagons = {model.name: wagons_in_service(model.name) for model in MODELS}
        self.failures = {model: _failures(servers[0], model) for model in self.wagons}
        self.times: dict[str, list[float]] = defaultdict(list)
        self.errors: list[str] = []
        self.stale: list[str] = []
        self.over = threading.Event()

    def run(self) -> float:
        steps = [partial(self._read, random.Random(seed)) for seed in range(READERS)]
        steps += [partial(self._write, model) for model in self.wagons]
        start = time.perf_counter()
        with ThreadPoolExecutor(len(steps)) as pool:
            running = [pool.submit(self._repeat, step) for step in steps]
            time.sleep(SECONDS)
            self.over.set()
        for each in running:
            each.result()
        return time.perf_counter() - start

    def _repeat(self, step: Callable[[], None]) -> None:
        while not self.over.is_set():
            try:
                step()
            except (WrongAnswerError, OSError) as error:
                self.errors.append(repr(error))

    def _read(self, chance: random.Random) -> None:
        server, model = chance.choice(self.servers), chance.choice(list(self.wagons))
        study, number = chance.choice(reliability.STUDIES).name, chance.choice(self.wagons[model])
        lists = ("/records/failure-cards/", f"/records/readings/?number={number}", f"/search/?q={number}")
        path = chance.choice(["/", *[reverse(study, query={"model": model})] * 4, *lists, "", ""])
        self.times["read"].append(server.time(path) if path else seconds(partial(self._check, server, model, False)))

    def _write(self, model: str) -> None:
        count = self.failures[model]
        number = self.wagons[model][count % len(self.wagons[model])]
        card = {"number": number, "detected_at": str(LAST_DAY), "card_no": f"{MARK}{model}-{count}"}
        self.times["write"].append(seconds(partial(self.servers[count % 2].api, "failure-cards/", card)))
        self.failures[model] += 1
        for server in self.servers:
            self._check(server, model, True)

    def _check(self, server: Server, model: str, exactly: bool) -> None:
        stored = self.failures[model]
        shown = _failures(server, model)
        if shown < stored or (exactly and shown != stored):
            self.stale.append(f"{model}: {shown} failures, not {stored}")


def report(sizes: list[Size]) -> None:
    headings = ["size", "reads a second", "median, 95 %", "cards", "median, 95 %", "errors", "stale", "peak memory"]
    print_table(f"{READERS} readers and {len(MODELS)} writers", headings, map(_row, sizes))


def _row(size: Size) -> list[str]:
    with using(size.name), serving() as one, serving() as other:
        for server in (one, other):
            server.send("/")
        crowd = Crowd([one, other])
        took = crowd.run()
        remove_added_cards()
    require(not crowd.errors + crowd.stale, f"errors: {crowd.errors[:5]}; stale figures: {crowd.stale[:5]}")
    reads, writes = crowd.times["read"], crowd.times["write"]
    return [
        *(size.name, f"{len(reads) / took:.1f}", _spread(reads), str(len(writes)), _spread(writes)),
        *(str(len(crowd.errors)), str(len(crowd.stale)), megabytes(max(one.peak_bytes, other.peak_bytes))),
    ]


def _failures(server: Server, model: str) -> int:
    return server.api(f"analysis/indicators/?model={model}")["failures"]


def _spread(times: list[float]) -> str:
    return f"{time_text(statistics.median(times))}, {time_text(statistics.quantiles(times, n=20)[-1])}"
