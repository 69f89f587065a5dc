"""The coefficients of a time budget, given in sums. Each is None where its divisor is 0."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Budget:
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
        """Economic use and economic loss, given the income of an hour's work and the costs of an hour's repair."""
        income, costs = income_rate * self.work, repair_rate * self.repair + planned_rate * self.planned
        return ratio(income - costs, income_rate * self.calendar), ratio(costs, income)


def ratio(part: float | None, whole: float | None) -> float | None:
    return part / whole if part is not None and whole else None
