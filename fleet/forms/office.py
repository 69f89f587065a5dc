from datetime import date
from decimal import Decimal

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from fleet import clock
from fleet.forms.fields import DayField, WrittenField
from fleet.models import Office

DAY_COST = Office._meta.get_field("downtime_day_cost")


class OfficeForm(forms.ModelForm[Office]):
    records_start = DayField(
        label=_("Records start"), help_text=Office._meta.get_field("records_start").help_text, required=False
    )
    downtime_day_cost = WrittenField(
        DAY_COST, label=capfirst(DAY_COST.verbose_name), help_text=DAY_COST.help_text, required=False
    )

    class Meta:
        model = Office
        fields = ["records_start", "currency", "downtime_day_cost", "check_numbers"]

    def clean_downtime_day_cost(self) -> Decimal:
        return self.cleaned_data["downtime_day_cost"] or Decimal(0)

    def clean_records_start(self) -> date | None:
        day: date | None = self.cleaned_data["records_start"]
        if day and day > clock.today():
            raise forms.ValidationError(_("%(date)s is in the future.") % {"date": clock.day_text(day)})
        return day
