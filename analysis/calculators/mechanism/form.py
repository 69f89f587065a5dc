"""A calculator's inputs as the texts and controls of a page."""

import json
from collections.abc import Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.functional import Promise
from django.utils.translation import gettext as _
from rest_framework import serializers

from analysis.calculators.mechanism.calculator import UNITS, Calculator
from analysis.calculators.mechanism.fields import ListOf
from analysis.calculators.mechanism.headings import LEAVE_OUT, UnknownHeadings
from analysis.calculators.mechanism.pasting import Pasted, PastedTable, read_list
from analysis.calculators.mechanism.presentation import Asked
from analysis.controls import Control
from fleet.notation.numbers import editable_text

FILLED_DIGITS = 7


class Form:
    def __init__(self, calculator: Calculator, texts: dict[str, str]) -> None:
        self.calculator, self.inputs = calculator, calculator.inputs()
        table_of = {name: table for table in self.inputs.tables for name in table.gives}
        self._source_of = {name: table_of.get(name, field) for name, field in self.inputs.fields.items()}
        self._sources: dict[str, Any] = {self._control_name(name): source for name, source in self._source_of.items()}
        names = [*self._sources, "unit"] if "unit" in calculator.example else list(self._sources)
        # A table's first cell may be empty, so its leading tab is kept.
        self.texts = {name: texts[name].rstrip().lstrip(" ") for name in names if texts.get(name, "").strip()}
        self.case = self.inputs.case(self.texts)
        self.errors: dict[str, list[str]] = {}
        self._pasted: dict[str, Pasted] = {}
        self._asked: dict[str, Sequence[str]] = {}  # each table's unknown headings
        # What the user chose for an unknown heading is sent as "table:heading".
        tables = tuple(f"{table.name}:" for table in self.inputs.tables)
        self.texts |= {name: text for name, text in texts.items() if name.startswith(tables) and text}

    @classmethod
    def holding(cls, calculator: Calculator, values: dict[str, Any]) -> "Form":
        return cls(calculator, {name: text_of(value) for name, value in values.items()})

    @property
    def unit(self) -> str:
        return self.texts["unit"] if self.texts.get("unit") in UNITS else self.calculator.example.get("unit", "")

    def data(self) -> dict[str, Any]:
        """What the API would be sent. A text that cannot be read is left out, and has its error."""
        data: dict[str, Any] = {}
        for name, source in self._sources.items():
            if name in self.texts and self.inputs.uses(name, self.case):
                try:
                    data |= self._read(name, source, self.texts[name])
                except ValidationError as error:
                    self.errors[name] = error.messages
        return data

    def answer(self, currency: str) -> tuple[Asked, Any] | None:
        """Return the checked inputs and the result, or None if there are errors."""
        data = self.data()
        try:
            if not self.errors:
                inputs, result = self.calculator.answer(data, is_typed=True)
                return Asked(inputs, str(UNITS.get(self.unit, "")), currency, self.unit), result
        except serializers.ValidationError as error:
            for name, messages in serializers.as_serializer_error(error).items():
                self.errors.setdefault(self._control_name(name), []).extend(self._placed(name, messages))
        return None

    def controls(self) -> list[Control]:
        made = []
        for name, source in self._sources.items():
            control = self._control(name, source)
            made += [control, *(self._question(control, source, heading) for heading in self._asked.get(name, ()))]
        if self.unit:
            units = [(name, str(label)) for name, label in UNITS.items()]
            made.append(Control("unit", _("Unit of age or time"), self.unit, choices=units))
        return made

    def _control_name(self, name: str) -> str:
        source = self._source_of.get(name)
        return source.name if isinstance(source, PastedTable) else name

    def _placed(self, name: str, messages: Sequence[str]) -> list[str]:
        """A message about one column of a table names it."""
        columns = getattr(self._source_of.get(name), "columns", ())
        label = next((f"{column.label}: " for column in columns if column.name == name and len(columns) > 1), "")
        return [f"{label}{message}" for message in messages] if label else list(messages)

    def _read(self, name: str, source: Any, text: str) -> dict[str, Any]:
        if isinstance(source, PastedTable):
            return self._read_table(source, text)
        if hasattr(source, "template"):
            try:
                return {name: json.loads(text)}
            except (ValueError, RecursionError):
                raise ValidationError(_("This cannot be read. The address may have been cut short.")) from None
        return {name: read_list(text) if isinstance(source, ListOf) else text}

    def _read_table(self, table: PastedTable, text: str) -> dict[str, Any]:
        prefix = f"{table.name}:"
        answers = {name.removeprefix(prefix): key for name, key in self.texts.items() if name.startswith(prefix)}
        try:
            pasted = self._pasted[table.name] = table.read(text, answers)
        except UnknownHeadings as error:
            self._asked[table.name] = error.headings
            raise
        self._asked[table.name] = pasted.asked
        return pasted.inputs

    def _question(self, control: Control, table: PastedTable, heading: str) -> Control:
        name, label = f"{table.name}:{heading}", _("The column “%(heading)s” holds") % {"heading": heading}
        choices = [("", "—"), *((each.key, str(each.label)) for each in table.readings), (LEAVE_OUT, _("leave it out"))]
        return Control(name, label, self.texts.get(name, ""), choices=choices, cases=control.cases)

    def _control(self, name: str, source: Any) -> Control:
        text, choices, usual = self.texts.get(name, ""), [], getattr(source, "default", None)
        if isinstance(source, serializers.ChoiceField):
            choices = [(value, str(label)) for value, label in source.choices.items()]
            text = str(self.case if name == self.inputs.switch else text or usual)
        return Control(
            name,
            str(source.label),
            text,
            self.errors.get(name, []),
            help_text=str(source.help_text or ""),
            placeholder=text_of(usual) if isinstance(usual, int | float) else "",
            choices=choices,
            cases=" ".join(self.inputs.cases_of(name)),
            hidden=not self.inputs.uses(name, self.case),
            is_wide=isinstance(source, ListOf | PastedTable) or name in (self.inputs.switch, *self.inputs.whole_rows),
            is_list=isinstance(source, ListOf),
            table=source if isinstance(source, PastedTable) else None,
            pasted=self._pasted.get(name),
            template=getattr(source, "template", ""),
        )


def text_of(value: Any) -> str:
    """Return a value as a user would type it."""
    if value is None or isinstance(value, str | Promise):
        return str(value or "")
    if isinstance(value, dict):
        return json.dumps(value, default=str, ensure_ascii=False, separators=(",", ":"))
    if isinstance(value, list | tuple):
        return ("\n" if value and isinstance(value[0], list | tuple) else "; ").join(map(text_of, value))
    if isinstance(value, int):
        return str(int(value))
    short = f"{value:.{FILLED_DIGITS}g}"
    return short if "e-" in short else editable_text(float(short))
