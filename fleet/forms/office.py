from datetime import date

from django import forms
from django.utils.translation import gettext_lazy as _

from fleet import clock
from fleet.forms.fields import DayField
from fleet.models import Office


class OfficeForm(forms.ModelForm[Office]):
    records_start = DayField(
        label=_("Records start"), help_text=Office._meta.get_field("records_start").help_text, required=False
    )

    class Meta:
        model = Office
        fields = ["records_start", "currency", "check_numbers"]

    def clean_records_start(self) -> date | None:
        day: date | None = self.cleaned_data["records_start"]
        if day and day > clock.today():
            raise forms.ValidationError(_("%(date)s is in the future.") % {"date": clock.day_text(day)})
        return day
