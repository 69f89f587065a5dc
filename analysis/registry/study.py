from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from analysis.charts.figure import Figure
from analysis.studies.inputs import Inputs
from analysis.studies.result import Result


@dataclass(frozen=True)
class Study:
    name: str  # in addresses, and of its template in templates/studies/
    title: Any
    inputs: type[Inputs]
    compute: Callable[..., Result]
    charts: Callable[[Any, str], dict[str, Figure]]  # given the result and the currency
