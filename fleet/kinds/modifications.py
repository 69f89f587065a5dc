"""Modifications: the day on which a wagon got a corrective action."""

from typing import Any

from django.db.models import Q

from fleet import clock
from fleet.declaration import Kind, TimelineEvent, event_title
from fleet.models import Modification


class Modifications(Kind):
    name = "modifications"
    route = "modifications"
    model = Modification
    columns = ("number", "action", "done_on")
    key = ("wagon", "action")
    dated_by = "done_on"
    telling_columns = frozenset({"action"})
    listed = ("done_on", "number", "action")
    filtered_by = ("action",)
    tab_order = 57

    def event(self, record: Any) -> TimelineEvent:
        return TimelineEvent(self.name, event_title(self.noun, record.action), clock.instant_of(record.done_on))

    def carried_over(self, record: Any) -> dict[str, str]:
        return super().carried_over(record) | {"action": record.action.name}

    def of_demo(self) -> Q:
        return Q(wagon__model__simulated=True) | Q(action__simulated=True)


MODIFICATIONS = Modifications()
