"""How often 90 % intervals hold on thin records, whose exposure is estimated: `python -m benchmarks.thin_coverage`."""

import argparse
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from benchmarks.folder import data_folder

CONFIDENCE = 0.9
WORLDS = {
    "600 wagons, a quarter read": {},
    "150 wagons": {"wagons": 150},
    "no readings": {"read_share": 0.0},
    "no dates of earlier repairs": {"dated_repairs": False},
    "unlike wagons": {"frailty_variance": 0.5},
    "seasonal pace, ±25 %": {"season": 0.25},
    "faster wagons are read more": {"reading_bias": 1.5},
}


def trials(changes: dict[str, float], seed: int) -> Iterator[tuple[str, float]]:
    """Yield the errors of one fleet's figures, and whether each interval held."""
    from analysis.observation.segments import cut_ages
    from analysis.observation.service import Service
    from analysis.stats.flows.poisson import failure_flow, robust_flow
    from analysis.stats.flows.power_law import PowerLaw
    from benchmarks.thin_records import CYCLE_KM, FIRST, LAST, B, Fleet, World

    fleet = Fleet(World(**changes), seed)  # type: ignore[arg-type]
    service = Service(fleet.thin_columns(), FIRST, LAST)
    counted = service.card_on_run
    by_wagon = np.bincount(service.columns.cards.wagon[counted], minlength=service.run_km.size).astype(float)
    law = PowerLaw(cut_ages(service, counted, "km", "planned", complete=True).segments)
    flow = failure_flow(int(counted.sum()), float(service.run_km.sum()), CONFIDENCE, service.run_error)
    yield "run measured", service.measured_share or 0
    yield "error of the run", float(service.run_km.sum()) / fleet.run_km - 1
    yield "its standard error", service.run_error
    yield "error of B", law.b / B - 1
    yield "error of n(T)", float(law.mean_failures(np.array([CYCLE_KM]))[0]) / fleet.world.failures_a_cycle - 1
    for name, found, truth in (
        ("ω", flow, fleet.flow),
        ("ω, robust", robust_flow(by_wagon, service.run_km, CONFIDENCE, service.run_error), fleet.flow),
        ("B, robust", law.fit(CONFIDENCE, service.run_error).b_robust, B),
    ):
        yield name, bool(found and (found.lower or 0) <= truth <= (found.upper or np.inf))


def means(changes: dict[str, float], fleets: int) -> dict[str, float]:
    found = defaultdict(list)
    for seed in range(fleets):
        for name, value in trials(changes, seed):
            found[name].append(value)
    return {name: float(np.mean(values)) for name, values in found.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fleets", type=int, default=300)
    fleets = parser.parse_args().fleets
    with data_folder(None):
        for place, (name, changes) in enumerate(WORLDS.items()):
            row = means(changes, fleets)  # type: ignore[arg-type]
            if not place:
                print("| records |", " | ".join(row), "|\n" + "|---" * (len(row) + 1) + "|")
            print(f"| {name} |", " | ".join(f"{100 * value:.1f}" for value in row.values()), "|", flush=True)


if __name__ == "__main__":
    main()
