"""The units in which pages and charts show a result. The API gives plain km, days and hours."""

from dataclasses import dataclass
from typing import Any

from django.utils.functional import Promise
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from analysis.studies.labels import Unit
from analysis.studies.result import Result

PER_KM, PER_DAYS, PER_HOURS = 100_000, 1000, 1000
FIXED_NAMES: dict[Unit, Any] = {
    Unit.KM: gettext_lazy("km"),
    Unit.HOURS: gettext_lazy("h"),
    Unit.DAYS: gettext_lazy("days"),
    Unit.YEARS: gettext_lazy("years"),
}


@dataclass(frozen=True)
class Measure:
    name: str = ""
    factor: float = 1  # by which a result's value is multiplied to be in this unit


@dataclass(frozen=True)
class Units:
    age: str
    age_axis: str
    flow: str
    flow_factor: float
    exposure: str
    unit_cost: str
    currency: str
    values: str  # of what is screened or fitted
    values_axis: str
    rate: str  # of a density or a rate of those values
    rate_factor: float

    def measure(self, unit: Unit | Promise, on_page: bool = False) -> Measure:
        """Return the name and the scale of a field's or an input's unit."""
        match unit:
            case Unit.RUN_FLOW:
                return Measure(_("per 100,000 km"), PER_KM)
            case Unit.FLOW:
                return Measure(self.flow, self.flow_factor)
            case Unit.HOUR_FLOW:
                return Measure(_("per 1,000 h of work"), PER_HOURS) if on_page else self.measure(Unit.PER_HOUR)
            case Unit.PER_HOUR:
                return Measure(f"1/{_('h')}")
            case Unit.PER_VALUE:
                return Measure(self.rate, self.rate_factor) if on_page else Measure(f"1/{self.values}")
        names = FIXED_NAMES | {
            Unit.MONEY: self.currency,
            Unit.AGE: self.age,
            Unit.EXPOSURE: self.exposure,
            Unit.UNIT_COST: self.unit_cost,
            Unit.VALUES: self.values,
        }
        return Measure(str(names.get(unit, "") if isinstance(unit, Unit) else unit))


def units_of(result: Result, currency: str) -> Units:
    by_run = result.selection.scale == "km"
    age = _("km") if by_run else _("days")
    since = {
        "overhaul": _("Age since build or overhaul"),
        "planned": _("Age since planned repair"),
        "life": _("Age since build"),
    }
    age_name = since[result.selection.cycle]
    life_name = _("Life between failures") if getattr(result, "life", None) == "between" else age_name
    values_name, values = {
        "life": (life_name, age),
        "restoration": (_("Restoration time"), _("h")),
        "labour": (_("Labour"), _("h")),
        "cost": (_("Cost"), currency),
    }[getattr(result, "values", "life")]
    flow, flow_factor = (_("per 100,000 km"), PER_KM) if by_run else (_("per 1,000 days"), PER_DAYS)
    restoring = getattr(result, "values", None) == "restoration"
    return Units(
        age=age,
        age_axis=f"{age_name}, {age}",
        flow=flow,
        flow_factor=flow_factor,
        exposure=_("km") if by_run else _("wagon-days"),
        unit_cost=" ".join([currency, _("per km") if by_run else _("per day")]).strip(),
        currency=currency,
        values=values,
        values_axis=f"{values_name}, {values}" if values else values_name,
        rate=_("per hour") if restoring else flow,
        rate_factor=1 if restoring else flow_factor,
    )


def pasted_units(unit: str, currency: str) -> Units:
    """Return the units of a pasted sample, given the name of its unit of age."""
    rate, factor = (_("per 100,000 km"), PER_KM) if unit == _("km") else (f"1/{unit}", 1)
    per = {_("km"): _("per km"), _("h"): _("per hour"), _("days"): _("per day")}
    return Units(
        age=unit,
        age_axis=", ".join([_("Age"), unit]),
        flow=rate,
        flow_factor=factor,
        exposure=unit,
        unit_cost=f"{currency}/{unit}" if currency else per.get(unit, ""),
        currency=currency,
        values=unit,
        values_axis=", ".join([_("Value"), unit]),
        rate=rate,
        rate_factor=factor,
    )
