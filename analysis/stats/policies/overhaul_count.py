"""Overhaul again or retire: the number of cycles over which a unit of work costs least."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from analysis.stats.estimate import Floats

EQUAL_COSTS = 1e-12


@dataclass(frozen=True)
class CycleCosts:
    """Each list has one value for each number of cycles, from 1 up."""

    spent: list[float]
    work: list[float]
    unit_costs: list[float]
    overhauls: int  # before retiring, at the least unit cost; of equal ones, the fewest

    @property
    def has_minimum(self) -> bool:
        """False if the cost was still falling at the last cycle."""
        return self.overhauls < len(self.unit_costs) - 1


def cycle_costs(
    costs: Floats, cycles: Floats, productivity: Floats | float = 1.0, running_costs: Floats | float = 0.0
) -> CycleCosts:
    """`costs` has what begins each cycle: the price, then each overhaul. The first cycle must do some work."""
    spent, work = np.cumsum(costs + running_costs * cycles), np.cumsum(productivity * cycles)
    unit_costs = spent / work
    overhauls = int(np.argmax(unit_costs <= unit_costs.min() * (1 + EQUAL_COSTS)))
    return CycleCosts(spent.tolist(), work.tolist(), unit_costs.tolist(), overhauls)


def obsolescence(cycle_years: Floats, yearly_loss: float) -> Floats:
    """The mean productivity over each cycle, if it starts at 1 and loses this share (below 1) of itself every year."""
    rate = math.log1p(-yearly_loss)
    return np.exp(rate * (np.cumsum(cycle_years) - cycle_years)) * special.exprel(rate * cycle_years)
