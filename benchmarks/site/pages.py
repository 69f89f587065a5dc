"""Every page's time and memory at each size, the size of its charts, and the web process's peak."""

import re
import secrets
import statistics
import sys
import tracemalloc
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial
from urllib.parse import urlencode

from django.urls import reverse

from analysis.registry import STUDIES
from benchmarks.site.figures import megabytes, print_table, ratio_text, require, seconds, time_text
from benchmarks.site.fleets import DEPOT, LARGEST, LAST_DAY, RAILWAY, TENFOLD, Size, renew, rewrite_a_card, using
from benchmarks.site.server import Server, browser, serving
from fleet.models import FailureCard, Wagon, WagonModel

GOAL, LONG_SECONDS = 12, 1.5
# Each takes long, and most of that is the same reading. The plans need the most memory.
AT_THE_RAILWAY = ("indicators", "overhaul", "watch-list", "overhaul-plan", "overhaul-count")
OWN_INPUTS = {"compare": {"by": "maker"}}  # models are compared across the whole fleet
MARK = "BENCH-"  # begins the number of each card that a benchmark adds
CHART = re.compile(rb'<script type="application/json">(.*?)</script>', re.DOTALL)


@dataclass(frozen=True)
class Page:
    name: str
    path: str
    shows: str  # a text without which the answer is wrong


@dataclass
class Cost:
    cold: float | None  # with nothing kept
    after_card: float
    cached: float | None = None
    chart_bytes: int = 0
    memory_bytes: int = 0


def report(sizes: list[Size]) -> None:
    costs, peaks = {}, []
    for size in sizes:
        with using(size.name):
            costs[size], peak = _measure(size)
            peaks.append([size.name, *peak])
            if size != RAILWAY and {DEPOT, TENFOLD} <= set(sizes):
                _trace_memory(costs[size])
    names = list(costs[sizes[0]])
    rows = [[name, *(_times(costs[size].get(name)) for size in sizes)] for name in names]
    print_table("Pages: cold / after a card / cached", ["page", *(size.name for size in sizes)], rows)
    if DEPOT in costs and TENFOLD in costs:
        rows = [[name, *_growth(costs[DEPOT][name], costs[TENFOLD][name])] for name in names]
        print_table(f"Ten times the data (goal {GOAL}×)", ["page", "time", "memory", "memory at the depot"], rows)
    headings = ["size", "largest chart", "peak, one model", "with the whole fleet", "with six at once", "six took"]
    print_table("Charts, and the web process's memory", headings, peaks)


def remove_added_cards() -> None:
    FailureCard.objects.filter(card_no__startswith=MARK).exclude(card_no="").delete()


def wagons_in_service(model: str) -> list[str]:
    wagons = Wagon.objects.filter(model__name=model, retired_on=None).order_by("id")
    return list(wagons.values_list("number", flat=True)[:1000])


def _record_pages() -> list[Page]:
    card = FailureCard.objects.filter(wagon__number=wagons_in_service(LARGEST)[1]).latest("detected_at")
    number, cards, readings, row = card.wagon.number, "/records/failure-cards/", "/records/readings/", "<td"
    return [
        Page("a wagon", reverse("wagon", args=[card.wagon_id]), number),
        Page("a card", f"{cards}{card.id}/", card.card_no),
        Page("the card form's hints", f"/card-hints/?number={number}&detected_at={LAST_DAY}", LARGEST),
        Page("search box", f"/search/?q={number[2:6]}", number[2:6]),
        Page("wagons", "/records/wagons/", row),
        Page("wagons, searched", f"/records/wagons/?search={number[1:]}", number),
        Page("cards", cards, row),
        Page("cards, over the API", "/api/v1/failure-cards/", "card_no"),
        Page("cards of a model", f"{cards}?model={LARGEST}", row),
        Page("cards of a wagon", f"{cards}?number={number}", card.card_no),
        Page("cards, page 1,000", f"{cards}?page=1000", row),
        Page("cards, by cost", f"{cards}?sort=-cost", row),
        Page("cards, searched for a number", f"{cards}?search={number[1:]}", card.card_no),
        Page("cards, searched for a word", f"{cards}?search=тріщина", row),
        Page("readings", readings, row),
        Page("readings of a model", f"{readings}?model={LARGEST}", row),
        Page("readings, searched", f"{readings}?search={number[1:]}", row),
        Page("readings, by run", f"{readings}?sort=-run_km", row),
        Page("planned repairs", "/records/planned-repairs/", row),
    ]


def _model_pages() -> list[Page]:
    names = [*(study.name for study in STUDIES), "counted-cards", "model-report"]
    return [
        *(Page(name, reverse(name, query={"model": LARGEST} | OWN_INPUTS.get(name, {})), LARGEST) for name in names),
        Page("dashboard", "/", LARGEST),
    ]


