"""An import's options, as the page, the API and the command all take them."""

import json
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from fleet.importing.files.decoding import ENCODINGS
from fleet.importing.report import IGNORE, LONGEST_MEANING, Options
from fleet.importing.tables.meanings import meanings_of
from fleet.importing.values.date_columns import EPOCHS
from fleet.importing.values.formats import MARK_NAMES, ORDER_NAMES
from fleet.kinds import KINDS

FROM_FILE = ("", _("tell from the file"))


class SwitchField(forms.BooleanField):
    """Refuses what is neither yes nor no: `dry_run=ture` must not store a file."""

    def to_python(self, value: Any) -> bool:
        word = str(value or "false").lower()
        if word not in ("true", "1", "yes", "on", "false", "0", "no", "off"):
            raise forms.ValidationError(_("“%(text)s” is neither yes nor no.") % {"text": value})
        return word in ("true", "1", "yes", "on")


class Switch(forms.CheckboxInput):
    def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
        return data.get(name)


def _json_object(text: str | None) -> dict[str, Any] | None:
    try:
        found = json.loads(text or "{}")
    except (ValueError, RecursionError):
        return None
    return found if isinstance(found, dict) else None


class ValuesField(forms.Field):
    """A JSON object that says, by heading, what a column's values mean. An empty meaning is a blank."""

    def to_python(self, value: Any) -> dict[str, dict[str, str]]:
        values = _json_object(value)
        if values is None or not all(
            isinstance(column, dict) and all(isinstance(each, str) for each in column.values())
            for column in values.values()
        ):
            message = _("Give a JSON object that says by heading what values mean, such as %(example)s.")
            raise forms.ValidationError(message % {"example": '{"Type": {"0": "depot", "9": ""}}'})
        meanings = [meaning for column in values.values() for meaning in column.values()]
        if any(len(meaning) > LONGEST_MEANING or not meaning.isprintable() for meaning in meanings):
            message = _("A meaning is one line of at most %(limit)s characters.")
            raise forms.ValidationError(message % {"limit": LONGEST_MEANING})
        return {heading: {text: each.strip() for text, each in column.items()} for heading, column in values.items()}


class ColumnsField(forms.Field):
    """A JSON object that gives headings their meanings."""

    def to_python(self, value: Any) -> dict[str, str]:
        columns = _json_object(value)
        if columns is None or not all(isinstance(each, str) for each in columns.values()):
            message = _("Give a JSON object of headings and columns, such as %(example)s.")
            raise forms.ValidationError(message % {"example": '{"Sum": "cost"}'})
        for meaning in columns.values():
            if meaning != IGNORE and not any(meaning in meanings_of(kind) for kind in KINDS):
                raise forms.ValidationError(
                    _("There is no column “%(column)s”.") % {"column": repr(meaning[:100])[1:-1]}
                )
        return columns


class OptionsForm(forms.Form):
    kind = forms.ChoiceField(
        label=_("Kind of records"),
        required=False,
        choices=lambda: [FROM_FILE, *((kind.name, kind.title) for kind in KINDS)],
    )
    date_order = forms.ChoiceField(label=_("Date order"), required=False, choices=[FROM_FILE, *ORDER_NAMES.items()])
    date_epoch = forms.ChoiceField(
        label=_("Counts of days run from"), required=False, choices=[FROM_FILE, *((year, year) for year in EPOCHS)]
    )
    decimal_mark = forms.ChoiceField(
        label=_("Decimal mark"), required=False, choices=[FROM_FILE, ("point", _("point")), ("comma", _("comma"))]
    )
    encoding = forms.ChoiceField(
        label=_("Encoding"), required=False, choices=[FROM_FILE, *((name, name) for name in ENCODINGS)]
    )
    columns = ColumnsField(label=_("What headings mean, as a JSON object"), required=False)
    values = ValuesField(label=_("What values mean, as a JSON object by heading"), required=False)
    skip_bad_rows = SwitchField(label=_("Skip faulty rows and store the rest"), required=False, widget=Switch)
    dry_run = SwitchField(label=_("Only check; store nothing"), required=False, widget=Switch)

    def options(self, user: Any = None) -> Options:
        """With no user, as for the command, everything is allowed."""
        chosen = self.cleaned_data
        return Options(
            kind=next((kind for kind in KINDS if kind.name == chosen["kind"]), None),
            dry_run=chosen["dry_run"],
            skip_bad_rows=chosen["skip_bad_rows"],
            date_order=chosen["date_order"] or None,
            decimal_mark=MARK_NAMES.get(chosen["decimal_mark"]),
            encoding=chosen["encoding"] or None,
            date_epoch=chosen["date_epoch"] or None,
            columns=chosen["columns"],
            values=chosen["values"],
            author=user.get_username() if user else "",
            may=user.has_perm if user else lambda permission: True,
        )
