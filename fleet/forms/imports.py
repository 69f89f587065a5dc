"""An import's options, as the page, the API and the command all take them."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from fleet.importing.decoding import ENCODINGS
from fleet.importing.report import Options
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


class OptionsForm(forms.Form):
    kind = forms.ChoiceField(
        label=_("Kind of records"),
        required=False,
        choices=lambda: [FROM_FILE, *((kind.name, kind.title) for kind in KINDS)],
    )
    date_order = forms.ChoiceField(
        label=_("Date order"), required=False, choices=[FROM_FILE, ("dmy", _("day first")), ("mdy", _("month first"))]
    )
    decimal_mark = forms.ChoiceField(
        label=_("Decimal mark"), required=False, choices=[FROM_FILE, ("point", _("point")), ("comma", _("comma"))]
    )
    encoding = forms.ChoiceField(
        label=_("Encoding"), required=False, choices=[FROM_FILE, *((name, name) for name in ENCODINGS)]
    )
    skip_bad_rows = SwitchField(label=_("Skip faulty rows and store the rest"), required=False, widget=Switch)
    dry_run = SwitchField(label=_("Only check; store nothing"), required=False, widget=Switch)

    def options(self, may: Callable[[str], bool]) -> Options:
        chosen = self.cleaned_data
        marks: dict[str, Any] = {"point": ".", "comma": ","}
        return Options(
            kind=next((kind for kind in KINDS if kind.name == chosen["kind"]), None),
            dry_run=chosen["dry_run"],
            skip_bad_rows=chosen["skip_bad_rows"],
            date_order=chosen["date_order"] or None,
            decimal_mark=marks.get(chosen["decimal_mark"]),
            encoding=chosen["encoding"] or None,
            may=may,
        )
