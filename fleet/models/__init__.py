from fleet.models.cards import FailureCard
from fleet.models.catalogues import CauseGroup, Component, FaultClass, FaultCode
from fleet.models.history import IdlePeriod, PlannedRepair, Reading, RepairKind
from fleet.models.lookups import AnyOf
from fleet.models.months import MonthField
from fleet.models.office import Office, RememberedHeading
from fleet.models.prices import PriceIndex
from fleet.models.versions import DataVersion, WagonVersion
from fleet.models.wagons import Wagon, WagonModel
from fleet.models.wheels import WheelMeasurement

__all__ = [
    "AnyOf",
    "CauseGroup",
    "Component",
    "DataVersion",
    "FailureCard",
    "FaultClass",
    "FaultCode",
    "IdlePeriod",
    "MonthField",
    "Office",
    "PlannedRepair",
    "PriceIndex",
    "Reading",
    "RememberedHeading",
    "RepairKind",
    "Wagon",
    "WagonModel",
    "WagonVersion",
    "WheelMeasurement",
]
