"""The repair strategy against the overhaul run, both uncached."""

from functools import partial

from benchmarks.site.figures import medians, print_table, ratio_text, require, time_text
from benchmarks.site.fleets import LARGEST, Size, renew, using
from benchmarks.site.server import serving

GOAL = 5
# With one cost far too high, the optimum lies past the records, so the overhaul run does none of the strategy's work.
QUERIES = ("strategy/?", "overhaul/?", "overhaul/?overhaul_cost=1000000000&")


def report(sizes: list[Size]) -> None:
    headings = ["size", "strategy", "overhaul run", "the same with no proof", f"ratio to that (goal {GOAL}×)"]
    print_table("The largest model's repair strategy, uncached", headings, map(_row, sizes))


def _row(size: Size) -> list[str]:
    paths = [f"analysis/{query}model={LARGEST}" for query in QUERIES]
    with using(size.name), serving() as server:
        advised, proven, classical = map(server.api, paths)
        require(advised["verdict"] == "change", "the strategy does not find the simulated saving")
        require(proven["proven"] and classical["verdict"] == "extrapolated", "the overhaul runs are not those meant")

        def uncached(path: str) -> float:
            renew()
            return server.time(f"/api/v1/{path}")

        times = medians(size.rounds, *(partial(uncached, path) for path in paths))
    return [size.name, *map(time_text, times), ratio_text(times[0] / times[2], GOAL)]
