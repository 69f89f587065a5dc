"""Idle periods: a sound wagon stands unused."""

from typing import Any

from fleet import clock
from fleet.declaration import Kind, TimelineEvent, Titles, event_title
from fleet.kinds.phrases import stop_phrases
from fleet.models import IdlePeriod
from fleet.rules import dates


class IdlePeriods(Kind):
    name = "idle"
    route = "idle-periods"
    model = IdlePeriod
    columns = ("number", "started_at", "finished_at", "reason")
    key = ("wagon", "started_at")
    dated_by = "started_at"
    listed = ("started_at", "finished_at", "number", "reason")
    rules = (dates.stops_end_after_start,)
    least_role = "clerk"
    tab_order = 40

    titles = Titles({"standstill"}, rank=4)
    needs_telling_column = True
    phrases = {
        **stop_phrases("standstill wagon", notices=False),
        "reason": ["cause / standstill", "~description|kind standstill"],
    }

    def event(self, record: Any) -> TimelineEvent:
        return stop_event("idle", event_title(self.noun, record.reason), record)


def stop_event(sort: str, title: str, stop: Any) -> TimelineEvent:
    start, finish = stop.started_at, stop.finished_at
    return TimelineEvent(sort, title, start, finish, finish and clock.hours_between(start, finish), finish is None)


IDLE = IdlePeriods()
