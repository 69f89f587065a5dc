"""Readers' waits while 200,000 cards are imported and ten clerks save cards, against those on a quiet server."""

import itertools
import json
import random
import statistics
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from functools import partial

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from django.urls import reverse

from analysis.registry import reliability
from benchmarks.site.figures import megabytes, print_table, ratio_text, require, seconds, time_text
from benchmarks.site.fleets import LARGEST, LAST_DAY, Size, using_a_copy
from benchmarks.site.pages import wagons_in_service
from benchmarks.site.server import Server, serving
from fleet.models import FailureCard, Wagon

GOAL, CARDS, CLERKS, READERS = 5, 200_000, 10, 3
QUIET_SECONDS, READING_SECONDS, TYPING_SECONDS = 15, 0.2, 2  # the last two are the mean pauses between requests


def report(sizes: list[Size]) -> None:
    headings = ["size", "import", "reads", "95 %, quiet", "95 %, busy", f"ratio (goal {GOAL}×)"]
    headings += ["saves stored", "refused", "slowest refusal", "the web process's peak", "the import's peak"]
    print_table(f"Reading during an import of {CARDS:,} cards", headings, map(_row, sizes))


def _row(size: Size) -> list[str]:
    with using_a_copy(size.name), serving(warming=True) as server:
        numbers, body, before = wagons_in_service(LARGEST), _file(), FailureCard.objects.count()
        quiet, busy, saves = list[float](), list[float](), defaultdict[int, list[float]](list)
        server.settle()
        _meanwhile([partial(_read, server, numbers, quiet)] * READERS, partial(time.sleep, QUIET_SECONDS))
        people = [partial(_read, server, numbers, busy)] * READERS
        people += [partial(_save, server, numbers, saves, itertools.count())] * CLERKS
        took = _meanwhile(people, partial(server.send, "/api/v1/imports/", body, MULTIPART_CONTENT))
        require(set(saves) <= {201, 503}, f"saves were answered with {sorted(saves)}")
        require(
            FailureCard.objects.count() == before + CARDS + len(saves[201]), "other cards were stored than was said"
        )
    usual, meanwhile = (statistics.quantiles(times, n=20)[-1] for times in (quiet, busy))
    row = [size.name, time_text(took), str(len(busy)), time_text(usual), time_text(meanwhile)]
    row += [ratio_text(meanwhile / usual, GOAL), str(len(saves[201])), str(len(saves[503]))]
    peaks = map(megabytes, (server.peak_bytes, server.children_peak_bytes))
    return [*row, time_text(max(saves[503], default=0)), *peaks]


def _file() -> bytes:
    wagons = Wagon.objects.filter(retired_on=None, built_on__lt=LAST_DAY - timedelta(days=400))
    numbers = list(wagons.order_by("id").values_list("number", flat=True))
    lines = ["number,detected_at,card_no,restoration_hours,cost,symptoms"]
    for index in range(CARDS):
        day = LAST_DAY - timedelta(days=1 + 5 * (index // len(numbers)))
        lines.append(f"{numbers[index % len(numbers)]},{day} 10:{index % 60:02},F{index},{1 + index % 9},{index},knock")
    return encode_multipart(BOUNDARY, {"file": SimpleUploadedFile("cards.csv", "\n".join(lines).encode())})


def _meanwhile(people: Sequence[Callable[[random.Random], None]], work: Callable[[], object]) -> float:
    """Return the time of the work, during which each person repeats their step."""
    over = threading.Event()

    def repeat(seed: int) -> None:
        chance = random.Random(seed)
        while not over.is_set():
            people[seed](chance)

    with ThreadPoolExecutor(len(people)) as pool:
        running = [pool.submit(repeat, seed) for seed in range(len(people))]
        try:
            took = seconds(work)
        finally:
            over.set()
    for each in running:
        each.result()
    return took


def _read(server: Server, numbers: list[str], times: list[float], chance: random.Random) -> None:
    study, number = reverse(chance.choice(reliability.STUDIES).name, query={"model": LARGEST}), chance.choice(numbers)
    lists = ("/records/failure-cards/", f"/records/readings/?number={number}", "/api/v1/wagons/")
    times.append(server.time(chance.choice(["/", study, study, *lists, "/healthz/"])))
    time.sleep(chance.uniform(0, 2 * READING_SECONDS))


def _save(
    server: Server,
    numbers: list[str],
    times: dict[int, list[float]],
    count: "itertools.count[int]",
    chance: random.Random,
) -> None:
    time.sleep(chance.uniform(0, 2 * TYPING_SECONDS))
    index, start = next(count), time.perf_counter()
    card = {"number": numbers[index % len(numbers)], "detected_at": str(LAST_DAY), "card_no": f"T{index}"}
    status, _content = server.request("/api/v1/failure-cards/", json.dumps(card).encode())
    times[status].append(time.perf_counter() - start)
