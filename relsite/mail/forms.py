from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from relsite.mail.models import Frequency, MailServer, Subscription


class MailServerForm(forms.ModelForm[MailServer]):
    class Meta:
        model = MailServer
        fields = ("host", "port", "security", "username", "password", "sender", "digest_hour", "site_address")
        widgets = {"password": forms.PasswordInput({"autocomplete": "new-password"})}
        help_texts = {"password": _("Leave it blank to keep the present one. Backups hold it unencrypted.")}

    def clean(self) -> dict[str, Any]:
        super().clean()
        given = self.cleaned_data
        if given.get("host") and given.get("sender") == "":
            self.add_error("sender", self.fields["sender"].error_messages["required"])
        if not given.get("username") or not given.get("host"):
            given["password"] = ""
        elif given.get("password") == "":
            if self.instance.password and not {"host", "port", "security", "username"}.intersection(self.changed_data):
                given["password"] = self.instance.password
            else:  # the stored one must not go to another server
                self.add_error("password", _("Enter the password for this server and user."))
        return given


class SubscriptionForm(forms.ModelForm[Subscription]):
    language = forms.ChoiceField(label=_("Language of the messages"), choices=settings.LANGUAGES)

    class Meta:
        model = Subscription
        fields = ("address", "language", "digest", "critical")

    def clean(self) -> dict[str, Any]:
        super().clean()
        given = self.cleaned_data
        if given.get("address") == "" and (given.get("critical") or given.get("digest") != Frequency.NEVER):
            self.add_error("address", self.fields["address"].error_messages["required"])
        return given
