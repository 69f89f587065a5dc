"""The units in which pages and charts show a result. The API gives plain km, days and hours."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from analysis.studies.result import Result

PER_KM, PER_DAYS = 100_000, 1000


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
    return Units(
        age=age,
        age_axis=f"{age_name}, {age}",
        flow=_("per 100,000 km") if by_run else _("per 1,000 days"),
        flow_factor=PER_KM if by_run else PER_DAYS,
        exposure=_("km") if by_run else _("wagon-days"),
        unit_cost=" ".join([currency, _("per km") if by_run else _("per day")]).strip(),
        currency=currency,
        values=values,
        values_axis=f"{values_name}, {values}" if values else values_name,
    )
