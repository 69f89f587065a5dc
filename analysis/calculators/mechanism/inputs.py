"""A calculator's declared inputs. Its form, its checks and its part of the API schema all follow from them."""

from typing import Any, ClassVar, NoReturn

from django.utils.translation import gettext as _
from rest_framework import serializers

from analysis.calculators.mechanism.pasting import PastedTable
from analysis.studies.notes import Note
from fleet.api.conventions import refuse_unknown


class CalculatorInputs(serializers.Serializer[Any]):
    # The name of a choice, and the inputs that each of its values uses. Declare those with a default; where that is
    # None, their case requires them.
    switch: ClassVar[str] = ""
    cases: ClassVar[dict[str, tuple[str, ...]]] = {}
    # On the page, each stands in place of the inputs that it gives.
    tables: ClassVar[tuple[PastedTable, ...]] = ()
    whole_rows: ClassVar[tuple[str, ...]] = ()  # inputs that share their row of the form with no other

    @classmethod
    def cases_of(cls, name: str) -> list[str]:
        """Return the cases that use an input, or an empty list if all do."""
        return [case for case, names in cls.cases.items() if name in names]

    @classmethod
    def uses(cls, name: str, case: Any) -> bool:
        return not cls.cases_of(name) or case in cls.cases_of(name)

    def case(self, data: dict[str, Any]) -> Any:
        return data.get(self.switch, self.fields[self.switch].default) if self.switch else None

    def to_internal_value(self, data: Any) -> dict[str, Any]:
        if not isinstance(data, dict):
            refuse("non_field_errors", _("Give an object with the inputs by their names."))
        refuse_unknown(data, self.fields)
        data = {name: value for name, value in data.items() if value is not None}
        case = self.case(data)
        if self.switch and case not in tuple(self.cases):
            refuse(self.switch, _("Choose one of: %(names)s.") % {"names": ", ".join(self.cases)})
        self.unused = [name for name in data if not self.uses(name, case)]
        values = super().to_internal_value({name: data[name] for name in data if name not in self.unused})
        if missing := [name for name in self.cases.get(case, ()) if values[name] is None]:
            raise serializers.ValidationError({name: [self.error_messages["required"]] for name in missing})
        return values | ({self.switch: case} if self.switch else {})

    @property
    def notes(self) -> list[Note]:
        return [Note("unused_inputs", {"names": ", ".join(self.unused)})] if self.unused else []


def refuse(name: str, message: str) -> NoReturn:
    raise serializers.ValidationError({name: [message]})


def require_same_length(values: dict[str, Any], first: str, *others: str) -> None:
    for name in others:
        if values[name] is not None and len(values[name]) != len(values[first]):
            counts = {"count": len(values[name]), "name": first, "wanted": len(values[first])}
            refuse(name, _("This list has %(count)s values, and “%(name)s” has %(wanted)s.") % counts)
