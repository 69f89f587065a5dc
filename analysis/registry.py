"""The studies. Each line here gives one a tab, a route and a place in the API schema."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_lazy as _

from analysis.charts.figure import Figure
from analysis.charts.flow import flow_charts
from analysis.charts.indicators import indicators_charts
from analysis.charts.life import life_charts
from analysis.charts.overhaul import overhaul_charts
from analysis.charts.screening import screening_charts
from analysis.studies.flow import FlowInputs, flow
from analysis.studies.indicators import IndicatorsInputs, indicators
from analysis.studies.inputs import Inputs
from analysis.studies.life import LifeInputs, life_law
from analysis.studies.overhaul import OverhaulInputs, overhaul
from analysis.studies.result import Result
from analysis.studies.screening import ScreeningInputs, screening


@dataclass(frozen=True)
class Study:
    name: str  # in addresses, and of its template in templates/studies/
    title: Any
    inputs: type[Inputs]
    compute: Callable[..., Result]
    charts: Callable[[Any, str], dict[str, Figure]]  # given the result and the currency


STUDIES = (
    Study("indicators", _("Indicators"), IndicatorsInputs, indicators, indicators_charts),
    Study("flow", _("Failure flow"), FlowInputs, flow, flow_charts),
    Study("screening", _("Screening"), ScreeningInputs, screening, screening_charts),
    Study("life", _("Life law"), LifeInputs, life_law, life_charts),
    Study("overhaul", _("Overhaul run"), OverhaulInputs, overhaul, overhaul_charts),
)
