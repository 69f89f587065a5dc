"""Simulating wagons' lives. Times are days, counted as `fleet.clock` counts them, with fractions."""

from collections import defaultdict
from collections.abc import Callable
from datetime import UTC, date, datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fleet import clock, kinds
from fleet.batch import Batch
from fleet.demo import truth

Floats = NDArray[np.float64]
STOP_DAYS = {"overhaul": 16, "depot": 6, "idle": 20}
RETIREMENT_YEARS = 26
SHORTEST_CYCLE = 0.4  # of the norm, however many overhauls went before
COMPONENTS = np.array(list(truth.COMPONENT_SHARES))


class Simulation:
    """Collects the records of the wagons that it is given, as batches for `fleet.storing.bulk`."""

    def __init__(
        self, last_day: date, component_ids: list[int], readings_a_year: float, seed: int, planted: truth.Planted
    ) -> None:
        self.planted, self.batch_year = planted, last_day.year - truth.BATCH_YEARS_AGO
        self.random = np.random.default_rng(seed)
        self.end = clock.day_number(last_day)
        self.start = clock.day_number(date(last_day.year - truth.YEARS, last_day.month, 1))
        self.component_ids = np.array(component_ids)
        self.reading_days = round(clock.YEAR_DAYS / readings_a_year)
        self.columns: dict[kinds.Kind, dict[str, list[Any]]] = defaultdict(lambda: defaultdict(list))

    def new_wagon(self, model: truth.TrueModel) -> dict[str, date | str | None]:
        built = int(self.end - self.random.uniform(*model.ages_years) * clock.YEAR_DAYS)
        retired = int(built + self.random.normal(RETIREMENT_YEARS, 1.5) * clock.YEAR_DAYS)
        maker = truth.MAKERS[self.random.integers(len(truth.MAKERS))]
        in_batch = self.planted.batch > 1 and clock.numbered_day(built).year == self.batch_year
        return {
            "maker": truth.BATCH_MAKER if in_batch else maker,
            "built_on": clock.numbered_day(built),
            "observed_from": clock.numbered_day(max(built, self.start)),
            "retired_on": clock.numbered_day(retired) if retired < self.end else None,
        }

    def add_life(
        self, wagon: int, model: truth.TrueModel, built_on: date, retired_on: date | None, factor: float = 1
    ) -> None:
        built, last = clock.day_number(built_on), clock.day_number(retired_on) if retired_on else self.end
        daily_km = self.random.uniform(170, 290)
        names, stop_runs = self._stops(model, daily_km * (last - built))
        lengths = np.array([STOP_DAYS[name] for name in names]) * self._spread(0.25, names.size)
        ends = built + stop_runs / daily_km + np.cumsum(lengths)
        starts = ends - lengths

        def day_at(runs: Floats) -> Floats:
            return built + runs / daily_km + np.append(0, np.cumsum(lengths))[np.searchsorted(stop_runs, runs)]

        def run_on(days: Floats) -> Floats:
            return (days - built - np.clip(days[:, None] - starts, 0, lengths).sum(axis=1)) * daily_km

        first = max(built + 1, self.start - 1)
        days = np.append(np.arange(first, last, self.reading_days), last).astype(float)
        runs = run_on(_as_days(clock.instants(days, clock.NOON))).round()
        self._add(kinds.READINGS, wagon, date=[clock.numbered_day(day) for day in days], run_km=runs)

        # Records stop a day short of the last, and so fall on a day of service in any time zone.
        shown = starts < last - 1
        idle, repair = shown & (names == "idle") & (starts > self.start), shown & (names != "idle")
        finishes = np.where(ends < last + 1.5, np.minimum(ends, last - 0.5), np.nan)
        self._add(kinds.IDLE, wagon, started_at=_instants(starts[idle]), finished_at=_instants(finishes[idle]))
        growth = self.planted.overhaul_cost_growth if model.name == truth.TIRING_MODEL else 1.0
        overhaul_costs = model.overhaul_cost * growth ** (np.cumsum(names == "overhaul") - 1.0)
        prices = np.where(names == "overhaul", overhaul_costs, truth.DEPOT_COST) * self._spread(0.1, names.size)
        enterprises = self.random.choice(truth.ENTERPRISES, names.size)
        self._add(
            kinds.REPAIRS,
            wagon,
            kind=names[repair],
            started_at=_instants(starts[repair]),
            finished_at=_instants(finishes[repair]),
            run_km=stop_runs[repair].round(),
            cost=prices[repair].round(2),
            enterprise=enterprises[repair],
        )

        # Failures are drawn at the highest flow that the wagon can have, then thinned to the flow of their moment.
        highest = self.planted.enterprise * max(self.planted.winter, self.planted.jump)
        overhaul_runs = np.append(stop_runs[names == "overhaul"], stop_runs[-1])
        card_runs, groups, components = self._faults(model, overhaul_runs, highest * factor)
        detected = day_at(card_runs)
        repaired_by = np.append("", enterprises[names != "idle"])[
            np.searchsorted(stop_runs[names != "idle"], card_runs)
        ]
        factors = self._passing_factors(model, detected, COMPONENTS[components], repaired_by)
        happened = (groups == "misuse") | (highest * self.random.random(card_runs.size) < factors)
        seen = happened & (detected >= max(built + 1, self.start + 0.5)) & (detected < last - 0.5)
        self._add_cards(wagon, detected[seen], card_runs[seen], groups[seen], components[seen])
        self._add_wheels(wagon, (built + 1, last), run_on, card_runs[seen])

    def _add_wheels(self, wagon: int, days: tuple[int, int], run_on: Callable[[Floats], Floats], cards: Floats) -> None:
        """Add the measurements between two days, given the runs of the wagon's cards. Most models have none."""

    def take_batches(self) -> list[Batch]:
        batches = [Batch(kind, len(columns["wagon"]), dict(columns)) for kind, columns in self.columns.items()]
        self.columns.clear()
        return batches

    def _stops(self, model: truth.TrueModel, farthest_km: float) -> tuple[NDArray[np.str_], Floats]:
        """Each stop's name and run, in order, to past `farthest_km`."""
        stops: list[tuple[float, str]] = []
        run, share = 0.0, 1.0
        shrinkage = self.planted.cycle_shrinkage if model.name == truth.TIRING_MODEL else 1.0
        while run < farthest_km:
            length = share * model.overhaul_norm_km * self.random.uniform(0.85, 1.1)
            parts = round(length / truth.DEPOT_NORM_KM)
            stops += [(run + length * part / parts, "depot") for part in range(1, parts)]
            stops += [(run + length * part, "idle") for part in self.random.uniform(0.01, 0.99, 2)]
            run, share = run + length, max(share * shrinkage, SHORTEST_CYCLE)
            stops.append((run, "overhaul"))
        runs, names = zip(*sorted(stops), strict=True)
        return np.array(names), np.array(runs)

    def own_factor(self, built_on: date) -> float:
        """What a wagon's flow is multiplied by all its life."""
        variance = self.planted.frailty_variance
        frailty = self.random.gamma(1 / variance, variance) if variance else 1.0
        return frailty * (self.planted.batch if built_on.year == self.batch_year else 1)

    def _passing_factors(
        self, model: truth.TrueModel, days: Floats, components: NDArray[np.str_], repaired_by: NDArray[np.str_]
    ) -> Floats:
        """What the flow of these components is multiplied by on these days."""
        months = days.astype("datetime64[D]").astype("datetime64[M]").astype(int) % 12 + 1
        cold = (components == truth.WINTER_COMPONENT) & np.isin(months, truth.WINTER_MONTHS)
        jumped = (components == truth.JUMP_COMPONENT) & (days > self.end - truth.JUMP_DAYS)
        return (
            np.where(repaired_by == truth.BAD_ENTERPRISE, self.planted.enterprise, 1.0)
            * np.where(cold, self.planted.winter, 1.0)
            * np.where(jumped & (model.name == truth.JUMP_MODEL), self.planted.jump, 1.0)
        )

    def _faults(
        self, model: truth.TrueModel, overhaul_runs: Floats, factor: float
    ) -> tuple[Floats, NDArray[np.str_], NDArray[np.int64]]:
        """Return the run, the cause group and the index of the component of each failure in a wagon's life."""
        runs, groups = self._failures(model, overhaul_runs, factor)
        return runs, groups, self.random.choice(COMPONENTS.size, runs.size, p=list(truth.COMPONENT_SHARES.values()))

    def _power_law(self, renewal_runs: Floats, first_failure_km: float, b: float, factor: float) -> Floats:
        """Return the runs of failures that accumulate as a power of the run since the last of these renewals."""
        lengths = np.diff(renewal_runs, prepend=0)
        cycles = np.repeat(np.arange(lengths.size), self.random.poisson(factor * (lengths / first_failure_km) ** b))
        return (renewal_runs - lengths)[cycles] + lengths[cycles] * self.random.random(cycles.size) ** (1 / b)

    def _failures(
        self, model: truth.TrueModel, overhaul_runs: Floats, factor: float
    ) -> tuple[Floats, NDArray[np.str_]]:
        runs = self._power_law(overhaul_runs, model.first_failure_km, model.b, factor)
        misuse = self.random.uniform(0, overhaul_runs[-1], self.random.poisson(truth.MISUSE_PER_KM * overhaul_runs[-1]))
        groups = np.where(self.random.random(runs.size) < truth.MAKER_SHARE, "maker", "ordinary")
        return np.append(runs, misuse), np.append(groups, ["misuse"] * misuse.size)

    def _add_cards(
        self, wagon: int, detected: Floats, runs: Floats, groups: NDArray[np.str_], components: NDArray[np.int64]
    ) -> None:
        size, names = runs.size, COMPONENTS[components].tolist()
        codes = [truth.FAULT_CODES[name] for name in names]
        picks = self.random.integers(np.array([len(each) for each in codes], int))
        self._add(
            kinds.CARDS,
            wagon,
            detected_at=_instants(detected),
            run_km=runs.round(),
            component=self.component_ids[components],
            fault_code=[each[pick] for each, pick in zip(codes, picks, strict=True)],
            parts_count=1 + self.random.integers(np.array([truth.MOST_PARTS[name] for name in names], int)),
            restoration_hours=(truth.MTTR_HOURS * self._spread(0.7, size)).round(1),
            labour_hours=(8 * self._spread(0.5, size)).round(1),
            cost=(truth.FAILURE_COST * self._spread(0.55, size)).round(2),
            cause_group=groups,
            dependent=self.random.random(size) < truth.DEPENDENT_SHARE,
        )

    def _spread(self, sigma: float, size: int) -> Floats:
        """Lognormal factors whose mean is 1."""
        return self.random.lognormal(-(sigma**2) / 2, sigma, size)

    def _add(self, kind: kinds.Kind, wagon: int, /, **columns: Any) -> None:
        for name, values in columns.items():
            self.columns[kind][name] += values.tolist() if isinstance(values, np.ndarray) else values
        self.columns[kind]["wagon"] += [wagon] * len(values)


def _as_days(seconds: Floats) -> Floats:
    return seconds / clock.DAY


def _instants(days: Floats) -> list[datetime | None]:
    return [None if np.isnan(day) else datetime.fromtimestamp(round(day * 1440) * 60, UTC) for day in days.tolist()]
