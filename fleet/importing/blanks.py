"""A blank workbook for a kind of record, to fill in and load."""

from django.db import models
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from fleet.exporting.sheets import TEXT, OutputSheet
from fleet.kinds import Field, Kind
from fleet.notation.values import NUMERIC


def blank_sheets(kind: Kind) -> list[OutputSheet]:
    fields = list(kind.fields.values())
    headings = [capfirst(str(field.verbose_name)) for field in fields]
    advice = [
        [heading, column in kind.required, f"{_what_to_write(field)} {field.help_text}".strip()]
        for heading, (column, field) in zip(headings, kind.fields.items(), strict=True)
    ]
    return [
        OutputSheet(kind.title, headings, [], [_format(field) for field in fields]),
        OutputSheet(_("How to fill in"), [_("Column"), _("Required"), _("What to write")], advice),
    ]


def _format(field: Field) -> str | None:
    """As text, a wagon's number keeps its leading 0, and model 12-2123 does not become a date."""
    return None if isinstance(field, (*NUMERIC, models.DateField)) else TEXT


def _what_to_write(field: Field) -> str:
    if field.choices:
        return "; ".join(str(label) for _value, label in field.flatchoices)
    if isinstance(field, models.BooleanField):
        return f"{_('yes')}; {_('no')}"
    if isinstance(field, models.DateField):
        return _("dd.mm.yyyy hh:mm") if isinstance(field, models.DateTimeField) else _("dd.mm.yyyy")
    return _("A number, such as 12.5.") if isinstance(field, NUMERIC) else _("Text.")
