"""Standing in for the planned repairs that wagons had before their records begin.

A counter gives the run since the last planned repair alone, yet the age that this repair left depends on the earlier
ones. They are taken to have followed the fleet's present practice.
"""

import math
from dataclasses import dataclass

import numpy as np

from analysis.stats.estimate import Flags, Floats, Indexes
from analysis.stats.repairs.histories import Histories

MOST_PIECES = 40
FEWEST_OVERHAULS, STEPS = 10, 5


@dataclass(frozen=True)
class Practice:
    """The usual run between planned repairs of either kind, and between overhauls. Infinite if there are none."""

    repair_km: float
    overhaul_km: float

    @property
    def has_depot_repairs(self) -> bool:
        return self.repair_km < self.overhaul_km

    @classmethod
    def of(cls, histories: Histories) -> "Practice":
        """Divide the observed run by the repairs that ended an observed stretch.

        A wagon that has run t has had about t / cycle − ½ overhauls, so its first half cycle does not count for those.
        """
        seen_km, reached = histories.observed_km, np.cumsum(histories.length_km)
        reached -= (reached - histories.length_km)[np.searchsorted(histories.wagon, histories.wagon)]
        repaired = histories.observed & ~np.roll(histories.first, -1)
        overhauled = repaired & np.roll(histories.after_overhaul, -1)
        repair_km, overhaul_km = (
            seen_km.sum() / each.sum() if each.any() else math.inf for each in (repaired, overhauled)
        )
        if overhauled.sum() >= FEWEST_OVERHAULS and repair_km < overhaul_km:
            for _ in range(STEPS):
                older_km = np.clip(reached - overhaul_km / 2, 0, seen_km).sum()
                overhaul_km = max((overhaul_km + older_km / overhauled.sum()) / 2, (overhaul_km + repair_km) / 2)
        return cls(float(repair_km), float(overhaul_km))


def with_usual_repairs(histories: Histories, unrecorded: Flags, practice: Practice) -> tuple[Histories, Indexes]:
    """Cut each unrecorded stretch, none of which may be observed, at the usual repairs.

    Overhauls are put in only where the stretch begins at the build, since a later one begins at the last overhaul or
    after it. Also return each old stretch's new index.
    """
    usual = np.clip(np.rint(histories.length_km / practice.repair_km), 1, MOST_PIECES)
    pieces = np.where(unrecorded, usual, 1).astype(np.intp)
    source, index = np.repeat(np.arange(pieces.size), pieces), np.cumsum(pieces) - pieces
    number, length_km = np.arange(source.size) - index[source], (histories.length_km / pieces)[source]
    after_overhaul = histories.after_overhaul[source] & (number == 0)
    if math.isfinite(practice.overhaul_km):
        added = np.flatnonzero(histories.first[source] & (number > 0))
        run_km, step_km = number[added] * length_km[added], length_km[added]
        ahead_km = _next_overhaul_km(histories, practice.overhaul_km)[histories.wagon[source[added]]] - run_km
        # Counting back from the next overhaul, a whole number of cycles ends within half a piece of this repair.
        nearer, farther = (np.floor((ahead_km + side * step_km / 2) / practice.overhaul_km) for side in (-1, 1))
        after_overhaul[added] = (farther > nearer) & (run_km > practice.overhaul_km / 2)
    kept = (histories.entry_km, histories.exit_km, histories.entry_year, histories.exit_year)
    return Histories(histories.wagon[source], after_overhaul, length_km, *(each[source] for each in kept)), index


def _next_overhaul_km(histories: Histories, cycle_km: float) -> Floats:
    """Return each wagon's run from its build to its first overhaul on record, or to the likely time of its next."""
    wagon, length_km, size = histories.wagon, histories.length_km, histories.wagons
    overhauls = np.cumsum(histories.after_overhaul)
    before = overhauls == overhauls[np.searchsorted(wagon, wagon)]
    run_km, recorded_km = (np.bincount(wagon, length_km * each, size) for each in (before, before & ~histories.first))
    has_one = np.bincount(wagon, histories.after_overhaul, size) > 0
    likely_km = np.maximum(run_km + np.maximum(cycle_km - recorded_km, 0) / 2, cycle_km)
    return np.where(has_one, run_km, likely_km)
