"""Form fields that read what clerks type: decimal commas, dd.mm.yyyy, and records by their names."""

from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django import forms
from django.db import models
from django.utils.translation import gettext_lazy as _

from fleet import clock
from fleet.declaration import Field, Kind
from fleet.importing.values.texts import refuse_non_value
from fleet.importing.values.typed import read_number_or_date, read_text
from fleet.models import MonthField
from fleet.notation.numbers import editable_text


class WrittenField(forms.Field):
    """A number or a date for a model field."""

    def __init__(self, model_field: Field, **options: Any) -> None:
        self.model_field = model_field
        super().__init__(validators=model_field.validators, **options)

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        if isinstance(self.model_field, MonthField):
            return {"placeholder": _("mm.yyyy")}
        if isinstance(self.model_field, models.DateTimeField):
            return {"placeholder": _("dd.mm.yyyy hh:mm")}
        if isinstance(self.model_field, models.DateField):
            return {"placeholder": _("dd.mm.yyyy")}
        return {"inputmode": "decimal"}

    def to_python(self, value: Any) -> Any:
        return read_number_or_date(self.model_field, value or "")

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, date) and isinstance(self.model_field, MonthField):
            return clock.month_text(value)
        if isinstance(value, date):
            return clock.instant_text(value) if isinstance(value, datetime) else clock.day_text(value)
        return editable_text(value) if isinstance(value, int | float | Decimal) else value

    def has_changed(self, initial: Any, data: Any) -> bool:
        """By the text, so that a stored time keeps the seconds that the form does not show."""
        return bool((self.prepare_value(initial) or "") != (data or "").strip())


class DayField(WrittenField):
    def __init__(self, **options: Any) -> None:
        super().__init__(models.DateField(), **options)


class TextField(forms.CharField):
    """Text for a model field, read as a file's cell is. A long one gets several lines."""

    def __init__(self, model_field: Field, **options: Any) -> None:
        self.model_field, longest = model_field, model_field.max_length
        widget = forms.Textarea({"rows": 2}) if (longest or 0) > 1000 else None
        super().__init__(max_length=longest, widget=widget, **options)

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        """A browser would cut a code that is pasted with its name, or any pasted text, without a word."""
        return {}

    def to_python(self, value: Any) -> str:
        text = super().to_python(value) or ""
        return text if "\0" in text else read_text(self.model_field, text)  # a validator refuses that

    def validate(self, value: str) -> None:
        super().validate(value)
        refuse_non_value(value)

    def has_changed(self, initial: Any, data: Any) -> bool:
        """Browsers send line breaks as CR LF, which alone is no edit."""
        return bool((initial or "").replace("\r\n", "\n").strip() != (data or "").replace("\r\n", "\n").strip())


class NamedField(forms.CharField):
    """A record of another kind, by what names it: a wagon by its number, a model by its name."""

    def __init__(self, model: Any, **options: Any) -> None:
        self.kind = Kind.of(model)
        super().__init__(**options)

    def clean(self, value: Any) -> Any:
        text = super().clean(value)
        return self.kind.find(text) if text else None

    def prepare_value(self, value: Any) -> Any:
        return self.kind.typed_name(value) if isinstance(value, models.Model) else value

    def has_changed(self, initial: Any, data: Any) -> bool:
        return super().has_changed(self.prepare_value(initial) or "", data)
