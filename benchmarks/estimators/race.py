"""Runs in the peers' environment, and prints the rows as JSON. Each side's own time goes to stderr."""

import json
import math
import sys
import time
from collections.abc import Iterator
from dataclasses import asdict, astuple, replace

import numpy as np

from analysis.stats.laws.families import LAWS, LawName
from analysis.stats.laws.fitting import fit_law, fit_laws
from analysis.stats.laws.summary import summarise
from analysis.stats.mean_cumulative import mean_cumulative
from analysis.stats.power_law import PowerLaw
from analysis.stats.samples import Lives, Segments
from benchmarks.estimators import Row, peers
from benchmarks.estimators.peers import Work

CONFIDENCE, GAMMA = 0.9, 90
AGREEMENT = 1e-3  # relative: the peers' optimisers stop about this near
ROUNDS, LONG_ROUNDS = 5, 2
SHORT, LONG = 0.2, 2.0  # seconds
WEIBULL_GOALS = {1000: (100, 10), 100_000: (20, 5)}  # by lives: the fit, and the fit with intervals
LAWS_GOAL, RECURRENT_GOAL = 5, 20
WAGONS, CARDS = 5000, 50_000


class DisagreementError(Exception):
    pass


def seconds(label: str, work: Work, expected: Work | None = None) -> float:
    """The best CPU time of several rounds, after a run that warms up and whose answer is checked."""
    start, answer = time.perf_counter(), work()
    first = time.perf_counter() - start
    if expected and not np.allclose(answer, expected(), rtol=AGREEMENT, atol=0):
        raise DisagreementError(f"{label}: {answer}, where Relsite gives {expected()}")
    best, runs = math.inf, math.ceil(SHORT / first)  # a round must outlast the CPU clock's tick
    for _ in range(ROUNDS if first < LONG else LONG_ROUNDS):
        start = time.process_time()
        for _ in range(runs):
            work()
        best = min(best, (time.process_time() - start) / runs)
    print(f"{label}: {1000 * best:,.2f} ms", file=sys.stderr)
    return best


def simulated_lives(size: int) -> Lives:
    """In thousands of km, with no ties. A little over half are suspended."""
    random = np.random.default_rng(size)
    life, end = 300 * random.weibull(2, size), random.uniform(0, 500, size)
    return Lives(np.minimum(life, end), life <= end, np.zeros(size))


def simulated_cards() -> Segments:
    random = np.random.default_rng(CARDS)
    exit = random.uniform(200, 500, WAGONS)
    owner = np.sort(random.choice(WAGONS, CARDS, p=exit**2 / (exit**2).sum()))
    return Segments(np.zeros(WAGONS), exit, np.arange(WAGONS), exit[owner] * np.sqrt(random.random(CARDS)), owner)


def our_fit(name: LawName, lives: Lives) -> Work:
    # A copy each time, since a sample remembers its tallies.
    return lambda: astuple(fit_law(name, replace(lives)).law)


def fastest_peer(name: LawName, lives: Lives) -> tuple[float, str]:
    """Of those that give our answer. One must."""
    times = []
    for peer, fits in peers.life_fits(lives):
        if name not in fits:
            continue
        try:
            times.append((seconds(f"{name}, {lives.age.size:,} lives, {peer}", fits[name], our_fit(name, lives)), peer))
        except DisagreementError as error:
            print(f"Left out: {error}", file=sys.stderr)
    if not times:
        raise DisagreementError(f"No peer agrees on the {name} law.")
    return min(times)


def weibull_rows(lives: Lives, peer_seconds: float, peer: str) -> Iterator[Row]:
    def with_intervals() -> list[float]:
        fit = summarise(fit_law("weibull", replace(lives)), lives.age.size, CONFIDENCE, GAMMA)
        found = (*fit.parameters.values(), fit.mean, fit.gamma_life)
        return [bound for each in found if each for bound in astuple(each)[1:]]

    work, (goal, intervals_goal) = f"Weibull fit, {lives.age.size:,} lives", WEIBULL_GOALS[lives.age.size]
    yield Row(work, seconds(work, our_fit("weibull", lives)), peer, peer_seconds, goal)
    work += ", with likelihood-ratio intervals"
    ours = seconds(work, with_intervals)
    theirs = seconds(f"{work}, SurPyval", peers.weibull_intervals(lives, CONFIDENCE, GAMMA), with_intervals)
    yield Row(work, ours, "SurPyval, the same intervals", theirs, intervals_goal)
    yield Row(work, ours, f"{peer}, the fit alone", peer_seconds, intervals_goal)


def laws_row(lives: Lives, fastest: list[tuple[float, str]]) -> Row:
    work, names = f"all six laws, {lives.age.size:,} lives", ", ".join(sorted({peer for _, peer in fastest}))
    ours = seconds(work, lambda: [each.log_likelihood for each in fit_laws(replace(lives)).values()])
    return Row(work, ours, f"the fastest for each law ({names})", sum(took for took, _ in fastest), LAWS_GOAL)


def recurrent_row() -> Row:
    segments, ages = simulated_cards(), np.linspace(50, 450, 9)

    def ours() -> list[float]:
        law, points = PowerLaw(segments), mean_cumulative(segments).at(ages, CONFIDENCE)
        return [law.b, law.log_a, *(part for point in points if point for part in astuple(point))]

    work = f"power law and mean cumulative function, {CARDS:,} cards"
    theirs = seconds(f"{work}, SurPyval", peers.recurrent(segments, ages, CONFIDENCE), ours)
    return Row(work, seconds(work, ours), "SurPyval", theirs, RECURRENT_GOAL)


def race() -> Iterator[Row]:
    small, large = map(simulated_lives, WEIBULL_GOALS)
    yield from weibull_rows(small, *fastest_peer("weibull", small))
    fastest = {name: fastest_peer(name, large) for name in LAWS}
    yield from weibull_rows(large, *fastest["weibull"])
    yield laws_row(large, list(fastest.values()))
    yield recurrent_row()


if __name__ == "__main__":
    print(json.dumps([asdict(row) for row in race()]))
