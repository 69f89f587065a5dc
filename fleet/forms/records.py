"""The form of any kind of record, made from the kind's columns."""

import hashlib
from collections.abc import Iterable
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from fleet.forms.fields import NamedField, WrittenField
from fleet.kinds import Field, Kind
from fleet.models import Wagon
from fleet.notation.values import NUMERIC
from fleet.storing.records import save_record


class RecordForm(forms.Form):
    def __init__(self, kind: Kind, record: Any, user: Any, data: Any = None, initial: Any = None) -> None:
        self.kind, self.record, self.user = kind, record, user
        stored = {column: getattr(record, kind.fields[column].name) for column in kind.columns} if record.pk else {}
        super().__init__(data, initial=stored or initial, label_suffix="")
        self.fields = {column: _form_field(kind.fields[column], column in kind.required) for column in self.columns()}
        self._focus(next(iter(self.fields)))
        self._stored_version = hashlib.sha256(repr(stored).encode()).hexdigest()
        self.version = self.data.get("version", self._stored_version)  # of the record as the page showed it

    def columns(self) -> Iterable[str]:
        return self.kind.columns

    def save(self) -> bool:
        """Store the record if it is valid; if not, the form holds the faults and what was typed."""
        if self.version != self._stored_version:
            self.add_error(None, _("This record has changed since you opened it, so nothing was saved. Open it anew."))
        if self.is_valid():
            try:
                save_record(self.record, self.values())
            except ValidationError as error:
                self.add_error(None, error)
        if faulty := [column for column in self.fields if column in self.errors]:
            self._focus(faulty[0])
        return not self.errors

    def values(self) -> dict[str, Any]:
        return {column: self.cleaned_data[column] for column in (self.changed_data if self.record.pk else self.fields)}

    def _focus(self, focused: str) -> None:
        for column, field in self.fields.items():
            field.widget.attrs["autofocus"] = column == focused


def _form_field(field: Field, required: bool) -> forms.Field:
    options: dict[str, Any] = {
        "label": capfirst(field.verbose_name),
        "help_text": field.help_text,
        "required": required,
    }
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
    return forms.CharField(max_length=field.max_length, widget=forms.Textarea({"rows": 2}) if long else None, **options)
