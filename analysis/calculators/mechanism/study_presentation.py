"""Showing a pasted sample's result with the charts and tables of the study that it shares them with."""

from collections.abc import Callable
from typing import Any

from analysis.calculators.mechanism.presentation import Asked, Presentation
from analysis.charts.figure import Figure
from analysis.units import Units

FILES = {"answer": "answer", "results": "body", "method": "method"}  # by their place on the page


def study_presentation(name: str, charts: Callable[[Any, Units], dict[str, Figure]]) -> Callable[..., Presentation]:
    """`name` is that of a folder in templates/results/."""

    def present(result: Any, asked: Asked, units: Units | None = None) -> Presentation:
        units = units or asked.units
        partials = {place: f"results/{name}/{file}.html" for place, file in FILES.items()}
        return Presentation(partials=partials, context={"charts": charts(result, units), "units": units})

    return present
