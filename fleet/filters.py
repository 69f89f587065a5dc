"""Narrowing a list of records, the same way on pages and over the API."""

from datetime import date
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.http import Http404
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from fleet import kinds, membership, names
from fleet.declaration import Filter
from fleet.forms.fields import DayField
from fleet.models import FailureCard, WagonModel


class ListFilter(forms.Form):
    """The filters that make sense for one kind of record."""

    def __init__(self, kind: kinds.Kind, data: Any = None) -> None:
        super().__init__(data)
        self.kind = kind
        self.fields["search"] = forms.CharField(label=_("Search"), required=False, max_length=200)
        if kind.model_path:
            self.fields["model"] = forms.CharField(label=_("Model"), required=False)
        if kind.wagon_path:
            self.fields["number"] = forms.CharField(label=_("Wagon number"), required=False)
        self.fields |= {column: _exact_field(kind, column) for column in kind.filtered_by}
        if kind.has_period:
            self.fields["from"] = DayField(label=kind.period_label, required=False)
            self.fields["to"] = DayField(label=_("To"), required=False)
        self.further = (self._of_wagons() if kind.wagon_path else {}) | dict(kind.filters)
        for name, each in self.further.items():
            self.fields[name] = forms.CharField(label=each.label, required=False, max_length=200)
        self.conditions: list[Q] = []

    def _of_wagons(self) -> dict[str, Filter]:
        def in_group(name: str) -> Q:
            first, last = self.cleaned_data.get("from"), self.cleaned_data.get("to")
            return self.kind.in_group(membership.find_group(name), first, last)

        def made_by(name: str) -> Q:
            return Q(**{f"{self.kind.wagon_path}__in": membership.made_by(membership.find_maker(name)).values("id")})

        def had_code(text: str) -> Q:
            cards = FailureCard.objects.filter(membership.bearing_code(membership.one_code(text)), excluded_reason="")
            cards = kinds.CARDS.in_period(cards, self.cleaned_data.get("from"), self.cleaned_data.get("to"))
            return Q(**{f"{self.kind.wagon_path}__in": cards.values("wagon")})

        return {
            "group": Filter(_("Group"), in_group, lambda: membership.groups().choices),
            "maker": Filter(_("Maker"), made_by, lambda: membership.makers().choices),
            "fault_code": Filter(_("Wagons with fault code"), had_code),
        }

    @property
    def usual_fields(self) -> list[forms.BoundField]:
        """The fields that a page always shows, and the further ones that are in use."""
        return [each for each in self if each.name not in self.further or each.value()]

    @property
    def folded_fields(self) -> list[forms.BoundField]:
        return [each for each in self if each.name in self.further and not each.value()]

    def clean(self) -> None:
        for name, each in self.further.items():
            if text := self.cleaned_data.get(name):
                try:
                    self.conditions.append(each.condition(text))
                except ValidationError as error:
                    self.add_error(name, error)

    def without_further(self) -> "ListFilter":
        self.fields = {name: field for name, field in self.fields.items() if name not in self.further}
        return self

    def by_number_alone(self) -> "ListFilter":
        self.fields = {name: field for name, field in self.fields.items() if name == "number"}
        return self

    def without_search(self) -> "ListFilter":
        del self.fields["search"]
        return self

    def with_model_choices(self) -> "ListFilter":
        """Offer the models, and the values of further filters, in drop-down lists for a page."""
        for name, each in self.further.items():
            if each.choices and name in self.fields:
                self.fields[name].widget = forms.Select(choices=[("", _("all")), *each.choices()])
        if "model" in self.fields:
            models = WagonModel.objects.order_by("name").values_list("name", "name")
            self.fields["model"].widget = forms.Select(choices=[("", _("all")), *models])
        return self

    def clean_to(self) -> date | None:
        first: date | None = self.cleaned_data.get("from")
        last: date | None = self.cleaned_data["to"]
        if first and last and last < first:
            raise ValidationError(_("The period cannot end before it starts."))
        return last

    def records(self) -> QuerySet[Any]:
        return self.narrowed(self.kind.records())

    def narrowed(self, records: QuerySet[Any]) -> QuerySet[Any]:
        wanted = self.cleaned_data
        if wanted.get("search"):
            found = [_containing(self.kind, path, wanted["search"]) for path in self.kind.searched]
            records = records.filter(Q(*found, _connector=Q.OR)) if found else records.none()
        if wanted.get("model"):
            records = records.filter(**{str(self.kind.model_path): named_model(wanted["model"]).id})
        if wanted.get("number"):
            wagon = kinds.WAGONS.ids_of([wanted["number"]]).get(wanted["number"])
            records = records.filter(**{str(self.kind.wagon_path): wagon}) if wagon else records.none()
        for column in self.kind.filtered_by:
            records = records.filter(_exactly(self.kind, column, wanted[column])) if wanted.get(column) else records
        return self.kind.in_period(records.filter(*self.conditions), wanted.get("from"), wanted.get("to"))


def _exact_field(kind: kinds.Kind, column: str) -> forms.Field:
    field = kind.fields[column]
    options: dict[str, Any] = {"label": capfirst(field.verbose_name), "required": False}
    if field.choices:
        return forms.ChoiceField(choices=[("", _("all")), *field.flatchoices], **options)
    return forms.CharField(max_length=200, **options)


def _exactly(kind: kinds.Kind, column: str, text: str) -> Q:
    """A text matches in any case and spacing, and a related record by what names it."""
    if related := kind.fields[column].related_model:
        return Q(**{f"{column}__in": list(kinds.kind_of(related).ids_of([text]).values())})
    spellings = kind.model.objects.values_list(column, flat=True).distinct()
    return Q(**{f"{column}__in": [each for each in spellings if names.folded(each) == names.folded(text)]})


def _containing(kind: kinds.Kind, path: str, text: str) -> Q:
    """A related table is searched once, on its own, and not again for each record that refers to it."""
    name, _dunder, rest = path.partition("__")
    if not rest:
        return kind.containing(name, text)
    field = kind.model._meta.get_field(name)
    related = field.related_model.objects.filter(_containing(kinds.kind_of(field.related_model), rest, text))
    return Q(**{f"{field.local_related_fields[0].attname}__in": related.values(field.target_field.name)})


def named_model(name: str) -> WagonModel:
    try:
        return names.find_model(name)
    except ValidationError as error:
        raise Http404(error.messages[0]) from error
