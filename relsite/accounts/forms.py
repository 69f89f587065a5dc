from django import forms
from django.contrib.auth.forms import BaseUserCreationForm
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext_lazy as _

from relsite.accounts import first_administrator
from relsite.accounts.models import User


class FirstAdministratorForm(BaseUserCreationForm[User]):
    code = forms.CharField(
        label=_("Set-up code"), help_text=_("It ends the link that Relsite printed where it was started.")
    )

    field_order = ["code", "username"]

    class Meta:
        model = User
        fields = ["username"]

    def clean_code(self) -> str:
        code: str = self.cleaned_data["code"]
        if not constant_time_compare(code, first_administrator.code()):
            raise forms.ValidationError(_("This is not the code that Relsite printed."))
        return code
