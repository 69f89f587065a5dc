"""The clerk's card form."""

from collections.abc import Iterable
from typing import Any

from django.forms import BoundField
from django.utils.translation import gettext_lazy as _

from fleet import clock
from fleet.forms.records import RecordForm

# What nearly every card has, in the order in which it is typed.
USUAL = ("number", "detected_at", "run_km", "fault_code", "component", "restoration_hours", "labour_hours", "cost")
CLASSING = ("cause_group", "card_no", "in_repair", "dependent", "repeat", "damage")
SECTIONS = {
    _("What happened"): ("symptoms", "conditions", "cause", "consequences"),
    _("Repair"): ("restored_at", "parts_replaced", "parts_count"),
    _("Classes"): ("onset", "origin", "persistence", "extent"),
    _("Last planned repair, if it is not on record"): ("last_repair_on", "last_repair_kind", "last_repair_enterprise"),
    _("Record"): ("filled_by", "filled_on", "excluded_reason"),
}


class CardForm(RecordForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["last_repair_on"].label = _("Date of the last repair")  # the column's own name takes two lines

    def columns(self) -> Iterable[str]:
        columns = [*USUAL, *CLASSING, *(column for section in SECTIONS.values() for column in section)]
        if not self.user.has_perm("fleet.exclude_failurecard"):
            columns.remove("excluded_reason")
        return columns

    def values(self) -> dict[str, Any]:
        values = super().values()
        if not self.record.pk:
            values["filled_by"] = values["filled_by"] or self.user.get_username()
            values["filled_on"] = values["filled_on"] or clock.today()
        return values

    def usual(self) -> list[BoundField]:
        return [self[column] for column in USUAL]

    def classing(self) -> list[BoundField]:
        return [self[column] for column in CLASSING]

    def sections(self) -> dict[Any, list[BoundField]]:
        return {title: [self[name] for name in names if name in self.fields] for title, names in SECTIONS.items()}

    def sections_are_open(self) -> bool:
        return bool(self.record.pk) or any(each.value() for fields in self.sections().values() for each in fields)
