"""Overhaul again or retire: the number of cycles over which a unit of work costs least."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from analysis.stats.estimate import Floats

__all__ = ["CycleCosts", "cycle_costs", "obsolescence"]

EQUAL_COSTS = 1e-12


@dataclass(frozen=True)
class CycleCosts:
    """The totals and the cost per unit of work, for each number of cycles from 1 up."""

    spent: list[float]
    work: list[float]
    unit_costs: list[float]
    overhauls: int  # before retiring, at the least unit cost; of equal ones, the fewest

    @property
    def has_minimum(self) -> bool:
        """Whether the cost had stopped falling by the last cycle."""
        return self.overhauls < len(self.unit_costs) - 1


def cycle_costs(
    costs: Floats, cycles: Floats, productivity: Floats | float = 1.0, running_costs: Floats | float = 0.0
) -> CycleCosts:
    """Find the economic life in cycles: the number of them with the least cost per unit of work.

    `costs` holds what begins each cycle: the price, then each overhaul. `cycles` are their lengths, `productivity`
    their work per unit of length, and `running_costs` their cost per unit of length. The first cycle must do some work.
    Money is not discounted, and scrap has no value.

    Source: the average-cost criterion of replacement theory.
    """
    spent, work = np.cumsum(costs + running_costs * cycles), np.cumsum(productivity * cycles)
    unit_costs = spent / work
    overhauls = int(np.argmax(unit_costs <= unit_costs.min() * (1 + EQUAL_COSTS)))
    return CycleCosts(spent.tolist(), work.tolist(), unit_costs.tolist(), overhauls)


def obsolescence(cycle_years: Floats, yearly_loss: float) -> Floats:
    """Return the mean productivity over consecutive cycles that last `cycle_years`.

    Productivity is assumed to start at 1, and to lose the share `yearly_loss` (below 1) of itself every year.

    Source: the mean of an exponential decay.
    """
    rate = math.log1p(-yearly_loss)
    return np.exp(rate * (np.cumsum(cycle_years) - cycle_years)) * special.exprel(rate * cycle_years)
