from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

from django.utils.translation import gettext as _

from analysis.units import PER_KM, Units


class Unit(Enum):
    NONE = auto()
    OUTER = auto()  # that of the field which holds this one
    KM = auto()
    HOURS = auto()
    DAYS = auto()
    YEARS = auto()
    MONEY = auto()
    PER_HOUR = auto()
    RUN_FLOW = auto()  # held per km, whatever the selection's scale
    # These follow the selection's scale.
    AGE = auto()
    EXPOSURE = auto()
    FLOW = auto()
    UNIT_COST = auto()
    # These follow what is screened or fitted.
    VALUES = auto()
    PER_VALUE = auto()


@dataclass(frozen=True)
class Label:
    text: Any
    unit: Unit = Unit.NONE


def unit_names(units: Units) -> dict[Unit, str]:
    return {
        Unit.NONE: "",
        Unit.KM: _("km"),
        Unit.HOURS: _("h"),
        Unit.DAYS: _("days"),
        Unit.YEARS: _("years"),
        Unit.MONEY: units.currency,
        Unit.PER_HOUR: f"1/{_('h')}",
        Unit.RUN_FLOW: _("per 100,000 km"),
        Unit.AGE: units.age,
        Unit.EXPOSURE: units.exposure,
        Unit.FLOW: units.flow,
        Unit.UNIT_COST: units.unit_cost,
        Unit.VALUES: units.values,
        Unit.PER_VALUE: f"1/{units.values}",
    }


def unit_factors(units: Units) -> dict[Unit, float]:
    """Flows are given as the pages give them."""
    return {Unit.RUN_FLOW: PER_KM, Unit.FLOW: units.flow_factor}
