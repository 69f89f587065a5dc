"""Runs in the peers' environment, and prints the rows as JSON. Every peer's time goes to stderr."""

import json
import math
import sys
import time
from collections.abc import Iterator
from dataclasses import asdict, astuple, replace
from timeit import timeit

import numpy as np

from analysis.stats.flows.mean_cumulative import mean_cumulative
from analysis.stats.flows.power_law import PowerLaw
from analysis.stats.laws.families import LAWS, LawName
from analysis.stats.laws.fitting import fit_law, fit_laws
from analysis.stats.laws.summary import summarise
from analysis.stats.samples import Lives, Segments
from benchmarks.estimators import Row, peers
from benchmarks.estimators.peers import Work

CONFIDENCE, GAMMA = 0.9, 90
AGREEMENT = 1e-3  # relative: the peers' optimisers stop about this near
ROUNDS, FEW_ROUNDS = 9, 2
SHORT, LONG = 0.2, 2.0  # seconds
WEIBULL_GOALS = {1000: (100, 10), 100_000: (20, 5)}  # by lives: the fit, and the fit with intervals
LAWS_GOAL, RECURRENT_GOAL = 5, 20
WAGONS, CARDS = 5000, 50_000


def seconds(works: list[Work], rounds: int = ROUNDS) -> list[float]:
    """The best CPU time of each, warm. They take turns, so that a change in the machine's speed falls on all."""
    firsts = [timeit(work, number=1) for work in works]
    runs = [math.ceil(SHORT / first) for first in firsts]  # a turn must outlast the CPU clock's tick
    times = [
        [timeit(work, timer=time.process_time, number=count) / count for work, count in zip(works, runs, strict=True)]
        for _ in range(rounds if max(firsts) < LONG else FEW_ROUNDS)
    ]
    return np.min(times, axis=0).tolist()


def agree(label: str, ours: Work, theirs: Work) -> bool:
    our_answer, answer = ours(), theirs()
    if not (agreed := np.allclose(answer, our_answer, rtol=AGREEMENT, atol=0)):
        print(f"{label} gives {np.array(answer)}, and Relsite {np.array(our_answer)}", file=sys.stderr)
    return agreed


def row(work: str, ours: Work, peer: str, theirs: Work, goal: float, same_answer: bool = True) -> Row:
    if same_answer and not agree(peer, ours, theirs):
        sys.exit(f"The answers differ: {work}.")
    our_seconds, peer_seconds = seconds([ours, theirs])
    return Row(work, our_seconds, peer, peer_seconds, goal)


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


def fastest_peer(name: LawName, lives: Lives) -> tuple[str, Work]:
    """Of those that give our answer."""
    label = f"{name}, {lives.age.size:,} lives"
    fits = {peer: fits[name] for peer, fits in peers.life_fits(lives) if name in fits}
    fits = {peer: fit for peer, fit in fits.items() if agree(f"{label}: {peer}", our_fit(name, lives), fit)}
    if not fits:
        sys.exit(f"No peer gives our answer: {label}.")
    times = dict(zip(fits, seconds(list(fits.values()), FEW_ROUNDS), strict=True))
    print(f"{label}:", "; ".join(f"{peer} {1000 * took:,.0f} ms" for peer, took in times.items()), file=sys.stderr)
    return min(fits.items(), key=lambda each: times[each[0]])


def weibull_rows(lives: Lives, peer: str, peer_fit: Work) -> Iterator[Row]:
    def with_intervals() -> list[float]:
        fit = summarise(fit_law("weibull", replace(lives)), lives.age.size, CONFIDENCE, GAMMA)
        found = (*fit.parameters.values(), fit.mean, fit.gamma_life)
        return [bound for each in found if each for bound in astuple(each)[1:]]

    work, (goal, intervals_goal) = f"Weibull fit, {lives.age.size:,} lives", WEIBULL_GOALS[lives.age.size]
    yield row(work, our_fit("weibull", lives), peer, peer_fit, goal)
    work, theirs = f"{work}, with likelihood-ratio intervals", peers.weibull_intervals(lives, CONFIDENCE, GAMMA)
    yield row(work, with_intervals, "SurPyval, the same intervals", theirs, intervals_goal)
    yield row(work, with_intervals, f"{peer}, the fit alone", peer_fit, intervals_goal, same_answer=False)


def laws_row(lives: Lives, fastest: list[tuple[str, Work]]) -> Row:
    return row(
        f"all six laws, {lives.age.size:,} lives",
        lambda: [part for each in fit_laws(replace(lives)).values() for part in astuple(each.law)],
        f"the fastest for each law ({'; '.join(sorted({peer for peer, _ in fastest}))})",
        lambda: [part for _, fit in fastest for part in fit()],
        LAWS_GOAL,
    )


def recurrent_row() -> Row:
    segments, ages = simulated_cards(), np.linspace(50, 450, 9)

    def ours() -> list[float]:
        law, points = PowerLaw(segments), mean_cumulative(segments).at(ages, CONFIDENCE)
        return [law.b, law.log_a, *(part for point in points if point for part in astuple(point))]

    work = f"power law and mean cumulative function, {CARDS:,} cards"
    return row(work, ours, "SurPyval", peers.recurrent(segments, ages, CONFIDENCE), RECURRENT_GOAL)


def race() -> Iterator[Row]:
    small, large = map(simulated_lives, WEIBULL_GOALS)
    yield from weibull_rows(small, *fastest_peer("weibull", small))
    fastest = {name: fastest_peer(name, large) for name in LAWS}
    yield from weibull_rows(large, *fastest["weibull"])
    yield laws_row(large, list(fastest.values()))
    yield recurrent_row()


if __name__ == "__main__":
    print(json.dumps([asdict(row) for row in race()]))
