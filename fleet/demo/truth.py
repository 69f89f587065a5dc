"""The laws that the simulated fleet follows."""

from dataclasses import dataclass

YEARS = 10
DEPOT_NORM_KM = 160_000
DEPOT_COST = 90_000
FAILURE_COST = 20_000
MTTR_HOURS = 60
COMPONENT_SHARES = {"wheelset": 0.4, "brake": 0.2, "body": 0.15, "bogie": 0.12, "axle box": 0.08, "coupler": 0.05}
MAKER_SHARE, DEPENDENT_SHARE = 0.1, 0.05  # of the cards that follow the law
MISUSE_PER_KM = 6e-7  # on top of them, whatever the age


@dataclass(frozen=True)
class TrueModel:
    """A model whose failures accumulate as (T / `first_failure_km`)^`b` over the run T since its last overhaul."""

    name: str
    kind: str
    share: float  # of the fleet
    b: float
    first_failure_km: float
    overhaul_cost: float
    overhaul_norm_km: float

    @property
    def optimum_km(self) -> float | None:
        if self.b <= 1:
            return None
        return float(self.first_failure_km * (self.overhaul_cost / (FAILURE_COST * (self.b - 1))) ** (1 / self.b))


MODELS = (
    TrueModel("SIM-G1", "gondola", 0.4, 1.9, 190_000, 180_000, 900_000),
    TrueModel("SIM-T2", "tank wagon", 0.25, 0.85, 140_000, 210_000, 800_000),
    TrueModel("SIM-H3", "hopper", 0.2, 2.6, 340_000, 220_000, 800_000),
    TrueModel("SIM-C4", "covered wagon", 0.15, 1.3, 230_000, 160_000, 700_000),
)
