"""The form of any kind of record, made from the kind's columns."""

import secrets
from collections.abc import Iterable
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from fleet.forms.fields import LinesField, NamedField, WrittenField
from fleet.history.models import Change
from fleet.kinds import FAULT_CODES, Field, Kind
from fleet.models import Office, Wagon
from fleet.notation.values import NUMERIC
from fleet.storing.records import request_key_of, save_record
from fleet.storing.versions import StaleRecordError, as_it_was, version_of

# For fields that are easily filled in the wrong unit or sense.
HINTS = {
    "run_km": _("Since the wagon was built."),
    "cause_group": _("If blank, that of the fault code, or else ordinary."),
    "required_flow_per_km": _("2 failures per 100,000 km is 0.00002."),
    "required_k_g": _("Availability, such as 0.98."),
    "required_k_tv": _("Technical utilisation, such as 0.95."),
    "required_gamma_life_km": _("The run that γ percent of wagons must pass without a failure."),
    "required_gamma": _("If blank, 90."),
}


class RecordForm(forms.Form):
    def __init__(self, kind: Kind, record: Any, user: Any, data: Any = None, initial: Any = None) -> None:
        self.kind, self.record, self.user = kind, record, user
        stored = {column: getattr(record, kind.fields[column].name) for column in kind.columns} if record.pk else {}
        super().__init__(data, initial=stored or initial, label_suffix="")
        self.fields = {column: _form_field(kind.fields[column], column in kind.required) for column in self.columns()}
        self._focus(next(iter(self.fields)))
        self.version = self.data.get("version") or version_of(record)  # of the record as the page showed it
        self.page_key = secrets.token_urlsafe()
        self.is_stale = False

    def columns(self) -> Iterable[str]:
        return self.kind.columns

    def save(self) -> bool:
        """Store the record if it is valid; if not, the form holds the faults and what was typed."""
        if self.is_valid():
            try:
                save_record(self.record, self.values(), self.user.get_username(), self.version, self._request_key())
            except StaleRecordError:
                self.is_stale = True
            except ValidationError as error:
                self.add_error(None, error)
        if faulty := [column for column in self.fields if column in self.errors]:
            self._focus(faulty[0])
        return not (self.errors or self.is_stale)

    def caught_up(self) -> tuple["RecordForm", list[Change]]:
        """For a stale form: one that has the record as it now is, with this user's own edits; and what others did."""
        earlier, since = as_it_was(self.record, self.version) or (None, [])
        edited = type(self)(self.kind, earlier, self.user, self.data).changed_data if earlier else self.fields
        now = type(self)(self.kind, self.record, self.user)
        shown = {column: self[column].value() if column in edited else now[column].value() for column in self.fields}
        data = {column: value if isinstance(value, bool) else str(value or "") for column, value in shown.items()}
        return type(self)(self.kind, self.record, self.user, data), since

    def values(self) -> dict[str, Any]:
        return {column: self.cleaned_data[column] for column in (self.changed_data if self.record.pk else self.fields)}

    def _request_key(self) -> str:
        page_key = self.data.get("page_key")
        return request_key_of(page_key, [self[column].data for column in self.fields]) if page_key else ""

    def _focus(self, focused: str) -> None:
        for column, field in self.fields.items():
            field.widget.attrs["autofocus"] = column == focused


def label_of(field: Field) -> str:
    currency = Office.current().currency if isinstance(field, models.DecimalField) else ""
    return str(capfirst(f"{field.verbose_name}, {currency}" if currency else field.verbose_name))


def _form_field(field: Field, required: bool) -> forms.Field:
    options: dict[str, Any] = {
        "label": label_of(field),
        "help_text": field.help_text or HINTS.get(field.name, ""),
        "required": required,
    }
    if field is FAULT_CODES.fields["cause_group"]:
        options["help_text"] = _("Of the cards that bear this code and name no group of their own.")
    related: Any = field.related_model
    if related is Wagon:
        return NamedField(related, **options)
    if related:
        choices = [("", "—"), *((name, name) for name in sorted(map(str, related.objects.all())))]
        return NamedField(related, widget=forms.Select(choices=choices), **options)
    if isinstance(field, (*NUMERIC, models.DateField)):
        return WrittenField(field, **options)
    if field.choices:
        return forms.ChoiceField(choices=[("", "—"), *field.flatchoices], **options)
    if isinstance(field, models.BooleanField):
        return forms.BooleanField(**options)
    long = (field.max_length or 0) > 1000
    return (LinesField if long else forms.CharField)(max_length=field.max_length, **options)
