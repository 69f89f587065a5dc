"""How reliable the wagons are."""

from django.utils.translation import gettext_lazy as _

from analysis.charts.flow import flow_charts
from analysis.charts.indicators import indicators_charts
from analysis.charts.life import life_charts
from analysis.charts.overhaul import overhaul_charts
from analysis.charts.screening import screening_charts
from analysis.registry.study import Study
from analysis.studies.reliability.flow import FlowInputs, flow
from analysis.studies.reliability.indicators import IndicatorsInputs, indicators
from analysis.studies.reliability.life import LifeInputs, life_law
from analysis.studies.reliability.overhaul import OverhaulInputs, overhaul
from analysis.studies.reliability.screening import ScreeningInputs, screening

# The menu shows this one under Repairs, beside the strategy.
OVERHAUL = Study("overhaul", _("Overhaul run"), OverhaulInputs, overhaul, overhaul_charts, tab=_("Classical optimum"))
STUDIES = (
    Study("indicators", _("Indicators"), IndicatorsInputs, indicators, indicators_charts),
    Study("flow", _("Failure flow"), FlowInputs, flow, flow_charts),
    Study("screening", _("Screening"), ScreeningInputs, screening, screening_charts),
    Study("life", _("Life law"), LifeInputs, life_law, life_charts),
    OVERHAUL,
)
