"""A depot's web process, asked for more different things than it can cache, several at a time."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

from django.test.client import MULTIPART_CONTENT
from django.urls import reverse

from analysis.registry import STUDIES
from benchmarks.site.figures import megabytes, print_table
from benchmarks.site.fleets import DEPOT, LAST_DAY, MODELS, Size, using
from benchmarks.site.imports import all_cards
from benchmarks.site.server import serving
from fleet.kinds import KINDS

GOAL_BYTES, AT_ONCE, WATCH_LISTS = 400 * 2**20, 12, 219


def report(sizes: list[Size]) -> None:
    if DEPOT not in sizes:
        return
    ends = [LAST_DAY - timedelta(days=back) for back in range(WATCH_LISTS)]
    scopes = ["", *(model.name for model in MODELS)]
    asked = {
        "watch lists of the whole fleet": [reverse("watch-list", query={"to": end}) for end in ends],
        "studies of the fleet and of each model, over the API": [
            f"/api/v1/analysis/{study.name}/?model={scope}" for study in STUDIES for scope in scopes
        ],
        "workbooks of the whole fleet": [f"/api/v1/analysis/{study.name}/workbook/" for study in STUDIES],
        "whole lists as CSV": [f"/api/v1/{kind.route}/export/" for kind in KINDS],
    }
    rows = []
    with using(DEPOT.name), serving(warming=True) as server, ThreadPoolExecutor(AT_ONCE) as pool:
        server.settle()
        rows.append(["a start", "", megabytes(server.peak_bytes)])
        for name, paths in asked.items():
            count = sum(1 for _content in pool.map(server.send, paths))
            rows.append([name, str(count), _against_goal(server.peak_bytes)])
        server.settle()
        server.send("/api/v1/imports/", all_cards(), MULTIPART_CONTENT)
        together = server.process.memory_info().rss + server.children_peak_bytes
        rows.append(["all its cards imported again, with the import's own process", "1", _against_goal(together)])
    headings = ["after", "requests", f"peak so far (goal {megabytes(GOAL_BYTES)})"]
    print_table(f"A depot's memory, with {AT_ONCE} requests at a time", headings, rows)


def _against_goal(used_bytes: int) -> str:
    return megabytes(used_bytes) + (", missed" if used_bytes > GOAL_BYTES else "")
