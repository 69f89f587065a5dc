"""What each cycle between overhauls lasts and costs, by the records of one model."""

from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from django.utils.translation import gettext_lazy as _

from analysis.observation import overhauls
from analysis.observation.observed import Observation
from analysis.observation.overhauls import NumberedCycles
from analysis.stats.estimate import Estimate, Floats, finite
from analysis.stats.lives.resource import cost_of_a_life, resource
from analysis.stats.policies.overhaul_count import CycleCosts, cycle_costs, obsolescence
from analysis.stats.samples import Lives, unwatched
from analysis.studies.labels import Label, Unit
from fleet import clock

MOST_CYCLES = 12
MOST_UNWATCHED = 0.1  # of a life's ages, for its length and cost to pass as whole


@dataclass(frozen=True)
class CycleRow:
    model: Annotated[str, Label(_("Model"))]
    overhauls: Annotated[int, Label(_("Overhauls before it"))]  # before it
    ended: Annotated[int, Label(_("Ended"))]
    written_off: Annotated[int, Label(_("Of them by write-off"))]  # of those that ended
    unfinished: Annotated[int, Label(_("Unfinished"))]
    cost: Annotated[float | None, Label(_("Cost"), Unit.MONEY)]  # the price, or the overhaul that begins it
    length_km: Annotated[Estimate | None, Label(_("Length"), Unit.KM)]
    running_cost: Annotated[float | None, Label(_("Running cost"), Unit.UNIT_COST)]  # per km
    productivity: Annotated[float | None, Label(_("Productivity"), decimals=2)] = None
    # From the build to this cycle's end.
    unit_cost: Annotated[float | None, Label(_("Unit cost"), Unit.UNIT_COST)] = None
    repair_cost_coefficient: Annotated[float | None, Label(_("Repair-cost coefficient"), decimals=2)] = None


def cycle_rows(observation: Observation, price: float | None, repair_costs: Floats) -> list[CycleRow]:
    ages, cycles, service = observation.ages, NumberedCycles.of(observation), observation.service
    repairs, in_segment, repair_age = overhauls.lesser_repairs(observation)
    in_cycle = cycles.number[np.append(ages.segments.failure_segment, in_segment)]
    spent_at = np.append(ages.segments.failure_age, repair_age)
    spent = np.append(_with_mean(observation.money.cards.with_downtime(ages.cards)), repair_costs[repairs])
    places, numbers = overhauls.numbered_overhauls(service)

    def row(number: int) -> CycleRow:
        own, paid = cycles.number == number, in_cycle == number
        lives, costs = (
            cycles.lives.where(own),
            _with_mean(observation.money.repairs.with_downtime(places[numbers == number])),
        )
        length = resource(lives, 50, observation.selection.confidence).mean
        if length and not is_watched(lives):
            length = None
        running = (
            cost_of_a_life(lives, spent_at[paid], spent[paid]) / length.value if length and length.value else np.nan
        )
        return CycleRow(
            model=observation.models[0].name,
            overhauls=number,
            ended=lives.failures,
            written_off=int(cycles.written_off[own].sum()),
            unfinished=lives.age.size - lives.failures,
            cost=(finite(costs.mean()) if costs.size else None) if number else price,
            length_km=length,
            running_cost=finite(running),
        )

    return [row(number) for number in range(min(cycles.number.max(initial=-1) + 1, MOST_CYCLES))]


def is_watched(lives: Lives) -> bool:
    return bool(unwatched(lives.entry, lives.age) <= MOST_UNWATCHED * lives.age.max())


def with_unit_costs(
    rows: list[CycleRow], yearly_loss: float, daily_km: float
) -> tuple[list[CycleRow], CycleCosts, float]:
    """Also what one more cycle like the last is worth: its work at the last unit cost, less its running cost."""
    costs, lengths, running = np.array([[r.cost, r.length_km and r.length_km.value, r.running_cost] for r in rows]).T
    productivities = obsolescence(np.append(lengths, lengths[-1]) / daily_km / clock.YEAR_DAYS, yearly_loss)
    productivity = productivities[:-1]
    found = cycle_costs(costs, lengths, productivity, running)
    filled = [
        replace(row, productivity=share, unit_cost=unit_cost, repair_cost_coefficient=spent / float(costs[0]) - 1)
        for row, share, unit_cost, spent in zip(rows, productivity.tolist(), found.unit_costs, found.spent, strict=True)
    ]
    return filled, found, max(float(lengths[-1] * (found.unit_costs[-1] * productivities[-1] - running[-1])), 0.0)


def planned_costs(observation: Observation) -> Floats:
    """Of each planned repair. A blank takes the mean of its kind."""
    repairs = observation.service.columns.repairs
    costs = np.empty(repairs.id.size)
    for kind in (repairs.overhaul, repairs.depot, ~repairs.overhaul & ~repairs.depot):
        costs[kind] = _with_mean(observation.money.repairs.with_downtime(kind))
    return costs


def yearly_cost(observation: Observation, repair_costs: Floats) -> float | None:
    """Of failures and planned repairs, per wagon. None if no failure, or no overhaul, has a known cost."""
    windows, repairs = observation.service.windows, observation.service.columns.repairs
    held = windows.hold(repairs.wagon, repairs.start)
    spent = _with_mean(observation.money.cards.with_downtime(observation.counted)).sum()
    spent += repair_costs[held & repairs.overhaul].sum()
    spent += np.nansum(repair_costs[held & ~repairs.overhaul])
    return finite(spent / windows.days.sum() * clock.YEAR_DAYS)


def has_free_repairs(observation: Observation, repair_costs: Floats) -> bool:
    """Whether any depot repair or maintenance of the period counts as free, for want of a cost."""
    windows, repairs = observation.service.windows, observation.service.columns.repairs
    return bool(np.isnan(repair_costs[windows.hold(repairs.wagon, repairs.start) & ~repairs.overhaul]).any())


def _with_mean(costs: Floats) -> Floats:
    """Blanks take the mean of the rest. They stay blank if that is 0: zeros are often typed for "unknown"."""
    known = costs[~np.isnan(costs)]
    return np.where(np.isnan(costs), known.mean(), costs) if known.any() else np.full(costs.size, np.nan)
