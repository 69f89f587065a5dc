"""A cached result against an authenticated request that does nothing."""

from collections.abc import Iterator
from functools import partial

from analysis.registry import reliability
from benchmarks.site.figures import medians, print_table, ratio_text, require, time_text
from benchmarks.site.fleets import LARGEST, Size, using
from benchmarks.site.server import serving

GOAL, ROUNDS = 1.5, 200
NOTHING = "/api/v1/analysis/nothing/"


def report(sizes: list[Size]) -> None:
    headings = ["size", "study", "cached", "doing nothing", f"ratio (goal {GOAL}×)"]
    print_table("A cached result, over the API", headings, (row for size in sizes for row in _rows(size)))


def _rows(size: Size) -> Iterator[list[str]]:
    paths = {study.name: f"/api/v1/analysis/{study.name}/?model={LARGEST}" for study in reliability.STUDIES}
    with using(size.name), serving() as server:
        for path in paths.values():
            require(server.send(path) == server.send(path), f"{path} is not the same when cached")
        nothing, *times = medians(ROUNDS, *(partial(server.time, path) for path in (NOTHING, *paths.values())))
    for name, took in zip(paths, times, strict=True):
        yield [size.name, name, time_text(took), time_text(nothing), ratio_text(took / nothing, GOAL)]
