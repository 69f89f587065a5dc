from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from django.utils.translation import gettext_lazy as _

from analysis.calculators.mechanism.inputs import CalculatorInputs
from analysis.calculators.mechanism.presentation import Presentation
from analysis.calculators.mechanism.records import Records
from analysis.studies import notes

# Calculators work in any one unit of age or time. The page asks which only to label its figures.
UNITS = {"km": _("km"), "h": _("h"), "days": _("days"), "years": _("years")}

notes.declare(
    warnings={
        "out_of_range": _("A figure is too large or too small to compute, so it is left blank. Check the inputs."),
    }
)


@dataclass(frozen=True)
class Calculator:
    name: str  # in addresses
    title: Any
    purpose: Any  # what it is for, in a line
    inputs: type[CalculatorInputs]
    compute: Callable[..., Any]  # from the inputs by name to a `Noted` result
    present: Callable[..., Presentation]  # given the result and what was `Asked`
    # By the page's controls: numbers, choices, lists, and a pasted table as a list of rows. With a `unit`, one of
    # UNITS, the page offers the choice of it.
    example: dict[str, Any]
    fill: Callable[[Records], dict[str, Any]] | None = None  # gives the same as `example`, None where unknown
    fills_by_component: bool = False

    def answer(self, data: Any, is_typed: bool = False) -> tuple[dict[str, Any], Any]:
        """The checked inputs and the result. Raises ValidationError."""
        inputs = self.inputs(data={} if data is None else data, context={"is_typed": is_typed})
        inputs.is_valid(raise_exception=True)
        result = self.compute(**inputs.validated_data)
        return inputs.validated_data, replace(result, notes=inputs.notes + result.notes)
