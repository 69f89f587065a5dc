from fleet.models.acknowledgements import Acknowledgement
from fleet.models.actions import ActionStatus, CorrectiveAction, Modification
from fleet.models.attachments import Attachment, FilePart
from fleet.models.cards import FailureCard
from fleet.models.catalogues import CauseGroup, Component, FaultClass, FaultCode
from fleet.models.claims import Claim, ClaimStatus
from fleet.models.groups import GroupMember
from fleet.models.history import IdlePeriod, PlannedRepair, Reading, RepairKind
from fleet.models.lookups import AnyOf
from fleet.models.months import MonthField
from fleet.models.office import Office, RememberedHeading
from fleet.models.prices import PriceIndex
from fleet.models.versions import DataVersion, WagonVersion
from fleet.models.wagons import Wagon, WagonModel
from fleet.models.wheels import WheelMeasurement

__all__ = [
    "Acknowledgement",
    "ActionStatus",
    "AnyOf",
    "Attachment",
    "CauseGroup",
    "Claim",
    "ClaimStatus",
    "Component",
    "CorrectiveAction",
    "DataVersion",
    "FailureCard",
    "FaultClass",
    "FaultCode",
    "FilePart",
    "GroupMember",
    "IdlePeriod",
    "Modification",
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
