"""Showing a pasted sample's result with the charts and tables of the study that it shares them with."""

from collections.abc import Callable
from typing import Any

from analysis.calculators.mechanism.sheet import Asked, Sheet
from analysis.charts.figure import Figure
from analysis.units import Units

FILES = {"answer": "answer", "results": "body", "method": "method"}  # by their place on the page


def study_sheet(name: str, charts: Callable[[Any, Units], dict[str, Figure]]) -> Callable[[Any, Asked], Sheet]:
    """`name` is that of a folder in templates/results/."""

    def sheet(result: Any, asked: Asked) -> Sheet:
        partials = {place: f"results/{name}/{file}.html" for place, file in FILES.items()}
        return Sheet(partials=partials, context={"charts": charts(result, asked.units), "units": asked.units})

    return sheet
