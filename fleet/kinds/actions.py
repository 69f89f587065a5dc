"""Corrective actions. The wagons that got one are its modifications."""

from collections.abc import Mapping
from typing import Any

from django.db.models import Count, Max, Min, Q
from django.utils.translation import gettext_lazy as _

from fleet.batch import Batch, Fault
from fleet.declaration import Kind, Section
from fleet.models import ActionStatus, CorrectiveAction


class Actions(Kind):
    name = "actions"
    route = "corrective-actions"
    model = CorrectiveAction
    columns = ("name", "fault_codes", "component", "problem", "remedy", "responsible", "due_on", "status")
    key = ("name",)
    read_only = ("simulated",)
    telling_columns = frozenset({"fault_codes", "problem", "remedy", "responsible", "due_on"})

    listed = ("name", "fault_codes", "component", "responsible", "due_on", "status")
    filtered_by = ("status",)
    tab_order = 56
    form_template = "claims/action_form.html"
    hints = {
        "fault_codes": _("Separated by commas, such as 102, 107."),
        "component": _("Used if no fault code is given. With neither, all failures count."),
    }

    def sections(self, record: Any, typed: Mapping[str, Any]) -> list[Section]:
        return [
            Section(("name", "responsible", "due_on", "status")),
            Section(("problem", "remedy")),
            Section(("fault_codes", "component")),
        ]

    def form_context(self, record: Any) -> dict[str, Any]:
        if not record.pk:
            return {}
        treated = record.modifications.aggregate(count=Count("id"), first=Min("done_on"), last=Max("done_on"))
        models = record.modifications.values_list("wagon__model__name", flat=True).distinct()[:2]
        return {"treated": treated, "only_model": models[0] if len(models) == 1 else None}

    def complete(self, batch: Batch) -> list[Fault]:
        """A form's blank status is the first. A file's blank, which is None, keeps the stored one."""
        if "status" in batch.columns:
            batch.columns["status"] = [ActionStatus.PLANNED if each == "" else each for each in batch["status"]]
        return []

    def of_demo(self) -> Q:
        return Q(simulated=True)


ACTIONS = Actions()
