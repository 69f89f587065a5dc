"""A study's declared inputs as the controls of a page."""

from typing import Any

from django.http import HttpRequest
from django.utils.translation import gettext as _
from rest_framework import serializers

from analysis.controls import Control
from analysis.observation.selection import Selection
from analysis.registry import STUDIES, Study
from analysis.studies.asking import ask_usual_cycle
from analysis.studies.inputs import NARROWING, AgeInputs, Inputs
from analysis.studies.labels import Unit
from analysis.units import Units
from fleet import clock, membership
from fleet.api.fields import NamedField
from fleet.models import Component, WagonModel
from fleet.notation.numbers import editable_text

SHARED = [name for name in AgeInputs().get_fields() if name != "at"]  # these stay as the tab changes
CARRIED = {name: study.inputs().fields[name] for study in STUDIES for name in study.inputs.carried}
# These are shown as they were understood, however the address spells them.
STANDARDISED = ("model", "component", "from", "to", *NARROWING)


def given(request: HttpRequest) -> dict[str, str]:
    return {name: text.strip() for name, text in request.GET.dict().items() if text.strip()}


def shared_part(request: HttpRequest) -> dict[str, str]:
    return {name: text for name, text in given(request).items() if name in SHARED}


def tab_query(query: dict[str, str], study: Study) -> dict[str, str]:
    """Return what a study's tab takes over from this query: the selection, and the inputs that studies carry.

    A study is not handed an input that it would refuse, nor one typed for a selection that it does not wholly use,
    such as the cost of renewing one component.
    """
    shared = {name: text for name, text in query.items() if name in SHARED}
    if not query.keys() & CARRIED.keys():
        return shared
    fields = study.inputs().fields

    def suits(name: str) -> bool:
        try:
            fields[name].run_validation(query[name])
        except serializers.ValidationError:
            return False
        return shared.keys() <= fields.keys()

    return shared | {name: query[name] for name in CARRIED if name in query and (name not in fields or suits(name))}


def has_unit(name: str) -> bool:
    """Tell whether a carried input is an amount, which would be wrong for another model or unit of age."""
    return getattr(CARRIED.get(name), "unit", Unit.NONE) is not Unit.NONE


def usual_cycle(query: dict[str, str]) -> dict[str, str]:
    """Return the cycle that a page opens on, as a part of a query. It is empty if that is the API's default."""
    inputs = Inputs(data={name: text for name, text in query.items() if name in ("model", "from", "to")})
    cycle = ask_usual_cycle(inputs.validated_data) if inputs.is_valid() else Selection.cycle
    return {} if cycle == Selection.cycle else {"cycle": cycle}


def controls(inputs: Inputs, errors: Any, result: Any = None, units: Units | None = None) -> list[Control]:
    """A blank control shows, as its placeholder, what the result used in its place."""
    made = []
    for name, field in inputs.fields.items():
        if name != "at" or name in errors:
            value, choices = inputs.initial_data.get(name, ""), _choices(name, field, inputs)
            if value and result and name in STANDARDISED:
                value = _used(name, result)
            label, is_rare = _label(name, field, units), name in (*NARROWING, *getattr(inputs, "rare", ()))
            made.append(
                Control(name, label, value, errors.get(name, []), _used(name, result), choices, is_rare=is_rare)
            )
    return made


def _label(name: str, field: Any, units: Units | None) -> str:
    unit = units.measure(getattr(field, "unit", Unit.NONE)).name if units else ""
    return ", ".join(filter(None, [str(field.label or name), unit]))


def _choices(name: str, field: Any, inputs: Inputs) -> list[tuple[str, str]]:
    if name == "model":
        return [("", _("Whole fleet")), *WagonModel.objects.order_by("name").values_list("name", "name")]
    if name in ("group", "maker"):
        return [("", _("all")), *(membership.groups() if name == "group" else membership.makers()).choices]
    if name == "component":
        return [
            ("", _("all")),
            *sorted(((each.name, str(each)) for each in Component.objects.all()), key=lambda each: each[1]),
        ]
    if isinstance(field, NamedField) and field.kind.offered_in_lists:
        names = sorted(map(field.kind.typed_name, field.kind.model.objects.all()))
        return [("", _("automatic")), *((each, each) for each in names)]
    if not isinstance(field, serializers.ChoiceField):
        return []
    # The default is sent blank, so that the next tab takes its own: that of the cards differs between them.
    usual = inputs.usual_purpose if name == "purpose" else field.default
    others = [(value, str(label)) for value, label in field.choices.items() if value != usual]
    return [("", str(field.choices[usual]) if usual else _("automatic")), *others]


def _used(name: str, result: Any) -> str:
    if result is None:
        return _("dd.mm.yyyy") if name in ("from", "to") else ""
    if name in ("from", "to"):
        return clock.day_text(result.selection.from_ if name == "from" else result.selection.to)
    used = getattr(result, name, getattr(result.selection, name, None))
    if isinstance(used, float):
        # Spaces group the digits in any language, since a comma would be in doubt if it were typed so.
        return f"{used:,.0f}".replace(",", " ") if used >= 1000 else editable_text(float(f"{used:.6g}"))
    return "" if isinstance(used, list) else used or ""
