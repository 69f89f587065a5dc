"""The laws that the simulated fleet follows."""

from dataclasses import dataclass, field

YEARS = 10
DEPOT_NORM_KM = 160_000
DEPOT_COST = 90_000
FAILURE_COST = 20_000
MTTR_HOURS = 60
COMPONENT_SHARES = {"wheelset": 0.4, "brake": 0.2, "body": 0.15, "bogie": 0.12, "axle box": 0.08, "coupler": 0.05}
MAKER_SHARE, DEPENDENT_SHARE = 0.1, 0.05  # of the cards that follow the law
MISUSE_PER_KM = 6e-7  # on top of them, whatever the age
# Stored text is not translated, so these names are in no language.
MAKERS = ("SIM A", "SIM B", "SIM C")
ENTERPRISES = tuple(f"SIM № {number}" for number in range(1, 9))
# A component's card bears any of its entries with equal chance. Blank: a fault whose code is not in the catalogue.
FAULT_CODES = {
    "wheelset": ("102", "102", "102", "102", "107", "107", "103", "111"),
    "brake": ("448", "", ""),
    "body": ("531", "540", "540"),
    "bogie": ("219", "219", ""),
    "axle box": ("",),
    "coupler": ("",),
}
# The most parts that a card of each component replaces: any number from one up is equally likely.
MOST_PARTS = {"wheelset": 2, "brake": 1, "body": 2, "bogie": 4, "axle box": 2, "coupler": 1}

# Where the planted truths lie. `Planted` says how strong each is.
BAD_ENTERPRISE = ENTERPRISES[2]
BATCH_MAKER, BATCH_YEARS_AGO = MAKERS[2], 8  # it made every wagon of that calendar year
WINTER_COMPONENT, WINTER_MONTHS = "brake", (12, 1, 2)
JUMP_MODEL, JUMP_COMPONENT, JUMP_DAYS = "SIM-G1", "axle box", 75
TIRING_MODEL = "SIM-C4"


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
    ages_years: tuple[float, float] = (0.5, 27)  # of its youngest and oldest wagons, on the last day
    has_counters: bool = False  # its records give counters only, and its wheelsets have a law of their own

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

# The model with counters. Its own law covers all components but the wheelsets, which every planned repair renews.
# Their failures accumulate as (t / WHEEL_FIRST_FAILURE_KM)^WHEEL_B over the run t since the last planned repair.
COUNTER_MODEL = TrueModel("SIM-W5", "gondola", 0.15, 1.6, 330_000, 260_000, 800_000, has_counters=True)
RENEWED_COMPONENT, WHEEL_B, WHEEL_FIRST_FAILURE_KM = "wheelset", 2.5, 130_000
LOADED_SHARE = 0.6
YEARLY_PRICE_RISE = 0.08  # of its costs, which reach the figures above on the last day
# Detectors measured the wheels of some of its wagons lately.
MEASURED_SHARE, MEASURED_DAYS, DAYS_BETWEEN_DETECTORS = 0.7, 730, 18
FLANGE_MM_PER_KM, FLANGE_SPREAD, RIM_MM_PER_KM = 2.5e-5, 0.35, 1e-5
NEW_FLANGE_MM, FAILED_FLANGE_MM, THIN_FLANGE_CODE = (29.5, 33), 25.0, "102"
WHEEL_NOISE_MM = (0.3, 0.9)  # of a flange and of a rim
DEMO_MODELS = (*MODELS, COUNTER_MODEL)


@dataclass(frozen=True)
class Planted:
    """Departures from the models' laws, for the studies to find. Factors multiply the flow, and are at least 1."""

    enterprise: float = 1  # from a repair by the bad enterprise to the next planned repair
    batch: float = 1
    winter: float = 1
    jump: float = 1  # over the last days of the records
    frailty_variance: float = 0  # each wagon keeps for life a gamma-distributed factor of mean 1
    overhaul_cost_growth: float = 1  # of the tiring model, from each overhaul to the next
    cycle_shrinkage: float = 1  # of its cycles likewise
    required: dict[str, dict[str, float]] = field(default_factory=dict)  # by model, its required indicators


NOTHING = Planted()
PLANTED = Planted(
    enterprise=1.6,
    batch=1.8,
    winter=2,
    jump=4,
    frailty_variance=0.25,
    overhaul_cost_growth=2.2,
    cycle_shrinkage=0.8,
    required={
        "SIM-G1": {"required_mtbf_km": 60_000, "required_k_g": 0.985},
        "SIM-T2": {"required_flow_per_km": 8e-6, "required_k_tv": 0.97},
        "SIM-H3": {"required_mtbf_km": 80_000, "required_gamma_life_km": 145_000, "required_gamma": 90},
        "SIM-C4": {"required_mtbf_km": 175_000},
    },
)
