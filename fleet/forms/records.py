"""The form of any kind of record, made from the kind's columns and sections."""

import secrets
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.text import capfirst

from fleet.batch import Batch
from fleet.declaration import Field, Kind, Section
from fleet.doubts.records import doubts_about
from fleet.forms.fields import NamedField, TextField, WrittenField
from fleet.journal.models import Change
from fleet.models import Office
from fleet.notation.values import NUMERIC
from fleet.storing.records import request_key_of, save_record
from fleet.storing.versions import StaleRecordError, as_it_was, version_of
from fleet.waiting import NotSavedError


@dataclass(frozen=True)
class Fold:
    """Sections that are shown together: folded away under `title`, or in view if it is blank."""

    title: str
    is_open: bool
    sections: list[tuple[str, list[forms.BoundField]]]


class DoubtError(Exception):
    """A valid record may be a slip, and the user has not confirmed it."""


class RecordForm(forms.Form):
    def __init__(self, kind: Kind, record: Any, user: Any, data: Any = None, initial: Any = None) -> None:
        self.kind, self.record, self.user = kind, record, user
        stored = {column: kind.given_value(record, column) for column in kind.columns} if record.pk else {}
        super().__init__(data, initial=stored or initial, label_suffix="")
        self.sections = self._sections(data or ({} if record.pk else initial) or {})
        self.fields = {column: _form_field(kind, column) for section in self.sections for column in section.columns}
        self._focus(next(iter(self.fields)))
        self.version = self.data.get("version") or version_of(record)  # of the record as the page showed it
        self.page_key = secrets.token_urlsafe()
        self.is_stale = False
        self.doubts: list[str] = []
        self.obstacle: NotSavedError | None = None  # what kept a valid record from being stored

    def folds(self) -> list[Fold]:
        folds = []
        for title, group in groupby(self.sections, key=lambda section: str(section.fold)):
            sections = list(group)
            shown = [(str(each.title), [self[column] for column in each.columns]) for each in sections]
            is_used = any(field.value() or field.errors for _title, fields in shown for field in fields)
            folds.append(Fold(title, is_used or any(each.is_open for each in sections), shown))
        return folds

    def save(self) -> bool:
        """Store the record if it is valid; if not, the form holds the faults and what was typed."""
        if self.is_valid():
            known = doubts_about(Batch.of(self.kind, self.record, {})) if self.record.pk else []
            author, ask = self.user.get_username(), partial(self._ask_about_doubts, known)
            try:
                save_record(self.record, self.values(), author, self.version, self._request_key(), ask)
            except DoubtError:
                self._focus("")  # the confirmation takes it
                return False
            except StaleRecordError:
                self.is_stale = True
            except NotSavedError as error:
                self.obstacle = error
                self.add_error(None, str(error))
            except ValidationError as error:
                for column, messages in error.message_dict.items():
                    self.add_error(column if column in self.fields else None, ValidationError(messages))
        if faulty := [column for column in self.fields if column in self.errors]:
            self._focus(faulty[0])
        return not (self.errors or self.is_stale)

    @property
    def doubts_key(self) -> str:
        """What the user sends back to confirm exactly these doubts."""
        return request_key_of(self.doubts)

    def _ask_about_doubts(self, known: list[str], record: Batch) -> None:
        """`known` are the doubts about the stored record, which an edit of something else does not raise again."""
        self.doubts = [doubt for doubt in doubts_about(record) if doubt not in known]
        if self.doubts and self.data.get("confirmed") != self.doubts_key:
            raise DoubtError

    def caught_up(self) -> tuple["RecordForm", list[Change]]:
        """For a stale form, return one that has the stored record with this user's edits, and what others changed."""
        earlier, since = as_it_was(self.record, self.version) or (None, [])
        edited = type(self)(self.kind, earlier, self.user, self.data).changed_data if earlier else self.fields
        now = type(self)(self.kind, self.record, self.user)
        shown = {column: self[column].value() if column in edited else now[column].value() for column in self.fields}
        data = {column: value if isinstance(value, bool) else str(value or "") for column, value in shown.items()}
        return type(self)(self.kind, self.record, self.user, data), since

    def values(self) -> dict[str, Any]:
        if self.record.pk:
            return {column: self.cleaned_data[column] for column in self.changed_data}
        values = {column: self.cleaned_data[column] for column in self.fields}
        defaults = self.kind.form_defaults(self.user.get_username())
        return values | {column: value for column, value in defaults.items() if not values.get(column)}

    def _sections(self, typed: Any) -> list[Section]:
        """Return the kind's sections with every column, less those that this user may not change."""
        *sections, last = declared = self.kind.sections(self.record, typed)
        placed = {column for section in declared for column in section.columns}
        rest = [column for column in self.kind.form_columns if column not in placed]
        sections.append(replace(last, columns=[*last.columns, *rest]))
        barred = {column for column, guard in self.kind.guards.items() if not self.user.has_perm(guard.permission)}
        return [replace(each, columns=[name for name in each.columns if name not in barred]) for each in sections]

    def _request_key(self) -> str:
        page_key = self.data.get("page_key")
        return request_key_of(page_key, [self[column].data for column in sorted(self.fields)]) if page_key else ""

    def _focus(self, focused: str) -> None:
        for column, field in self.fields.items():
            field.widget.attrs["autofocus"] = column == focused


def label_of(field: Field) -> str:
    currency = Office.current().currency if isinstance(field, models.DecimalField) else ""
    return str(capfirst(f"{field.verbose_name}, {currency}" if currency else field.verbose_name))


def _form_field(kind: Kind, column: str) -> forms.Field:
    field = kind.fields[column]
    options: dict[str, Any] = {
        "label": kind.labels.get(column) or label_of(field),
        "help_text": kind.hints.get(column) or field.help_text,
        "required": column in kind.always_required,
    }
    if field.related_model:
        related = Kind.of(field.related_model)
        if related.offered_in_lists:
            names = sorted(map(related.typed_name, related.model.objects.all()))
            options["widget"] = forms.Select(choices=[("", "—"), *((name, name) for name in names)])
        return NamedField(related.model, **options)
    if isinstance(field, (*NUMERIC, models.DateField)):
        return WrittenField(field, **options)
    if field.choices:
        return forms.ChoiceField(choices=[("", "—"), *field.flatchoices], **options)
    if isinstance(field, models.BooleanField):
        return forms.BooleanField(**options)
    return TextField(field, **options)
