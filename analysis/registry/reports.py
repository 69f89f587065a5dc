"""What the office reports each month, quarter and year."""

from django.utils.translation import gettext_lazy as _

from analysis.charts.period import period_charts
from analysis.registry.study import Study
from analysis.studies.period.report import PeriodInputs, period

PERIOD = Study("period", _("Period report"), PeriodInputs, period, period_charts)
STUDIES = (PERIOD,)
