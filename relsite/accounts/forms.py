import secrets
from typing import Any

from django import forms
from django.contrib.auth import forms as auth_forms
from django.contrib.auth import password_validation
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext_lazy as _

from relsite.accounts import first_administrator
from relsite.accounts.models import Token, User, with_plain_apostrophes


class FirstAdministratorForm(auth_forms.BaseUserCreationForm[User]):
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


class LoginForm(auth_forms.AuthenticationForm):
    def clean_username(self) -> str:
        """Return the stored spelling of the name, whichever apostrophe was typed."""
        typed: str = self.cleaned_data["username"]
        names = list(User.objects.values_list("username", flat=True))
        alike = (name for name in names if with_plain_apostrophes(name) == with_plain_apostrophes(typed))
        return typed if typed in names else next(alike, typed)


def offer_to_revoke_tokens(form: forms.BaseForm, user: User) -> None:
    if count := user.tokens.count():
        form.fields["revoke_tokens"] = forms.BooleanField(
            label=_("Revoke the API tokens (%(count)s)") % {"count": count},
            required=False,
            help_text=_("Tokens keep working after a new password is set. Revoke them if the account was misused."),
        )


class PasswordChangeForm(auth_forms.PasswordChangeForm):
    user: User

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        offer_to_revoke_tokens(self, self.user)

    def save(self, commit: bool = True) -> Any:
        if self.cleaned_data.get("revoke_tokens"):
            self.user.tokens.all().delete()
        return super().save(commit)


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
            offer_to_revoke_tokens(self, self.instance)
        else:
            self.fields["username"].widget.attrs["autofocus"] = not self.is_bound
            self.fields["new_password"].help_text = _("Leave it blank for a program, which uses only tokens.")

    def clean_username(self) -> str:
        name = User.normalize_username(self.cleaned_data["username"])
        taken = {with_plain_apostrophes(each.username).casefold() for each in User.objects.all()}
        if not self.instance.pk and with_plain_apostrophes(name).casefold() in taken:
            raise forms.ValidationError(_("There is a user of this name already."))
        return name

    def clean_new_password(self) -> str:
        password: str = self.cleaned_data["new_password"]
        if password:
            password_validation.validate_password(password, User(username=self.cleaned_data.get("username", "")))
        return password

    def save(self, commit: bool = True) -> User:
        if self.cleaned_data["new_password"] or not self.instance.pk:
            self.instance.set_password(self.cleaned_data["new_password"] or None)
        if self.cleaned_data.get("revoke_tokens"):
            self.instance.tokens.all().delete()
        if self.instance.pk and "is_active" in self.changed_data:
            self.instance.end_sessions()  # or switching the user back on would revive them
        return super().save(commit)


class TokenForm(forms.ModelForm[Token]):
    user = forms.ModelChoiceField(
        User.objects.filter(is_active=True).order_by("username"), label=_("User"), empty_label="—"
    )
    # It tells a reloaded page, which sends the same form again, from a request for another token.
    submission = forms.CharField(
        widget=forms.HiddenInput, required=False, max_length=32, initial=lambda: secrets.token_hex(8)
    )

    class Meta:
        model = Token
        fields = ["user", "purpose"]
