"""The office's list of fault codes."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from fleet.declaration import Kind, Titles
from fleet.kinds.phrases import CAUSE_GROUP, COMPONENT, FAULT_CLASS
from fleet.models import FailureCard, FaultCode
from fleet.notation.numbers import number_text


class FaultCodes(Kind):
    name = "fault-codes"
    route = "fault-codes"
    model = FaultCode
    columns = ("code", "name", "name_uk", "component", "cause_group", "no_failure", "fault_class", "critical")
    key = ("code",)
    names_ignore_case = False
    listed = ("code", "name", "name_uk", "component", "fault_class", "cause_group", "no_failure", "critical")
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

    def deletion_warning(self, record: Any) -> str | None:
        if not (count := FailureCard.objects.filter(fault_code=record.code).count()):
            return None
        message = _(
            "Cards that bear this code: %(count)s. They keep the code, but lose the component, class and cause group "
            "that it gives them, and all count as failures. Figures may change."
        )
        return message % {"count": number_text(count)}


FAULT_CODES = FaultCodes()
