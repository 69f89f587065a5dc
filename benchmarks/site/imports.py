"""Importing all of a fleet's cards from CSV, with every check, against COPY into the same indexed table."""

from dataclasses import dataclass
from functools import partial
from json import loads

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from benchmarks.site.figures import medians, megabytes, print_table, ratio_text, require, seconds, time_text
from benchmarks.site.fleets import DEPOT, RAILWAY, TENFOLD, Size, sql, using_a_copy
from benchmarks.site.server import serving
from fleet.models import FailureCard

GOAL, GROWTH_GOAL = 5, 12
TABLE = FailureCard._meta.db_table
STORED = ", ".join(str(field.column) for field in FailureCard._meta.concrete_fields if not field.primary_key)
FILE = f"""
SELECT number, to_char(detected_at, 'DD.MM.YYYY HH24:MI') AS detected_at, card_no, run_km, fault_code,
    component.name AS component, restoration_hours, labour_hours, cost, cause_group, dependent::int, symptoms, cause,
    parts_replaced, parts_count, onset, origin, persistence, extent,
    to_char(repair_started_at, 'DD.MM.YYYY HH24:MI') AS repair_started_at
FROM {TABLE} AS card
    JOIN fleet_wagon AS wagon ON wagon.id = wagon_id JOIN fleet_component AS component ON component.id = component_id
ORDER BY card.id
"""
DIGEST = f"SELECT count(*), sum(hashtext(({STORED})::text)) FROM {TABLE}"


@dataclass(frozen=True)
class Cost:
    cards: int
    seconds: float
    copy_seconds: float
    again_seconds: float
    memory_bytes: int  # the peak of the import's own process


def report(sizes: list[Size]) -> None:
    costs = {size: _measure(size) for size in sizes if size != RAILWAY}
    headings = ["cards", "import", "COPY", f"ratio (goal {GOAL}×)", "the same file again", "memory"]
    print_table("Importing cards from CSV", headings, map(_row, costs.values()))
    if DEPOT in costs and TENFOLD in costs:
        small, large = costs[DEPOT], costs[TENFOLD]
        ratios = (large.seconds / small.seconds, large.memory_bytes / small.memory_bytes)
        print("\nTen times the cards: time {}, memory {}.".format(*(ratio_text(each, GROWTH_GOAL) for each in ratios)))


def _row(cost: Cost) -> list[str]:
    times = (time_text(cost.seconds), time_text(cost.copy_seconds), ratio_text(cost.seconds / cost.copy_seconds, GOAL))
    return [f"{cost.cards:,}", *times, time_text(cost.again_seconds), megabytes(cost.memory_bytes)]


def _measure(size: Size) -> Cost:
    with using_a_copy(size.name), serving() as server:
        [digest], rows = sql(DIGEST), _as_csv(f"SELECT {STORED} FROM {TABLE} ORDER BY id")
        body = all_cards()

        def upload(outcome: str) -> None:
            answer = loads(server.send("/api/v1/imports/", body, MULTIPART_CONTENT))
            require(answer[outcome] == digest[0], f"{answer[outcome]} of {digest[0]} cards were {outcome}")

        def refill(importing: bool) -> float:
            sql(f"TRUNCATE {TABLE} CASCADE")
            took = seconds(partial(upload, "created") if importing else partial(_copy, rows))
            require(sql(DIGEST) == [digest], "the stored cards differ from those that the file was made of")
            return took

        ours, copy = medians(3 if size == DEPOT else 1, partial(refill, True), partial(refill, False))
        used_bytes = server.children_peak_bytes
        return Cost(digest[0], ours, copy, seconds(partial(upload, "unchanged")), used_bytes)


def all_cards() -> bytes:
    """Return the body of a request that imports the stored cards."""
    return encode_multipart(BOUNDARY, {"file": SimpleUploadedFile("cards.csv", _as_csv(FILE))})


def _as_csv(query: str) -> bytes:
    with connection.cursor() as cursor, cursor.copy(f"COPY ({query}) TO STDOUT (FORMAT csv, HEADER)") as copy:
        return b"".join(copy)


def _copy(rows: bytes) -> None:
    with connection.cursor() as cursor, cursor.copy(f"COPY {TABLE} ({STORED}) FROM STDIN (FORMAT csv, HEADER)") as copy:
        copy.write(rows)
