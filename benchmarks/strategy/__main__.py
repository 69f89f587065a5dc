"""How well the repair strategy does on simulated fleets: `python -m benchmarks.strategy`."""

import argparse
import time
import timeit
from dataclasses import replace
from functools import partial

import numpy as np

from analysis.stats.repairs.likelihood import DEPOT, OVERHAUL
from benchmarks.strategy.fleets import BODY, FLEETS, NORM_IS_BEST, PLAIN, TWO_PARTS, simulate
from benchmarks.strategy.trials import CONFIDENCE, Trial, holds

WAGONS = (10, 30, 100, 300)


def row(name: str, *shares: float, digits: int = 1) -> None:
    print(f"| {name} |", " | ".join(f"{100 * each:.{digits}f}" for each in shares), "|", flush=True)


def head(*names: str) -> None:
    print("\n|", " | ".join(names), "|\n" + "|---" * len(names) + "|")


def coverage(fleets: int) -> None:
    head("wagons", "shape", "depot effect", "overhaul effect", "saving", "`change` where the norm is best")
    for wagons in WAGONS:
        held: list[list[bool]] = [[], [], [], [], []]
        for seed in range(fleets):
            trial = Trial.of(replace(PLAIN, wagons=wagons), seed)
            wear = trial.effects.components[0].whole
            found = (wear.shape(CONFIDENCE), wear.effect(DEPOT, CONFIDENCE), wear.effect(OVERHAUL, CONFIDENCE))
            truths = (BODY.shape, BODY.depot_effect, BODY.overhaul_effect, trial.true_saving)
            for column, estimate, truth in zip(held, (*found, trial.saving), truths, strict=False):
                if estimate:
                    column.append(holds(estimate, truth))
            trial = Trial.of(replace(NORM_IS_BEST, wagons=wagons), seed)
            if trial.norm_regret > 1e-9:
                raise SystemExit("The norm is not the best schedule in the fleet that is meant to show it.")
            held[-1].append(trial.verdict == "change")
        row(str(wagons), *(float(np.mean(each)) for each in held))


def regrets(fleets: int) -> None:
    head("fleet", "the norm", "the advice", "the worst advice", "`change`", "the saving's interval holds")
    for name, fleet in FLEETS.items():
        trials = [Trial.of(fleet, seed) for seed in range(fleets)]
        excess = [each.regret for each in trials]
        changed = sum(each.verdict == "change" for each in trials) / fleets
        held = sum(holds(each.saving, each.true_saving) for each in trials) / fleets
        row(name, trials[0].norm_regret, float(np.mean(excess)), max(excess), changed, held)


def growth() -> None:
    """Time the fit and the choice, without the simulation, as the best of three runs in processor time."""
    head("wagons", "failures", "seconds")
    for wagons in (2000, 20_000):
        fleet = replace(TWO_PARTS, wagons=wagons)
        records = simulate(fleet, 0)
        seconds = min(timeit.repeat(partial(Trial.on, fleet, records), number=1, repeat=3, timer=time.process_time))
        print(f"| {wagons:,} | {records.cost.size:,} | {seconds:.2f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fleets", type=int, default=300, help="for each row of the first table")
    parser.add_argument("--others", type=int, default=20, help="for each row of the second")
    options = parser.parse_args()
    if options.fleets:
        coverage(options.fleets)
    if options.others:
        regrets(options.others)
    growth()


if __name__ == "__main__":
    main()
