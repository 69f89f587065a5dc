from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from analysis.charts.figure import Figure
from analysis.studies.asking import ask
from analysis.studies.inputs import Inputs
from analysis.studies.result import Result


def no_charts(result: Any, currency: str) -> dict[str, Figure]:
    return {}


@dataclass(frozen=True)
class Study:
    name: str  # in addresses, and of its template in templates/studies/
    title: Any
    inputs: type[Inputs]
    compute: Callable[..., Result]
    charts: Callable[[Any, str], dict[str, Figure]] = no_charts  # given the result and the currency
    tab: Any = ""  # its name in the menu, if not the title that its workbook and reports bear

    @property
    def tab_title(self) -> str:
        return str(self.tab or self.title)

    def answer(self, inputs: Inputs) -> Result:
        """Return the result for the page, the JSON or the workbook. Raises ValidationError, or Http404."""
        inputs.is_valid(raise_exception=True)
        result = ask(self.compute, inputs.validated_data)
        return replace(result, notes=result.notes + inputs.notes)
