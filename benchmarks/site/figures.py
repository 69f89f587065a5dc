"""Timing, checking and printing."""

import statistics
import time
from collections.abc import Callable, Iterable, Sequence


class WrongAnswerError(Exception):
    """The time of a wrong answer is worth nothing, so the run stops."""


def require(condition: object, what: str) -> None:
    if not condition:
        raise WrongAnswerError(what)


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def medians(rounds: int, *timers: Callable[[], float]) -> list[float]:
    """The timers take turns, so that a slow spell of the machine falls on all of them."""
    times = [[timer() for timer in timers] for _round in range(rounds)]
    return [statistics.median(own) for own in zip(*times, strict=True)]


def time_text(took: float) -> str:
    return f"{1000 * took:.1f} ms" if took < 0.1 else f"{took:.2f} s" if took < 10 else f"{took:.0f} s"


def megabytes(size: float) -> str:
    return f"{size / 2**20:,.0f} MB"


def ratio_text(ratio: float, goal: float) -> str:
    return f"{ratio:.2f}×" + (", missed" if ratio > goal else "")


def print_table(title: str, headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print(f"\n## {title}\n")
    for cells in (headings, ["---"] * len(headings), *rows):
        print(f"| {' | '.join(cells)} |", flush=True)
