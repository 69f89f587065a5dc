"""Showing a pasted sample's result with the charts and tables of the study that it shares them with."""

from collections.abc import Callable
from typing import Any

from analysis.calculators.mechanism.presentation import Asked, Presentation
from analysis.charts.figure import Figure
from analysis.units import Units

FILES = {"answer": "answer", "results": "body", "method": "method"}  # by their place on the page


def study_presentation(
    name: str, charts: Callable[[Any, Units], dict[str, Figure]]
) -> Callable[[Any, Asked], Presentation]:
    """`name` is that of a folder in templates/results/."""

    def present(result: Any, asked: Asked) -> Presentation:
        partials = {place: f"results/{name}/{file}.html" for place, file in FILES.items()}
        return Presentation(partials=partials, context={"charts": charts(result, asked.units), "units": asked.units})

    return present
