"""The kinds of record, one to a file. `fleet.declaration` says what a kind can declare."""

from fleet.declaration import Field, Kind, named_fields
from fleet.kinds.acknowledgements import ACKNOWLEDGEMENTS as ACKNOWLEDGEMENTS
from fleet.kinds.actions import ACTIONS as ACTIONS
from fleet.kinds.attachments import ATTACHMENTS as ATTACHMENTS
from fleet.kinds.cards import CARDS as CARDS
from fleet.kinds.claims import CLAIMS as CLAIMS
from fleet.kinds.components import COMPONENTS as COMPONENTS
from fleet.kinds.fault_codes import FAULT_CODES as FAULT_CODES
from fleet.kinds.groups import GROUPS as GROUPS
from fleet.kinds.idle import IDLE as IDLE
from fleet.kinds.modifications import MODIFICATIONS as MODIFICATIONS
from fleet.kinds.prices import PRICES as PRICES
from fleet.kinds.readings import READINGS as READINGS
from fleet.kinds.repairs import REPAIRS as REPAIRS
from fleet.kinds.wagon_models import MODELS as MODELS
from fleet.kinds.wagons import WAGONS as WAGONS
from fleet.kinds.wheels import WHEELS as WHEELS
from fleet.models.runs import RunRecord

__all__ = ["KINDS", "RUN_RECORDS", "WAGON_RECORDS", "Field", "Kind", "kind_of", "named_fields"]

# In the order in which they can be stored: each refers only to those before it.
KINDS: tuple[Kind, ...] = (
    MODELS,
    COMPONENTS,
    FAULT_CODES,
    PRICES,
    WAGONS,
    READINGS,
    REPAIRS,
    IDLE,
    CARDS,
    CLAIMS,
    ACTIONS,
    MODIFICATIONS,
    ATTACHMENTS,
    WHEELS,
    GROUPS,
    ACKNOWLEDGEMENTS,
)
WAGON_RECORDS = tuple(kind for kind in KINDS if kind.has_wagon and kind.dated_by)  # what happened to a wagon
RUN_RECORDS = tuple(kind for kind in KINDS if issubclass(kind.model, RunRecord))

kind_of = Kind.of
