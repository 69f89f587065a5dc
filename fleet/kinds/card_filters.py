"""The filters of the list of cards. A class, cause group or component is the card's own, else its fault code's."""

from collections.abc import Callable, Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Q
from django.db.models.lookups import Exact
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from fleet import alerts, membership
from fleet.declaration import Filter
from fleet.kinds.components import COMPONENTS
from fleet.models import CauseGroup, Component, FaultClass
from fleet.models.cards import effective_cause_group, effective_component, effective_fault_class

COUNTED = Q(excluded_reason="")
STATES: dict[str, tuple[Any, Callable[[], Q]]] = {
    "in_repair": (_("still in repair"), lambda: COUNTED & Q(in_repair=True)),
    "closed": (_("back in service"), lambda: COUNTED & Q(in_repair=False)),
    "critical": (_("critical cards"), alerts.is_critical),
    "unacknowledged": (_("critical, not acknowledged"), lambda: alerts.is_critical() & alerts.is_unacknowledged()),
    "counted": (_("all but the excluded"), lambda: COUNTED),
    "excluded": (_("excluded by an engineer"), lambda: ~COUNTED),
}


def code_filter(prefix: str = "") -> Filter:
    return Filter(_("Fault code"), lambda text: membership.bearing_code(membership.one_code(text), prefix))


def _one_of(label: Any, words: Mapping[str, Any], condition: Callable[[str], Q]) -> Filter:
    def checked(text: str) -> Q:
        if text not in words:
            raise ValidationError(gettext("Choose one of: %(names)s.") % {"names": ", ".join(words)})
        return condition(text)

    return Filter(label, checked, words.items)


def state_filter(states: Mapping[str, tuple[Any, Callable[[], Q]]]) -> Filter:
    return _one_of(_("State"), {name: words for name, (words, _q) in states.items()}, lambda name: states[name][1]())


def _components() -> list[tuple[str, str]]:
    return sorted(((each.name, str(each)) for each in Component.objects.all()), key=lambda each: each[1])


CARD_FILTERS = {
    "fault_code": code_filter(),
    "component": Filter(
        _("Component"), lambda text: Q(Exact(effective_component(), COMPONENTS.find(text).id)), _components
    ),
    "fault_class": _one_of(
        _("Fault class"), dict(FaultClass.choices), lambda text: Q(Exact(effective_fault_class(), text))
    ),
    "cause_group": _one_of(
        _("Cause group"), dict(CauseGroup.choices), lambda text: Q(Exact(effective_cause_group(), text))
    ),
    "state": state_filter(STATES),
}
