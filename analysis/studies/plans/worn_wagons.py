"""The wagons whose own flow is past their model's limiting one, and what to do with each."""

from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from django.utils.translation import gettext_lazy as _

from analysis.observation.observed import Observation
from analysis.observation.present import Present
from analysis.stats.estimate import Floats
from analysis.studies.labels import Label, Unit
from analysis.studies.plans import planning
from analysis.studies.plans.chances import fleet_law
from analysis.studies.plans.planning import joined
from analysis.studies.reliability.overhaul import Overhaul

Advice = Literal["overhaul", "retire", "inspect"]


ADVICE_WORDS = {"overhaul": _("overhaul"), "retire": _("write-off"), "inspect": _("inspection")}


@dataclass(frozen=True)
class WornWagon:
    wagon: Annotated[int, Label(_("Wagon's id"))]
    number: Annotated[str, Label(_("Wagon number"))]
    model: Annotated[str, Label(_("Model"))]
    age: Annotated[float, Label(_("Age"), Unit.AGE)]
    overhauls: Annotated[int, Label(_("Overhauls"))]
    history_factor: Annotated[float, Label(_("Factor of its own history"), decimals=1)]
    flow: Annotated[float, Label(_("Failure flow"), Unit.FLOW, symbol="ω", digits=2)]
    limiting_flow: Annotated[float, Label(_("Limiting flow"), Unit.FLOW)]
    advice: Annotated[Advice | None, Label(_("Advice"), words=ADVICE_WORDS)]  # None where the cycles give no answer


@dataclass(frozen=True)
class Wear:
    """The wear of one model's wagons. Each array has an item for each wagon in service."""

    present: Present
    own_factor: Floats
    excess: Floats  # the flow over the limiting one; NaN if not known
    limiting_flow: float
    worn_from: float  # the age from which an overhaul is near its cheapest
    overhauls: int  # that are known to pay
    retires: bool  # whether one more is known not to

    @classmethod
    def of(cls, present: Present, run: Overhaul, overhauls: int, retires: bool) -> "Wear | None":
        """Return a model's wear, or None if it has no firm optimum."""
        optimum, fit, law = run.optimum, run.power_law, fleet_law(present) if run.is_firm else None
        if not (law and optimum and optimum.age.value and fit and fit.b.value):
            return None
        own = law.factors(present.wagons).mean
        with np.errstate(over="ignore"):
            excess = own * (present.age / optimum.age.value) ** (fit.b.value - 1)
        return cls(present, own, excess, optimum.limiting_flow, optimum.band.lower or 0, overhauls, retires)

    def advice(self, age: float, overhauls_done: int) -> Advice | None:
        if age < self.worn_from:
            return "inspect"  # its history puts it past the limit, and an overhaul takes away only age
        if overhauls_done < self.overhauls:
            return "overhaul"
        return "retire" if self.retires else None


def worn_wagons(observation: Observation, models: list[Wear], limit: int) -> list[WornWagon]:
    """The farthest past the limit first."""
    excess = joined([each.excess for each in models])
    worn = np.flatnonzero(excess > 1)
    worn = worn[np.argsort(-excess[worn], kind="stable")][:limit]
    columns = [[m.present.ids, m.present.age, m.present.renewals, m.own_factor, m.excess] for m in models]
    table = np.hstack([np.array(each) for each in columns])[:, worn]
    model = np.repeat(np.arange(len(models)), [each.excess.size for each in models])[worn]

    def row(number: str, place: int, figures: list[float]) -> WornWagon:
        (wagon, age, done, own, over), wear = figures, models[place]
        name, limiting, advice = wear.present.model.name, wear.limiting_flow, wear.advice(age, int(done))
        return WornWagon(int(wagon), number, name, age, int(done), own, over * limiting, limiting, advice)

    return list(map(row, observation.numbers(planning.places(observation, table[0])), model, table.T.tolist()))
