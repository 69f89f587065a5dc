"""The office's list of fault codes."""

from django.utils.translation import gettext_lazy as _

from fleet.declaration import Kind, Titles
from fleet.kinds.phrases import CAUSE_GROUP, COMPONENT, FAULT_CLASS
from fleet.models import FaultCode


class FaultCodes(Kind):
    name = "fault-codes"
    route = "fault-codes"
    model = FaultCode
    columns = ("code", "name", "name_uk", "component", "cause_group", "no_failure", "fault_class")
    key = ("code",)
    names_ignore_case = False
    listed = ("code", "name", "name_uk", "component", "fault_class", "cause_group", "no_failure")
    searched = ("code", "name", "name_uk")
    tab_order = 72
    tools = {"propose-components": _("Codes that the list lacks")}
    hints = {"cause_group": _("Of the cards that bear this code and name no group of their own.")}

    titles = Titles({"code"}, rank=1)
    phrases = {
        "code": ["code / fault"],
        "name_uk": ["ukrainian / name description fault"],
        "no_failure": ["not fault"],
        "name": ["name / fault english", "english", "~description|fault / kind"],
        "component": COMPONENT,
        "cause_group": CAUSE_GROUP,
        "fault_class": FAULT_CLASS,
    }


FAULT_CODES = FaultCodes()
