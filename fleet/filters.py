"""Narrowing a list of records, the same way on pages and over the API."""

import re
from datetime import date
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.http import Http404
from django.utils.translation import gettext_lazy as _

from fleet import clock, kinds, names
from fleet.forms.fields import DayField
from fleet.models import WagonModel


class ListFilter(forms.Form):
    """Has the fields that make sense for its kind. For wagons, `from` and `to` pick those in service then."""

    def __init__(self, kind: kinds.Kind, data: Any = None) -> None:
        super().__init__(data)
        self.kind = kind
        self.fields["search"] = forms.CharField(label=_("Search"), required=False, max_length=200)
        if kind.dated_by or kind in (kinds.MODELS, kinds.WAGONS):
            self.fields["model"] = forms.CharField(label=_("Model"), required=False)
        if kind.dated_by or kind is kinds.WAGONS:
            self.fields["number"] = forms.CharField(label=_("Wagon number"), required=False)
            since = _("In service from") if kind is kinds.WAGONS else _("From")
            self.fields["from"] = DayField(label=since, required=False)
            self.fields["to"] = DayField(label=_("To"), required=False)

    def by_number_alone(self) -> "ListFilter":
        self.fields = {name: field for name, field in self.fields.items() if name == "number"}
        return self

    def clean_to(self) -> date | None:
        first: date | None = self.cleaned_data.get("from")
        last: date | None = self.cleaned_data["to"]
        if first and last and last < first:
            raise ValidationError(_("The period cannot end before it starts."))
        return last

    def records(self) -> QuerySet[Any]:
        wanted, records = self.cleaned_data, self.kind.records()
        wagon = "wagon__" if self.kind.dated_by else ""
        if wanted.get("search"):
            records = records.filter(self._matching(wanted["search"]))
        if wanted.get("model"):
            model = named_model(wanted["model"])
            records = records.filter(**{"id" if self.kind is kinds.MODELS else f"{wagon}model": model.id})
        if wanted.get("number"):
            records = records.filter(**{f"{wagon}number": names.wagon_number(wanted["number"])})
        first, last = wanted.get("from"), wanted.get("to")
        if self.kind is kinds.WAGONS:
            records = records.exclude(retired_on__lt=first) if first else records
            return records.exclude(built_on__gt=last) if last else records
        start, end = first, last
        if self.kind is not kinds.READINGS:
            start, end = first and clock.start_of(first), last and clock.last_moment_of(last)
        bounds = {f"{self.kind.dated_by}__gte": start, f"{self.kind.dated_by}__lte": end}
        return records.filter(**{lookup: bound for lookup, bound in bounds.items() if bound})

    def _matching(self, text: str) -> Q:
        found = Q()
        for field in self.kind.searched:
            found |= _holding(self.kind.model, field, names.wagon_number(text) if field.endswith("number") else text)
        return found


def _holding(model: Any, path: str, text: str) -> Q:
    """A related table is searched once, on its own, and not again for each record that refers to it."""
    name, _dunder, rest = path.partition("__")
    if rest:
        field = model._meta.get_field(name)
        related = field.related_model.objects.filter(_holding(field.related_model, rest, text))
        return Q(**{f"{field.local_related_fields[0].attname}__in": related.values(field.target_field.name)})
    if text.lower() == text.upper():
        return Q(**{f"{name}__contains": text})
    # The database may fold the case of Latin letters alone, so each letter is given in both of its cases.
    cases = ({each, *(other for other in (each.lower(), each.upper()) if len(other) == 1)} for each in text)
    pattern = "".join(f"[{''.join(sorted(each))}]" if len(each) > 1 else re.escape(*each) for each in cases)
    return Q(**{f"{name}__regex": pattern})


def named_model(name: str) -> WagonModel:
    try:
        return names.find_model(name)
    except ValidationError as error:
        raise Http404(error.messages[0]) from error
