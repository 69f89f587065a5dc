"""Acknowledged alerts. Deleting one raises its alert again."""

from typing import Any

from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from fleet import alerts, clock
from fleet.declaration import Kind, Section
from fleet.models import Acknowledgement, FailureCard, WagonModel


class Acknowledgements(Kind):
    name = "acknowledgements"
    route = "acknowledgements"
    model = Acknowledgement
    columns = ("alert", "subject", "comment", "acknowledged_by", "acknowledged_on")
    key = ("alert",)
    names_ignore_case = False
    listed = ("subject", "comment", "acknowledged_by", "acknowledged_on")
    tab_order = 80
    entered_in_series = False
    form_template = "fleet/acknowledgement_form.html"
    hints = {"comment": _("What was found or done. The alert then leaves the front page, and stays on record.")}

    @property
    def ordering(self) -> tuple[str, ...]:
        return ("-id",)

    def shown_text(self, record: Any, column: str) -> str:
        return str(record) if column == "subject" else super().shown_text(record, column)

    def sections(self, record: Any, typed: Any) -> list[Section]:
        return [Section(("comment",)), Section(("subject",))]

    def form_defaults(self, author: str) -> dict[str, Any]:
        return {"acknowledged_by": author, "acknowledged_on": clock.today()}

    def of_demo(self) -> Q:
        found = Q(alert__in=FailureCard.objects.filter(wagon__model__simulated=True).values(key=alerts.CARD_KEY))
        for name in WagonModel.objects.filter(simulated=True).values_list("name", flat=True):
            found |= Q(alert__startswith=alerts.rise_prefix(name))
        return found


ACKNOWLEDGEMENTS = Acknowledgements()
