"""Members of the office's own groups of wagons."""

from collections.abc import Iterator
from datetime import date

from django.db.models import Q

from fleet import membership
from fleet.batch import Batch, Fault
from fleet.declaration import Kind
from fleet.models import GroupMember
from fleet.rules import dates


def leaves_after_joining(batch: Batch) -> Iterator[Fault]:
    return dates.in_order(batch, "joined_on", "left_on")


class GroupMembers(Kind):
    name = "groups"
    route = "group-members"
    model = GroupMember
    columns = ("number", "group", "joined_on", "left_on")
    key = ("wagon", "group", "joined_on")
    rules = (leaves_after_joining,)
    tab_order = 50
    phrases = {
        "group": ["group / wagon name"],
        "joined_on": ["start / date group"],
        "left_on": ["end / date group"],
    }

    def in_group(self, name: str, first: date | None, last: date | None) -> Q:
        """The list of a group shows its own spells, and not those of its wagons in other groups."""
        return Q(group__in=membership.groups().spellings(name))


GROUPS = GroupMembers()
