"""A simulated model whose records are kept as on a railway: counters in place of the run since the build."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fleet import clock, kinds
from fleet.demo import truth
from fleet.demo.simulation import COMPONENTS, Floats, Simulation
from fleet.demo.wheels import measured_wheels
from fleet.models.wheels import THICKNESSES


class CounterSimulation(Simulation):
    """Every planned repair renews the wheelsets, and prices rise. The other components follow the model's own law."""

    repair_runs: Floats  # of the wagon in hand, since its build

    def _stops(self, model: truth.TrueModel, farthest_km: float) -> tuple[NDArray[np.str_], Floats]:
        names, runs = super()._stops(model, farthest_km)
        self.repair_runs = runs[names != "idle"]
        return names, runs

    def _faults(
        self, model: truth.TrueModel, overhaul_runs: Floats, factor: float
    ) -> tuple[Floats, NDArray[np.str_], NDArray[np.int64]]:
        runs, groups = self._failures(model, overhaul_runs, factor)
        shares = np.array(list(truth.COMPONENT_SHARES.values())) * (COMPONENTS != truth.RENEWED_COMPONENT)
        components = self.random.choice(COMPONENTS.size, runs.size, p=shares / shares.sum())
        worn = self._power_law(self.repair_runs, truth.WHEEL_FIRST_FAILURE_KM, truth.WHEEL_B, factor)
        renewed = np.full(worn.size, COMPONENTS.tolist().index(truth.RENEWED_COMPONENT))
        return np.append(runs, worn), np.append(groups, np.full(worn.size, "ordinary")), np.append(components, renewed)

    @cached_property
    def _wheel_random(self) -> np.random.Generator:
        """A stream of its own, so that the other records do not depend on the measurements."""
        return self.random.spawn(1)[0]

    def _add_wheels(self, wagon: int, days: tuple[int, int], run_on: Callable[[Floats], Floats], cards: Floats) -> None:
        random, every = self._wheel_random, np.arange(max(days[0], self.end - truth.MEASURED_DAYS), days[1] + 1.0)
        passed = every[random.random(every.size) < 1 / truth.DAYS_BETWEEN_DETECTORS]
        if not passed.size or random.random() > truth.MEASURED_SHARE:
            return
        km, stored = run_on(clock.instants(passed, clock.NOON) / clock.DAY).round(), self.columns[kinds.CARDS]
        first = len(stored["wagon"]) - cards.size
        component, code = (np.array(stored[name][first:]) for name in ("component", "fault_code"))
        changed = cards[component == self.component_ids[COMPONENTS == truth.RENEWED_COMPONENT][0]]
        thin = cards[code.astype(str) == truth.THIN_FLANGE_CODE]
        thickness = measured_wheels(random, km, self.repair_runs, changed, thin).reshape(km.size, -1)
        columns = dict(zip(THICKNESSES, thickness.T, strict=False))
        self._add(kinds.WHEELS, wagon, date=[clock.numbered_day(day) for day in passed], run_km=km, **columns)

    def _add(self, kind: kinds.Kind, wagon: int, /, **columns: Any) -> None:
        if "cost" in columns:
            days = np.array([moment.timestamp() / clock.DAY for moment in columns[str(kind.dated_by)]])
            prices = (1 + truth.YEARLY_PRICE_RISE) ** ((days - self.end) / clock.YEAR_DAYS)
            columns["cost"] = (columns["cost"] * prices).round(2)
        if "run_km" in columns:
            runs, repairs = columns.pop("run_km"), self.repair_runs.round()
            counters = runs - np.append(0, repairs)[np.searchsorted(repairs, runs)]
            if "detected_at" in columns:
                loaded = (counters * truth.LOADED_SHARE).round()
                columns |= {"loaded_km": loaded, "empty_km": counters - loaded}
            else:
                columns["run_since_repair_km"] = counters
            if "date" in columns:  # no counter is read while a repair resets it
                columns = {name: np.array(values)[~np.isin(runs, repairs)] for name, values in columns.items()}
        super()._add(kind, wagon, **columns)