def _fleet_pages(size: Size = DEPOT) -> list[Page]:
    names = AT_THE_RAILWAY if size == RAILWAY else [study.name for study in STUDIES]
    return [Page(f"{name}, whole fleet", reverse(name), "simulated") for name in names]


def _measure(size: Size) -> tuple[dict[str, Cost], list[str]]:
    with serving() as server:
        server.send("/")  # so that the records are in the system's cache, as on a server in use
        costs = {page.name: _cost(server, page, size.rounds) for page in _record_pages() + _model_pages()}
        costs |= _saving(server, size.rounds)
        peaks = [server.peak_bytes]
        costs |= {page.name: _cost(server, page, size.rounds) for page in _fleet_pages(size)}
        peaks.append(server.peak_bytes)
        took = _six_at_once(server)
        peaks.append(server.peak_bytes)
    chart = max(cost.chart_bytes for cost in costs.values())
    return costs, [f"{chart / 1000:.0f} kB", *map(megabytes, peaks), time_text(took)]


def _cost(server: Server, page: Page, rounds: int) -> Cost:
    def after(write: Callable[[], None]) -> float:
        times: list[float] = []
        while len(times) < rounds and sum(times) < LONG_SECONDS:
            write()
            times.append(server.time(page.path))
        return statistics.median(times)

    cold, after_card, content = after(renew), after(rewrite_a_card), server.send(page.path)
    require(page.shows.encode() in content, f"{page.path} does not show {page.shows}")
    cached = statistics.median(server.time(page.path) for _round in range(3))
    cost = Cost(cold, after_card, cached, max(map(len, CHART.findall(content)), default=0))
    print(f"{page.name}: {_times(cost)}", file=sys.stderr)  # the tables are long in coming
    return cost


def _saving(server: Server, rounds: int) -> dict[str, Cost]:
    """Through the form, to wagons of a smaller model; then the dashboard, which was cached before each card."""
    model = WagonModel.objects.exclude(name=LARGEST).earliest("name").name
    numbers = wagons_in_service(model)

    def save(number: str, day: date) -> tuple[float, float]:
        card = {"number": number, "detected_at": day, "card_no": MARK + number, "page_key": secrets.token_hex()}
        form = ("/records/failure-cards/new/", urlencode(card).encode(), "application/x-www-form-urlencoded")
        took = seconds(partial(server.send, *form))
        require(FailureCard.objects.filter(card_no=card["card_no"]).exists(), "the card was not saved")
        return took, server.time("/")

    server.send("/")
    saves, dashboards = zip(*(save(number, LAST_DAY) for number in numbers[:rounds]), strict=True)
    _took, next_day = save(numbers[rounds], LAST_DAY + timedelta(days=1))
    remove_added_cards()
    return {
        "saving a card": Cost(None, statistics.median(saves)),
        "dashboard, card of a smaller model": Cost(None, statistics.median(dashboards)),
        "dashboard, first card of a day": Cost(None, next_day),
    }


def _six_at_once(server: Server) -> float:
    """They are all uncached and all different."""
    paths = ["/", reverse("life"), reverse("flow", query={"model": "SIM-T2"})]
    paths += [
        reverse(name, query={"model": LARGEST} | OWN_INPUTS.get(name, {}))
        for name in ("watch-list", "data-quality", "compare")
    ]
    renew()
    with ThreadPoolExecutor(len(paths)) as pool:
        return seconds(lambda: list(pool.map(server.send, paths)))


def _trace_memory(costs: dict[str, Cost]) -> None:
    """The most that one request holds at once. A process's size would hide that under what it starts with."""
    client, pages = browser(), _record_pages() + _model_pages() + _fleet_pages()
    for page in pages:
        client.get(page.path, {"from": str(LAST_DAY), "model": "SIM-C4"})  # loads its templates and modules
        renew()
        tracemalloc.start()
        client.get(page.path)
        costs[page.name].memory_bytes = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()


def _times(cost: Cost | None) -> str:
    if cost is None:
        return ""
    return (
        " / ".join("-" if took is None else f"{took:.2f}" for took in (cost.cold, cost.after_card, cost.cached)) + " s"
    )


def _growth(small: Cost, large: Cost) -> list[str]:
    """The time's growth is the worse of the two: cold, and after a card."""
    time = ratio_text(max((large.cold or 0) / (small.cold or 1), large.after_card / small.after_card), GOAL)
    if not small.memory_bytes:
        return [time, "", ""]
    return [time, ratio_text(large.memory_bytes / small.memory_bytes, GOAL), f"{small.memory_bytes / 2**20:.1f} MB"]
