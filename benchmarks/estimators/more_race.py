"""Inspection data, a threshold, a mixture and a known shape. It runs as `race` does."""

import json
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, astuple, dataclass, replace

import numpy as np

from analysis.stats.laws.families import LAWS, Law, LawName, law_named
from analysis.stats.laws.known_shape import fit_known_shape
from analysis.stats.lives.turnbull import turnbull
from analysis.stats.samples import Lives
from benchmarks.estimators import Row, more_peers
from benchmarks.estimators.more_peers import Peers
from benchmarks.estimators.peers import Work
from benchmarks.estimators.race import LONG, agree, our_fit, seconds
from benchmarks.life_samples import inspected, suspended

GOALS = {1000: 10, 100_000: 5}  # by lives
ROUNDS = 3
FAR_SLOWER = 10  # a peer so many times slower than the fastest on the small sample is spared the large one
SHAPE = 2


@dataclass(frozen=True)
class Contest:
    work: str
    ours: Work
    peers: Peers
    likelihood: Callable[[Sequence[float]], float] | None = None  # of an answer


def log_likelihood(law: Law, lives: Lives) -> float:
    """The definition, for lives that were observed from new."""
    terms, found = np.where(lives.failed, law.log_density(lives.age), law.log_survival(lives.age)), lives.inspected
    terms[found] = np.log(law.survival(lives.sound_until[found]) - law.survival(lives.age[found]))
    return float(terms.sum())


def contests(size: int) -> Iterator[Contest]:
    """Ages are in thousands of km. Each unit has its own step between inspections, so few intervals are equal."""
    random = np.random.default_rng(size)
    life, end = 300 * random.weibull(SHAPE, size), random.uniform(0, 500, size)
    mixed = suspended(
        np.where(random.random(size) < 0.25, 20 * random.weibull(1.3, size), 200 * random.weibull(4.5, size)), end
    )
    found, plain = inspected(life, end, random.uniform(40, 120, size)), suspended(life, end)
    shifted = replace(plain, age=plain.age + 150)

    def contest(work: str, name: LawName, lives: Lives, peers: Peers, ours: Work | None = None) -> Contest:
        return Contest(
            work, ours or our_fit(name, lives), peers, lambda each: log_likelihood(law_named(name)(*each), lives)
        )

    for name in LAWS:
        yield contest(f"inspection data, `{name}`", name, found, more_peers.inspected(name, found))
    yield contest("three-parameter Weibull", "weibull_3", shifted, more_peers.threshold(shifted))
    yield contest("Weibull mixture", "weibull_mixture", mixed, more_peers.mixture(mixed))
    peers = more_peers.known_shape(plain, SHAPE)
    yield contest("known shape", "weibull", plain, peers, lambda: astuple(fit_known_shape(replace(plain), SHAPE).law))
    ages = turnbull(found).ages[2:-2]
    yield Contest(
        "Turnbull's curve", lambda: turnbull(replace(found)).heights(ages).tolist(), more_peers.turnbull(found, ages)
    )


def timed_once(contest: Contest, peer: str) -> float:
    """Return the peer's processor time. It stops the run if the peer's answer differs and is no less likely."""
    start = time.process_time()
    answer = contest.peers[peer]()
    took = time.process_time() - start
    print(f"{contest.work}: {peer} {1000 * took:,.0f} ms", file=sys.stderr)
    if not agree(f"{contest.work}: {peer}", contest.ours, lambda: answer) and not (
        contest.likelihood and contest.likelihood(contest.ours()) > contest.likelihood(answer)
    ):
        sys.exit(f"The answers differ: {contest.work}.")
    return took


def race() -> Iterator[Row]:
    spared = set()
    for size, goal in GOALS.items():
        for contest in contests(size):
            if size == min(GOALS):  # the first run warms the peer
                for fit in contest.peers.values():
                    fit()
            times = {peer: timed_once(contest, peer) for peer in contest.peers if (contest.work, peer) not in spared}
            peer = min(times, key=times.__getitem__)
            spared |= {(contest.work, each) for each in times if times[each] > FAR_SLOWER * times[peer]}
            if times[peer] < LONG:
                ours, theirs = seconds([contest.ours, contest.peers[peer]], ROUNDS)
            else:
                [ours], theirs = seconds([contest.ours], ROUNDS), times[peer]
            yield Row(f"{contest.work}, {size:,} lives", ours, peer, theirs, goal)


if __name__ == "__main__":
    rows = []
    for each in race():
        print(*each.cells(), sep=" | ", file=sys.stderr)
        rows.append(asdict(each))
    print(json.dumps(rows))
