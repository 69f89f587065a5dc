from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from fleet import clock
from fleet.forms.fields import DayField, TextField, WrittenField
from fleet.models import Office


def _number(name: str) -> WrittenField:
    field: Any = Office._meta.get_field(name)
    return WrittenField(field, label=capfirst(field.verbose_name), help_text=field.help_text, required=False)


class OfficeForm(forms.ModelForm[Office]):
    records_start = DayField(
        label=_("Records start"), help_text=Office._meta.get_field("records_start").help_text, required=False
    )
    downtime_day_cost = _number("downtime_day_cost")
    flange_limit_mm = _number("flange_limit_mm")
    rim_limit_mm = _number("rim_limit_mm")
    details = TextField(
        Office._meta.get_field("details"),
        label=_("Address and bank details"),
        help_text=Office._meta.get_field("details").help_text,
        required=False,
    )
    claim_days = _number("claim_days")
    answer_days = _number("answer_days")

    class Meta:
        model = Office
        fields = [
            "records_start",
            "currency",
            "downtime_day_cost",
            "flange_limit_mm",
            "rim_limit_mm",
            "critical_consequences",
            "check_numbers",
            "name",
            "details",
            "signatory",
            "claim_days",
            "answer_days",
        ]

    def clean_downtime_day_cost(self) -> Decimal:
        return self.cleaned_data["downtime_day_cost"] or Decimal(0)

    def clean_flange_limit_mm(self) -> float:
        return float(self.cleaned_data["flange_limit_mm"] or self.instance.flange_limit_mm)

    def clean_rim_limit_mm(self) -> float:
        return float(self.cleaned_data["rim_limit_mm"] or self.instance.rim_limit_mm)

    def clean_records_start(self) -> date | None:
        day: date | None = self.cleaned_data["records_start"]
        if day and day > clock.today():
            raise forms.ValidationError(_("%(date)s is in the future.") % {"date": clock.day_text(day)})
        return day

    def clean_claim_days(self) -> int:
        return self.cleaned_data["claim_days"] or self.instance.claim_days

    def clean_answer_days(self) -> int:
        return self.cleaned_data["answer_days"] or self.instance.answer_days
