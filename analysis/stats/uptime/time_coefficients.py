"""The coefficients of a time budget, given in sums. Each is None where its divisor is 0."""

from dataclasses import dataclass

__all__ = ["Budget"]


@dataclass(frozen=True)
class Budget:
    """Hours by state, and their coefficients: availability K_G, technical utilisation K_TV, K_V and K_prof."""

    work: float
    repair: float
    planned: float
    idle: float

    @property
    def calendar(self) -> float:
        return self.work + self.repair + self.planned + self.idle

    @property
    def k_g(self) -> float | None:
        return ratio(self.work, self.work + self.repair)

    @property
    def k_tv(self) -> float | None:
        return ratio(self.work, self.work + self.repair + self.planned)

    @property
    def k_v(self) -> float | None:
        return ratio(self.work, self.calendar)

    @property
    def k_prof(self) -> float | None:
        return ratio(self.planned, self.work)

    def economics(
        self, income_rate: float, repair_rate: float, planned_rate: float
    ) -> tuple[float | None, float | None]:
        """Return economic use and economic loss, given the hourly income of work and the hourly costs of repair."""
        income, costs = income_rate * self.work, repair_rate * self.repair + planned_rate * self.planned
        return ratio(income - costs, income_rate * self.calendar), ratio(costs, income)


def ratio(part: float | None, whole: float | None) -> float | None:
    """Return `part` / `whole`, or None if either is unknown or the divisor is 0."""
    return part / whole if part is not None and whole else None
