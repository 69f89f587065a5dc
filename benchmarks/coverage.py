"""How often each 90 % interval holds the truth, on simulated fleets: `python -m benchmarks.coverage`.

Failures accumulate as A·T², and wagons are watched from new, or from up to a third of the largest age. Unlike wagons
have each their own A, from a gamma law with a coefficient of variation of 0.7.
"""

import argparse
import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from analysis.stats.estimate import Estimate, Floats
from analysis.stats.flows.poisson import failure_flow, robust_flow
from analysis.stats.flows.power_law import PowerLaw
from analysis.stats.laws.fitting import fit_if_possible
from analysis.stats.laws.summary import summarise
from analysis.stats.lives.turnbull import turnbull
from analysis.stats.policies.overhaul_interval import Costs
from analysis.stats.power_likelihood import NoMaximumError
from analysis.stats.samples import Lives, Segments
from analysis.stats.uptime.availability import availability
from benchmarks.life_samples import inspected

CONFIDENCE, B, UNLIKE, OPTIMUM = 0.9, 2.0, 0.5, 0.7
WAGONS = {5: 10, 30: 20, 300: 100}  # by the number of failures expected
HOURS, MTTR, MTTR_SPREAD = 10_000, 50, 0.7
INSPECTION_STEPS, MIDDLE = (0.15, 0.35), 0.5
Trial = tuple[str, Estimate | None, float]
Simulation = Callable[[np.random.Generator, int, float], Iterator[Trial]]


def stretches(random: np.random.Generator, wagons: int, variance: float) -> tuple[Floats, Floats, Floats]:
    """Each wagon's entry, exit and own level."""
    entry = np.where(random.random(wagons) < 0.5, 0, random.uniform(0, 1 / 3, wagons))
    level = random.gamma(1 / variance, variance, wagons) if variance else np.ones(wagons)
    return entry, random.uniform(0.5, 1, wagons), level


def repairable(random: np.random.Generator, failures: int, variance: float) -> Iterator[Trial]:
    entry, exit, level = stretches(random, WAGONS[failures], variance)
    a, units, exposure = (
        failures / float((exit**B - entry**B).sum()),
        np.arange(entry.size),
        float((exit - entry).sum()),
    )
    owner = np.repeat(units, random.poisson(level * a * (exit**B - entry**B)))
    yield "ω", failure_flow(owner.size, exposure, CONFIDENCE), failures / exposure
    counts = np.bincount(owner, minlength=units.size).astype(float)
    yield "ω, robust", robust_flow(counts, exit - entry, CONFIDENCE), failures / exposure
    hours = random.lognormal(math.log(MTTR) - MTTR_SPREAD**2 / 2, MTTR_SPREAD, owner.size)
    found = availability(HOURS * (exit - entry), np.bincount(owner, hours, units.size).astype(float), CONFIDENCE)
    yield "K_G", found, 1 / (1 + failures * MTTR / HOURS / exposure)
    if not owner.size:
        return
    try:
        law = PowerLaw(
            Segments(entry, exit, units, random.uniform(entry[owner] ** B, exit[owner] ** B) ** (1 / B), owner)
        )
    except NoMaximumError:
        return
    fit, costs = law.fit(CONFIDENCE), Costs(a * (B - 1) * OPTIMUM**B, 1)
    yield "B", fit.b, B
    yield "B, robust", fit.b_robust, B
    if (fit.b.lower or 0) > 1:
        yield "optimum", law.likelihood.fisher_age(costs.log_optimum, CONFIDENCE), OPTIMUM
        if fit.b_robust and (fit.b_robust.lower or 0) > 1:
            yield "optimum, robust", law.robust_age(costs.log_optimum, CONFIDENCE), OPTIMUM


def weibull_lives(random: np.random.Generator, failures: int, variance: float) -> tuple[Floats, Floats, Floats]:
    """Return each wagon's entry, exit and age at its first failure. About two in five fail before their exit."""
    entry, exit, level = stretches(random, round(2.5 * failures), variance)
    level /= 1 + variance * entry**B  # those that reach their entry unfailed are the sounder ones
    return entry, exit, (entry**B + random.exponential(size=entry.size) / level) ** (1 / B)


def tenth_life(variance: float) -> float:
    return ((0.9**-variance - 1) / variance if variance else -math.log(0.9)) ** (1 / B)


def first_failures(random: np.random.Generator, failures: int, variance: float) -> Iterator[Trial]:
    """For unlike wagons, the true shape is that of each wagon's own law."""
    entry, exit, life = weibull_lives(random, failures, variance)
    if fitted := fit_if_possible("weibull", Lives(np.minimum(life, exit), life <= exit, entry)):
        exact, fisher = (
            summarise(fitted, entry.size, CONFIDENCE),
            summarise(fitted, entry.size, CONFIDENCE, 90, "fisher"),
        )
        for name, fit in (("", exact), (", Fisher", fisher)):
            yield f"Weibull shape{name}", fit.parameters["shape"], B
            yield f"90-percent life{name}", fit.gamma_life, tenth_life(variance)


def inspections(random: np.random.Generator, failures: int, variance: float) -> Iterator[Trial]:
    """The lives of `first_failures`, with each failure found only at its wagon's next inspection."""
    entry, exit, life = weibull_lives(random, failures, variance)
    lives = inspected(life, exit, random.uniform(*INSPECTION_STEPS, life.size), entry)
    for name, sample in (("inspected", lives), ("inspected, taken as exact", replace(lives, after=None))):
        if fitted := fit_if_possible("weibull", sample):
            fit = summarise(fitted, life.size, CONFIDENCE)
            yield f"Weibull shape, {name}", fit.parameters["shape"], B
            yield f"90-percent life, {name}", fit.gamma_life, tenth_life(variance)
    survival = (1 + variance * MIDDLE**B) ** (-1 / variance) if variance else math.exp(-(MIDDLE**B))
    yield "P(0.5), Turnbull", turnbull(lives).at(np.array([MIDDLE]), CONFIDENCE)[0], survival


def coverage(simulations: Sequence[Simulation], failures: int, variance: float, fleets: int) -> dict[str, float]:
    """Of the fleets for which each interval is given."""
    random, held = np.random.default_rng(failures), defaultdict(list)
    for _ in range(fleets):
        for name, found, truth in (trial for each in simulations for trial in each(random, failures, variance)):
            if found and found.lower is not None:
                held[name].append(found.lower <= truth <= (found.upper or math.inf))
    return {name: float(np.mean(each)) for name, each in held.items()}


def main() -> None:
    tables: dict[str, tuple[list[Simulation], int]] = {
        "exact": ([repairable, first_failures], 4000),
        "inspected": ([inspections], 600),
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fleets", type=int, help="for each column")
    parser.add_argument("--tables", nargs="+", choices=tables, default=list(tables))
    options = parser.parse_args()
    cases = [(failures, variance) for variance in (0, UNLIKE) for failures in WAGONS]
    for simulations, fleets in map(tables.__getitem__, options.tables):
        columns = [coverage(simulations, *case, options.fleets or fleets) for case in cases]
        print("\n| interval |", " | ".join(f"{'unlike' if variance else 'like'}, {n}" for n, variance in cases), "|")
        print("|---" * (len(cases) + 1) + "|")
        for name in columns[-1]:
            print(f"| {name} |", " | ".join(f"{100 * column[name]:.1f}" for column in columns), "|")


if __name__ == "__main__":
    main()
