"""The first request for the dashboard and for each main study, once the background work has settled."""

import statistics
import time
from collections.abc import Iterator
from datetime import timedelta

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from django.urls import reverse

from analysis.registry import reliability
from benchmarks.site.figures import print_table, ratio_text, time_text
from benchmarks.site.fleets import LARGEST, LAST_DAY, MODELS, Size, using
from benchmarks.site.pages import MARK, remove_added_cards, wagons_in_service
from benchmarks.site.server import Server, serving
from relsite.warming import LONGEST_REST_SECONDS

GOAL, ROUNDS = 2, 5
PAGES = {"the period report": "/analysis/period/", "dashboard": "/"} | {
    study.name: reverse(study.name, query={"model": LARGEST}) for study in reliability.STUDIES
}


def report(sizes: list[Size]) -> None:
    headings = ["size", "after", "processor time", *PAGES]
    rows = (row for size in sizes for row in _rows(size))
    print_table(f"The first request against a cached one (goal {GOAL}×)", headings, rows)


def _rows(size: Size) -> Iterator[list[str]]:
    with using(size.name), serving(warming=True) as server:
        numbers = [wagons_in_service(model.name)[0] for model in MODELS]
        rows = [[size.name, "a start", *_measure(server)]]
        cards = "number,detected_at,card_no\n" + "\n".join(f"{each},{LAST_DAY},{MARK}{each}" for each in numbers)
        body = encode_multipart(BOUNDARY, {"file": SimpleUploadedFile("cards.csv", cards.encode())})
        server.send("/api/v1/imports/", body, MULTIPART_CONTENT)
        rows.append([size.name, "an import", *_measure(server)])
        next_day = str(LAST_DAY + timedelta(days=1))
        server.api("failure-cards/", {"number": numbers[-1], "detected_at": next_day, "card_no": f"{MARK}next"})
        rows.append([size.name, "a day's first card", *_measure(server)])
        remove_added_cards()
    yield from rows


def _measure(server: Server) -> list[str]:
    start = time.monotonic()
    used, cells = server.settle(), []
    worked = time.monotonic() - start
    for path in PAGES.values():
        server.send("/healthz/")  # opens the connection, and wakes both processes
        first, cached = server.time(path), statistics.median(server.time(path) for _round in range(ROUNDS))
        cells.append(f"{ratio_text(first / cached, GOAL)} of {time_text(cached)}")
    time.sleep(min(worked, LONGEST_REST_SECONDS))  # the server rests too, which must not pass for having settled
    return [time_text(used), *cells]
