from typing import Any

from django import forms
from django.contrib.auth import password_validation
from django.contrib.auth.forms import BaseUserCreationForm
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext_lazy as _

from relsite.accounts import first_administrator
from relsite.accounts.models import Token, User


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


class UserForm(forms.ModelForm[User]):
    new_password = forms.CharField(
        label=_("New password"),
        required=False,
        strip=False,
        widget=forms.PasswordInput(attrs={"autocomplete": "new-password"}),
    )

    field_order = ["username", "role", "new_password"]

    class Meta:
        model = User
        fields = ["username", "role", "is_active"]
        help_texts = {"is_active": _("Clear it when someone leaves: their password and tokens stop working.")}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if self.instance.pk:
            self.fields["username"].disabled = True  # the records' history names its authors
            self.fields["new_password"].help_text = _("Leave it blank to keep the present one.")
        else:
            self.fields["username"].widget.attrs["autofocus"] = not self.is_bound
            self.fields["new_password"].help_text = _("Leave it blank for a program, which uses only tokens.")

    def clean_username(self) -> str:
        name = User.normalize_username(self.cleaned_data["username"])
        if not self.instance.pk and name.casefold() in {each.username.casefold() for each in User.objects.all()}:
            raise forms.ValidationError(_("There is a user of this name already."))
        return name

    def clean_new_password(self) -> str:
        password: str = self.cleaned_data["new_password"]
        if password:
            password_validation.validate_password(password, self.instance)
        return password

    def save(self, commit: bool = True) -> User:
        if self.cleaned_data["new_password"] or not self.instance.pk:
            self.instance.set_password(self.cleaned_data["new_password"] or None)
        return super().save(commit)


class TokenForm(forms.ModelForm[Token]):
    user = forms.ModelChoiceField(
        User.objects.filter(is_active=True).order_by("username"), label=_("User"), empty_label="—"
    )

    class Meta:
        model = Token
        fields = ["user", "purpose"]
