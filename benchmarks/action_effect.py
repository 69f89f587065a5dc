"""How often a corrective action that does nothing is called better, however its wagons were chosen.

python -m benchmarks.action_effect [FLEETS] [WORDS OF THE ROWS TO RUN]
"""

import sys
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from analysis.stats.effects.effect import treatment_effect
from analysis.stats.effects.spells import Spells
from analysis.stats.estimate import Flags, Floats, Indexes

QUARTERS, START, CYCLE_QUARTERS = 16, 8, 12
NEVER = QUARTERS
CONFIDENCE = 0.9
Random = np.random.Generator


@dataclass(frozen=True)
class Fleet:
    """Wagons by quarters, without any treatment."""

    age: Floats  # km since the last planned repair
    km: Floats
    factor: Floats
    failures: Indexes


def gamma(random: Random, wagons: int) -> Floats:
    return random.gamma(1.25, 0.8, (wagons, 1))


def bad_batch(random: Random, wagons: int) -> Floats:
    return np.where(random.random((wagons, 1)) < 0.15, 3.5, 0.56)


def drifting(random: Random, wagons: int) -> Floats:
    """A lognormal factor whose log has a correlation of 0.5 with its value a year before."""
    logs, kept = random.normal(size=(QUARTERS, wagons)), 0.5**0.25
    for quarter in range(1, QUARTERS):
        logs[quarter] = kept * logs[quarter - 1] + np.sqrt(1 - kept**2) * logs[quarter]
    return np.exp(0.8 * logs.T - 0.32)


def top(random: Random, score: Floats | Indexes, share: float = 0.25) -> Indexes:
    """Treat the wagons with the highest scores at the start; ties are broken at random."""
    order = np.lexsort((random.random(score.size), -score))
    return np.where(np.argsort(order) < share * score.size, START, NEVER)


def first_after_start(random: Random, happened: Indexes | Flags, share: float) -> Indexes:
    found = happened[:, START:] > 0
    return np.where(found.any(1) & (random.random(len(found)) < share), START + found.argmax(1), NEVER)


FACTORS = {"gamma": gamma, "a bad batch": bad_batch, "drifting": drifting}
# Each gives the quarter from whose start a wagon is treated.
CHOICES: dict[str, Callable[[Random, Fleet], Indexes]] = {
    "at random": lambda random, fleet: top(random, np.zeros(len(fleet.km))),
    "the worst quarter": lambda random, fleet: top(random, fleet.failures[:, :START].sum(1)),
    "the worst twentieth": lambda random, fleet: top(random, fleet.failures[:, :START].sum(1), 0.05),
    "the worst of the last half-year": lambda random, fleet: top(random, fleet.failures[:, START - 2 : START].sum(1)),
    "the best quarter": lambda random, fleet: top(random, -fleet.failures[:, :START].sum(1)),
    "the most worn": lambda random, fleet: top(random, fleet.age[:, START]),
    "each after its next failure": lambda random, fleet: first_after_start(random, np.roll(fleet.failures, 1, 1), 0.7),
    "each at its planned repair": lambda random, fleet: first_after_start(random, fleet.age < fleet.km, 0.6),
    "the best, known from outside the records": lambda random, fleet: top(random, -fleet.factor[:, :START].mean(1)),
    "the worst, known from outside the records": lambda random, fleet: top(random, fleet.factor[:, :START].mean(1)),
}


def simulate(
    random: Random, factors: str, choice: str, ratio: float = 1, wagons: int = 400, per_quarter: float = 0.25
) -> Spells:
    """The flow rises with the run since a repair, doubles in winter, and falls by 40 % over the four years."""
    quarters, shape = np.arange(QUARTERS), (wagons, QUARTERS)
    km = np.broadcast_to(random.uniform(10_000, 25_000, (wagons, 1)), shape)
    age = km * ((random.integers(CYCLE_QUARTERS, size=(wagons, 1)) + quarters) % CYCLE_QUARTERS + 0.5)
    factor = np.broadcast_to(FACTORS[factors](random, wagons), shape)
    flow = km * factor * (0.3 + age / 100_000) * np.where(quarters % 4, 1, 2) * 0.6 ** (quarters / QUARTERS)
    failures = random.poisson(flow * per_quarter / flow.mean())
    treated = quarters >= CHOICES[choice](random, Fleet(age, km, factor, failures))[:, None]
    failures = np.where(treated, random.binomial(failures, ratio), failures)
    unit, period = np.divmod(np.arange(failures.size), QUARTERS)
    return Spells(unit, period, age.reshape(1, -1), km.ravel(), failures.ravel().astype(float), treated.ravel())


def verdicts(fleets: int, factors: str, choice: str, ratio: float = 1, wagons: int = 400) -> Counter[str]:
    found: Counter[str] = Counter()
    for seed in range(fleets):
        effect = treatment_effect(simulate(np.random.default_rng(seed), factors, choice, ratio, wagons), CONFIDENCE)
        if effect:
            found[effect.verdict] += 1
    return found


def main() -> None:
    fleets, words = int(sys.argv[1]) if sys.argv[1:] else 200, sys.argv[2:]
    rows = [(choice, choice, 1.0, 400) for choice in CHOICES]
    rows += [(f"the worst quarter of {wagons} wagons", "the worst quarter", 1, wagons) for wagons in (40, 2000)]
    rows.append(("the worst quarter, and it cuts the flow to 0.6", "the worst quarter", 0.6, 400))
    print("| % called better / worse |", *(f"{name} |" for name in FACTORS))
    print("|---" * (len(FACTORS) + 1) + "|")
    for name, *scenario in rows:
        if not words or any(word in name for word in words):
            found = [verdicts(fleets, factors, *scenario) for factors in FACTORS]  # type: ignore[arg-type]
            cells = (f"{100 * each['better'] / fleets:.1f} / {100 * each['worse'] / fleets:.1f} |" for each in found)
            print(f"| {name} |", *cells, flush=True)


if __name__ == "__main__":
    main()
